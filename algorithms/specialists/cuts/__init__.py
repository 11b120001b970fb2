"""What the searches for max-cut and QUBO are made of."""
