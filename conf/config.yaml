defaults:
  - _self_
  - problem: null
  - protocol: fair
  - executor: ray

instances: null
format: null
columns: null
header: null
encoding: null
capacity: null
optima: null

size: null
min_size: null
max_size: null
include: null
exclude: null
start: null

algorithms: [shc, compset_shc, ts, compset_ts, sa]
algorithm: {}

seeds: 20
first_seed: 0
budget: ${unless_set:${cpu_limit},1e6}
time_limit: null
cpu_limit: null

problems: {}

focus: null
output: null
shard: 0/1
max_failures: 100
dry_run: false
