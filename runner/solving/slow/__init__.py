"""Searching where each evaluation is a call of Python code, and may be dear."""
