"""Flip a few elements at random, and keep the result unless it is worse."""


def search(run, flips):
    current = run.start
    lowest = run.score(current)
    while True:  # The budget or the optimum ends it.
        candidate = current ^ (run.rng.random(run.n) < flips / run.n)
        if (utility := run.score(candidate)) <= lowest:
            current, lowest = candidate, utility
