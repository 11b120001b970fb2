# Forward selection: add the best element, step by step
_target_: algorithms.greedy.Forward
patience: null
