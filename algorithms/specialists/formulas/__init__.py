"""The bookkeeping that the searches for SAT and MaxSAT share."""
