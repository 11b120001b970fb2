"""A study as one archive for its readers."""
