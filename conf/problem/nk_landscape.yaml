# The cheapest bits of a landscape whose ruggedness is a dial
_target_: problems.nk_landscape.NkLandscape

solve:
  algorithms: adaptive
