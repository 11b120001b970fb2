# Two independent descents, crossed by a new mask each round
_target_: algorithms.duet.Duet
search: ???
stagnation: ${algorithm.compset.stagnation}
complement: false
fixed_mask: false
recombine: true
