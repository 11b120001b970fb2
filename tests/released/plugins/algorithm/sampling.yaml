_target_: searches.sampling
rate: 0.25
