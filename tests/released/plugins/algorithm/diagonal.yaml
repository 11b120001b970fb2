_target_: searches.DiagonalOnly
