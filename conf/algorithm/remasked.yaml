# COMPSET with a new random mask each round
_target_: algorithms.duet.Duet
search: ???
stagnation: ${algorithm.compset.stagnation}
complement: true
fixed_mask: false
recombine: true
