"""Files that hold a formula."""
