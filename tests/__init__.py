"""A package, so that `tests.oracles` is not hidden by the `tests` that some of the benchmarks' peers install."""
