"""What an infeasible subset pays."""
