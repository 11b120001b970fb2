"""Files that hold a table of examples."""
