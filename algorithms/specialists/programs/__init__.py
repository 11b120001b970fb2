"""The bookkeeping of the search on 0/1 programs."""
