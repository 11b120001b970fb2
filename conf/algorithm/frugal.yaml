# Selection by small batches of flips and swaps, for slow utilities
_target_: algorithms.greedy.Frugal
