"""The one noise model: terms, their sum, their views and simulation."""
