"""Plan, execute, store and analyse sweeps."""
