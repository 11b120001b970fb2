# The most profitable items that fit every knapsack
_target_: problems.knapsack.Knapsack
penalty: count

solve:
  algorithms: sa
  algorithm:
    sa: {temperature: 1000, cooling: 0.999}
  # The paper's count of overfilled knapsacks is flat, so a search cannot follow it downhill.
  problem: {penalty: graded}
