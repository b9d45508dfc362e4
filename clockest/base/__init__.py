"""Errors, units, records and results. This layer imports nothing else of ours."""
