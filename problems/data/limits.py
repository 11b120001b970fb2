"""The largest input that is accepted. docs/formats.md states the same figures."""

MOST_ELEMENTS = 50_000_000
"""Variables, vertices or items."""
MOST_ENTRIES = 500_000_000
"""Edges, clauses or knapsack weights."""
MOST_GENERATED_ENTRIES = 100_000_000
MOST_FILE_BYTES = 4 * 2**30
"""After decompression."""
MOST_LINE_BYTES = 128 * 2**20
MOST_EXPANSION = 250
"""How many times its own size a compressed file may unpack to, beyond `FREE_EXPANSION_BYTES`."""
FREE_EXPANSION_BYTES = 64 * 2**20
MOST_DIGITS = 18
"""Of one number, so that it fits 64 bits."""
LARGEST_TOTAL = 2**53
"""Of all profits, weights or capacities: such sums are exact as floats too."""
MOST_CELLS = 50_000_000
"""Of a table or matrix that is stored more compactly than it is held."""
MOST_SPARSE_COLUMNS = 100_000
MOST_LIBRARY_BYTES = 256 * 2**20
"""Of a file that NetworkX, SciPy or openpyxl parses, which takes many times its size."""
MOST_LIBRARY_VERTICES = 1_000_000
