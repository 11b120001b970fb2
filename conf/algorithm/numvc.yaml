# NuMVC: edge weighting for covers, independent sets and dense cliques
_target_: algorithms.specialists.numvc.NuMVC
gamma: 0.5
rho: 0.3
stagnation: 1000000000
