# COMPSET that flips random elements, not the conflict set
_target_: algorithms.compset.Compset
search: ???
# A control must differ from COMPSET in nothing else.
stagnation: ${algorithm.compset.stagnation}
random_conflicts: true
