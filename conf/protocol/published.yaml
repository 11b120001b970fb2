# @package _global_
# A descent has the whole run's best to beat, which reproduces the paper's tables.
protocol: published
