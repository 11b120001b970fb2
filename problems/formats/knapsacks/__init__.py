"""Files that hold knapsack items."""
