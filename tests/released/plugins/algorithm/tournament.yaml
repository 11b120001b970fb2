# The best of a few random neighbours
_target_: tournament.Tournament
size: 8
stagnation: 50
