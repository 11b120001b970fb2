"""One run: `Run`, which counts for every algorithm, its parts, and the `Engine` that starts it."""
