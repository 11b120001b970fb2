# COMPSET whose second start is independent of the first
_target_: algorithms.duet.Duet
search: ???
stagnation: ${algorithm.compset.stagnation}
complement: false
fixed_mask: true
recombine: true
