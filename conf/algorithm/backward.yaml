# Backward selection: remove the worst element, step by step
_target_: algorithms.greedy.Backward
patience: null
