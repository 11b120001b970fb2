# The rows that a nearest-neighbour classifier needs
_target_: problems.instance_selection.InstanceSelection
label: null
ignore: []
holdout: 0.3
split_seed: 0
error_cost: 2

solve:
  algorithms: compset_shc
  algorithm:
    shc: {stagnation: 1000}
