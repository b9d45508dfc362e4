"""Fixed recursive filters, differentiators and predictors, after Weng, Rutman and Uebersfeld.

Every design returns an `Estimator`.
"""

from clockest.recursive.bandpass import Spectrum, spectrum
from clockest.recursive.continuous import continuous_wiener
from clockest.recursive.differentiators import DifferentiatorVariance, differentiator_variance
from clockest.recursive.discrete import wiener
from clockest.recursive.estimator import Estimator
from clockest.recursive.fading import fading_memory
from clockest.recursive.loop import StateForm
from clockest.recursive.markov import steady_kalman

__all__ = [
    "DifferentiatorVariance",
    "Estimator",
    "Spectrum",
    "StateForm",
    "continuous_wiener",
    "differentiator_variance",
    "fading_memory",
    "spectrum",
    "steady_kalman",
    "wiener",
]
