"""The filter engine: likelihoods, forecasts and smoothing in linear time."""
