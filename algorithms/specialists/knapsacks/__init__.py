"""What the knapsack searches are made of."""
