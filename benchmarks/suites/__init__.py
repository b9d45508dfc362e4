"""One module to a group of measurements; see `benchmarks.harness`."""
