# Row weighting for 0/1 programs, and for linear problems under rules
_target_: algorithms.specialists.program_weighting.ProgramWeighting
patience: 1000
