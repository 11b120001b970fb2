# @package _global_
seeds: 7
first_seed: 4
