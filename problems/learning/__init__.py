"""The classifier behind feature and instance selection."""
