_target_: searches.OwnWalk
