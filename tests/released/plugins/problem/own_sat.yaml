_target_: searches.OwnSat
