"""Greenhall's best linear invariant estimators of a clock's phase and trend, and the error of any other."""

from clockest.invariant.estimators import Estimator, predictor, trend_estimator

__all__ = ["Estimator", "predictor", "trend_estimator"]
