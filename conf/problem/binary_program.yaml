# A linear objective over 0/1 variables, under linear rows
_target_: problems.binary_program.BinaryProgram
# `maximise` is false unless the file says otherwise, or you do.

solve:
  prefer: form
  algorithms: compset_ts
  algorithm:
    ts: {tenure: 5, stagnation: 1000}
