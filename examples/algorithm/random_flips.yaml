# Flip a few elements, and keep what is no worse
_target_: random_flips.search
flips: 2
