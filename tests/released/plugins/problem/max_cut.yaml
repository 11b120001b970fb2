# Split a graph so that the most edges cross
_target_: max_cut.MaxCut
