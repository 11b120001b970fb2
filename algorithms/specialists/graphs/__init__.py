"""What the searches for covers, independent sets and cliques keep track of."""
