"""Give clockest a clock's readings. It finds the noise, the drift and where the clock will be.

The public interface is the names in `__all__`, here and in the subpackages listed there. Where a name
is defined is private. Each is loaded on first use, so that importing clockest is quick.
"""

__version__ = "0.1.0"

from importlib import import_module as _import_module

_SUBPACKAGES = ("arima", "invariant", "recursive")
# `__init__.pyi` gives the same names to editors and type checkers.
_NAMES = {
    "analysis.forecast.predict": "predict",
    "analysis.fitting.fit": "fit read_fit",
    "analysis.forecast.smooth": "smooth",
    "analysis.forecast.trend": "trend",
    "analysis.holdover.holdover": "holdover",
    "analysis.discipline.discipline": "discipline",
    "report.specification": "stability",
    "analysis.fitting.find_events": "find_events",
    "analysis.ensemble.backtest": "backtest",
    "analysis.ensemble.fit": "fit_ensemble",
    "analysis.ensemble.timescale": "timescale read_timescale",
    "analysis.ensemble.hat": "cornered_hat",
    "analysis.ensemble.hat_result": "CorneredHat HatClock",
    "analysis.ensemble.predict": "predict_ensemble Predictions",
    "analysis.tracking.tracker": "Tracker Update",
    "steering.steer": "steer",
    "steering.replay": "replay_steering",
    "report.write": "write_report",
    "io.read": "read read_ensemble",
    "io.common_view": "common_view",
    "io.steering": "unsteer",
    "io.write": "write read_result",
    "noise.examples": "example",
    "base.record": "Record Source",
    "base.display": "Summary",
    "noise.state_space": "StateSpace",
    "analysis.ensemble.jumps": "Jump",
    "base.ensemble": "Ensemble",
    "base.estimate": "Estimate",
    "base.event": "Event",
    "base.prediction": "Prediction",
    "noise.model": "NoiseModel Term",
    "noise.power_law": "WhitePM WhiteFM RandomWalkFM RandomRunFM",
    "noise.flicker": "FlickerPM FlickerFM FlickerWalkFM FractionalBrownian",
    "noise.fractional": "PowerLaw",
    "noise.spectral": "Spectral",
    "noise.stationary": "GaussMarkovPM GaussMarkovFM Periodic Steered",
    "invariant.estimators": "predictor",
    "invariant.planning": "trend_estimator",
    "analysis.fitting.result": "Fit",
    "analysis.fitting.words": "Models",
    "analysis.holdover.result": "Holdover",
    "analysis.discipline.result": "Discipline",
    "analysis.forecast.backtest_result": "Backtest Backtests",
    "analysis.stability.result": "Stability",
    "analysis.stability.several": "Stabilities",
    "analysis.stability.verdict": "Verdict",
    "analysis.ensemble.ensemble_fit": "EnsembleFit",
    "analysis.ensemble.clock_fit": "ClockFit",
    "analysis.ensemble.comparison": "ModelTest",
    "analysis.ensemble.residuals": "Residuals ResidualSeries",
    "analysis.ensemble.scale_result": "TimeScale ScaleClock",
    "steering.advice": "Advice",
    "steering.trials": "Replay Trial",
    "base.smoothed": "Smoothed",
    "base.combined": "Combined combine",
    "analysis.links.link": "Link",
    "base.event_list": "Events Burst",
    "noise.lagged": "LaggedFM",
    "noise.rational": "RationalNoise",
    "base.errors": "ClockestError ClockestWarning",
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names.split()}
__all__ = [*_HOMES, *_SUBPACKAGES]


def __getattr__(name: str) -> object:
    if name in _SUBPACKAGES:
        return _import_module(f"clockest.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'clockest' has no attribute {name!r}")
    globals()[name] = getattr(_import_module(f"clockest.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
