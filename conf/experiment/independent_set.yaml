# @package _global_
# Complements of the DIMACS graphs that need no file
algorithms: [shc, compset_shc, ts, compset_ts, sa]
seeds: 10
budget: 1e6

problems:
  independent_set:
    instances: [hamming6-2, hamming8-2, hamming8-4, johnson8-4-4, johnson16-2-4]
