"""Independent routes to the right answers, which the tests and the benchmarks both check against."""
