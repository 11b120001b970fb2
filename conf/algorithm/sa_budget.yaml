# Simulated annealing that cools over the whole budget
_target_: algorithms.budget_annealing.BudgetAnnealing
first_acceptance: 0.5
last_acceptance: 0.01
