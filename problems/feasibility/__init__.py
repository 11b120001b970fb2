"""What an infeasible subset pays, and how it is repaired."""
