# @package _global_
# Ten hard DIMACS clique graphs
algorithms: [swap_clique, numvc, ts, compset_ts]
seeds: 3
cpu_limit: 10

problems:
  max_clique:
    problem: {penalty: graded}
    instances: [
      C500.9, DSJC500.5, MANN_a45, brock400_2, brock400_4, brock800_4, gen400_p0.9_55, keller6,
      san1000, san400_0.7_1,
    ]
