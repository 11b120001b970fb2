"""The parts of the searches for set covers, hitting sets and dominating sets."""
