"""How Python objects become a problem's data, where a file would otherwise be."""
