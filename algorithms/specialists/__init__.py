"""Searches that see the problem's data: one a file, each naming the form that it needs."""
