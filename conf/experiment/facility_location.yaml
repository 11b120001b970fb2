# @package _global_
# P-median and uncapacitated problems of OR-Library and UflLib
algorithms: [facility_swaps, ts, compset_ts]
seeds: 3
cpu_limit: 10

problems:
  facility_location:
    instances: [
      pmed10, pmed25, pmed34, pmed38, Kcapmo1, Kcapmq1, capa, ga500c-1, gs250a-1,
    ]
