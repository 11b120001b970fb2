"""How it is searched: one file per algorithm, and the run that counts for all of them."""
