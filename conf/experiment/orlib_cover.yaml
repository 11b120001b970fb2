# @package _global_
# OR-Library's set covering, and Steiner triples
algorithms: [core_weighting, ts, compset_ts]
seeds: 3
cpu_limit: 10

problems:
  set_cover:
    instances: [
      stn135, stn405, rail507, scpclr11, scpcyc09, scpd1, scpnre1, scpnrg1, scpnrh1,
    ]
