"""The fit of a clock: its options, its result, and its file."""
