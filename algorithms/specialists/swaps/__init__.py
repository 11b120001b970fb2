"""The bookkeeping of the searches that keep linear rules."""
