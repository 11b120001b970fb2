# Late acceptance over repaired moves, for any problem or function under rules
_target_: algorithms.specialists.rule_walk.RuleWalk
patience: 20
