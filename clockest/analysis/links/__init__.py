"""Further measurements of a clock: their errors, their steps, and the posterior that takes them all."""
