# The most profitable items that fit every knapsack
_target_: problems.knapsack.Knapsack
penalty: count

solve:
  prefer: form
  algorithms: ils_ts
  algorithm:
    ts: {tenure: 3, stagnation: 20}
  # The paper's count of overfilled knapsacks is flat, so a search cannot follow it downhill.
  problem: {penalty: graded}
  large: {above: 1000, algorithms: ea}
