# Floating forward selection (SFFS), which also takes steps back
_target_: algorithms.greedy.Floating
patience: null
