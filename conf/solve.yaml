# What the `solve` sections of several problems share

# The general search of a problem without a section. Unbounded, a descent can stay on a plateau.
any:
  algorithms: compset_shc
  algorithm:
    shc: {stagnation: 1000}
    # The opening names its next subsets, which keeps a function's workers busy.
    adaptive: {opening: 2000}

# Lists that a section's `prefer` can name. `prefer: form` takes those of the problem's forms. One
# worker runs the first search that takes the instance, and further workers run the next.
lists:
  functions:
    # It names its next subsets throughout, so it keeps workers busy, and adaptive begins like it.
    - {algorithms: frugal, when: {budget: {below: 10000}}}
    - {algorithms: adaptive}
  graphs:
    # It proves small graphs at once, but has little to show if a budget cuts it short.
    - {algorithms: core_clique, when: {n: {below: 100}, budget: {above: 500000}}}
    - {algorithms: core_clique, when: {n: {above: 2000}, conflicts: {above: 0.9}}}
    # Its sweeps are the faster, and on larger graphs the kicks get too few.
    - {algorithms: reduce_anneal, when: {n: {above: 300000}, conflicts: {below: 0.01}}}
    - {algorithms: reduce_kick, when: {n: {above: 4096}, conflicts: {below: 0.01}}}
    - {algorithms: numvc, when: {weighted: false, conflicts: {below: 0.2}}}
    # Under a small budget, the reductions would leave the kicks too few moves.
    - {algorithms: reduce_kick, when: {conflicts: {below: 0.02}, budget: {above: 500000}}}
    - {algorithms: reduce_anneal, when: {conflicts: {below: 0.02}, budget: {above: 500000}}}
    - {algorithms: numvc, when: {conflicts: {below: 0.02}}}
    - algorithms: reduce_kick
      when: {weighted: true, irregularity: {above: 0.2}, budget: {above: 500000}}
    - {algorithms: swap_clique}
    - {algorithms: reduce_kick, when: {weighted: true, conflicts: {below: 0.5}}}
    - {algorithms: numvc}
    - {algorithms: core_clique, when: {conflicts: {above: 0.3}}}
    - {algorithms: reduce_anneal}
  quadratics:
    - {algorithms: cluster_tabu, when: {degree: {above: 19}, dominance: {above: 0.25}}}
    - {algorithms: qubo_tabu, when: {degree: {above: 99}}}
    - {algorithms: replica_annealing}
    - {algorithms: qubo_tabu, when: {degree: {above: 19}}}
  formulas:
    - {algorithms: sat_rounds}
    - {algorithms: probsat}
    - {algorithms: paws}
  weighted_formulas:
    - {algorithms: max_sat_rounds}
  covers:
    # With many columns for each row, prices can tell the few that matter. Otherwise the cores
    # lag so far that a further worker does better with another seed.
    - {algorithms: swap_weighting, when: {n: {above: 5000}, width: {below: 20}}, last: true}
    - {algorithms: core_weighting}
    - {algorithms: swap_weighting}
  coverages:
    - {algorithms: swap_tabu}
  dispersions:
    - {algorithms: swap_tabu}
  facilities:
    - {algorithms: facility_swaps}
  programs:
    - {algorithms: swap_tabu, when: {budgeted: true}}
    - {algorithms: program_weighting}
  rules:
    - {algorithms: swap_tabu, when: {budgeted: true}}
    - {algorithms: swap_tabu, when: {linear: false}}
    - {algorithms: program_weighting, when: {linear: true}}
    - {algorithms: rule_walk}
  knapsacks:
    - {algorithms: knapsack_dp}
    - {algorithms: knapsack_tabu}

# The families for which an exact solver has a turn: the first entry that holds, up to so many
# entries in the model. With no patience, `milp` only tries for a quick proof. `after` is the share
# of the time that the search has first.
exact:
  programs: [{entries: 5000000, patience: 1}]
  rules: [{entries: 1000000, patience: 1}]
  facilities: [{entries: 150000, patience: 0}]
  coverages: [{entries: 150000, patience: 0}]
  covers: [{entries: 50000, patience: 0}]
  knapsacks: [{entries: 1000, patience: 0, unless: [knapsack_dp]}]
  weighted_formulas: [{entries: 50000, patience: 0, after: 0.1}]
  formulas:
    - {solver: cadical, entries: 1000000, after: 0.7, when: {uniform: true}}
    - {solver: cadical, entries: 50000000, after: 0.15, when: {uniform: false}}

# `python -m runner compile` compiles what `solve` would run on these.
samples:
  binary_program: ["random_program:n500"]
  dominating_set: ["planted_clique:n1000:p0.01"]
  facility_location: ["random_facilities:n100"]
  feature_selection: ["noisy_classes:rows150:noise40"]
  hitting_set: ["random_cover:n300:rows400"]
  independent_set: ["planted_clique:n5000:p0.002"]
  instance_selection: ["noisy_classes:rows150"]
  knapsack: ["random_knapsack:n100", "random_knapsack:n100:m1"]
  max_clique: ["planted_clique:n300"]
  max_coverage: ["random_coverage:n500"]
  max_cut: ["random_cut:n800", "random_cut:n300:degree150"]
  max_diversity: ["random_distances:n300"]
  max_sat: ["random_max_sat:n300"]
  nk_landscape: ["random_nk:n100"]
  qubo: ["random_qubo:n500"]
  sat: ["planted_sat:n3000", "planted_sat:n200"]
  set_cover: ["random_cover:n1000:rows200"]
  set_partition: ["planted_partition:n500:rows40"]
  vertex_cover: ["planted_clique:n500:p0.05"]
