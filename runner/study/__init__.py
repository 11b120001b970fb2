"""Why COMPSET works: the traits of a landscape, and the experiments behind docs/study.md."""
