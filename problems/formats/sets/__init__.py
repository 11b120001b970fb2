"""Files that hold a set system."""
