"""What problems are built from: graphs, formulas, items, set systems and tables."""
