"""The work of the `instances` command."""
