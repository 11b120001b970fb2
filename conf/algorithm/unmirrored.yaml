# COMPSET with an independent second start, in place of the complement
_target_: algorithms.duet.Duet
search: ???
stagnation: ${algorithm.compset.stagnation}
complement: false
fixed_mask: true
recombine: true
