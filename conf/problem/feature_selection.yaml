# The best columns for a nearest-neighbour classifier
_target_: problems.feature_selection.FeatureSelection
label: null
ignore: []
holdout: 0.3
split_seed: 0
error_cost: null
# A scikit-learn estimator in its place: a dotted name, or {_target_: NAME, PARAMETER: VALUE}
estimator: null
scoring: null
cv: 5

solve:
  prefer:
    - {algorithms: frugal, when: {slow: true}}
  algorithms: compset_shc
  algorithm:
    shc: {stagnation: 1000}
