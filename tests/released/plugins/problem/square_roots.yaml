# Split the square roots of 1 to n evenly
_target_: square_roots.imbalance
n: 40
