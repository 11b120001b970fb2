# Late-acceptance hill climbing
_target_: algorithms.late_acceptance.LateAcceptance
history: 100
patience: 10
