# @package _global_
# Generated tables with columns of pure noise
algorithms: [shc, compset_shc, ts, compset_ts, sa]
seeds: 10
budget: 5e3

problems:
  feature_selection:
    instances:
      - noisy_classes:rows150
      - noisy_classes:rows150:signal10:noise40
      - noisy_classes:rows200:classes2:noise25
