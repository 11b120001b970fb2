"""Statistics of censored runs, on plain arrays."""
