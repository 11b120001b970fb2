# @package _global_
# Generated tables with overlapping classes
algorithms: [shc, compset_shc, ts, compset_ts, sa]
seeds: 10
budget: 2e5

problems:
  instance_selection:
    instances:
      - noisy_classes:rows150:noise0
      - noisy_classes:rows300:noise2
      - noisy_classes:rows600:noise0:classes4
