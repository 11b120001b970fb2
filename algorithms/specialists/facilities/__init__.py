"""The bookkeeping of the search for facility location."""
