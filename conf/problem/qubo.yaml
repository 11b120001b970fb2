# The bits x with the least x'Qx
_target_: problems.qubo.Qubo
# `maximise` is false unless the file's format says otherwise, or you do.

solve:
  prefer: form
  algorithms: ts
  algorithm:
    ts: {tenure: 20, stagnation: 10000}
