# A subset and its complement, with no recombination
_target_: algorithms.duet.Duet
search: ???
stagnation: ${algorithm.compset.stagnation}
complement: true
fixed_mask: true
recombine: false
