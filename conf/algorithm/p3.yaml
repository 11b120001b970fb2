# The parameter-less population pyramid, which learns linkage
_target_: algorithms.pyramid.Pyramid
