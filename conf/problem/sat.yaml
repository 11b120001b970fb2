# Satisfy every clause of a CNF formula
_target_: problems.sat.Sat

# The paper gives SAT a longer patience and tenure than the other problems.
algorithm:
  shc: {stagnation: 20}
  ts: {stagnation: 20, tenure: 9}
  compset: {stagnation: 20}

solve:
  prefer: form
  algorithms: ts
  algorithm:
    ts: {tenure: 20, stagnation: 10000}
  large: {above: 2000, algorithms: sa_budget}
