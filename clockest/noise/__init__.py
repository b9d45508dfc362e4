"""The one noise model: terms, their sum, their views and simulation."""

from . import catalogue as catalogue  # a data sheet is matched to the terms by kind, so they must all be known
