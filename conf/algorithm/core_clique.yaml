# Exact search for cliques in large sparse graphs
_target_: algorithms.specialists.core_clique.CoreClique
growth: 8
