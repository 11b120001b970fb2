# COMPSET around a descent, as in compset_shc or compset_ts
_target_: algorithms.compset.Compset
search: ???
stagnation: 10
