"""Incremental utilities, and the little machinery that compiles them."""
