# The part of a graph where edges most outnumber gaps
_target_: densest_part.DensestPart
