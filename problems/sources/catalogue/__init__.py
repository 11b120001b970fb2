"""The benchmark instances that are known by name: where they are, and their optima."""
