# Iterated local search around shc, or as in ils_ts
_target_: algorithms.iterated_search.IteratedSearch
search: shc
strength: 10
