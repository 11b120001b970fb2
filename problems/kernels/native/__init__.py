"""Turns `@compiled` code into machine code. All use of Numba, and of its private API, is here."""
