# @package _global_
# A descent has only its own best to beat.
protocol: fair
