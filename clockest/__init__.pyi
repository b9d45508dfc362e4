"""What editors and type checkers see of the names that `__init__.py` loads on first use."""

from . import arima as arima
from . import invariant as invariant
from . import recursive as recursive
from clockest.analysis.ensemble.backtest import backtest as backtest
from clockest.analysis.fitting.find_events import find_events as find_events
from clockest.analysis.fitting.fit import fit as fit
from clockest.analysis.fitting.fit import read_fit as read_fit
from clockest.analysis.ensemble.fit import fit_ensemble as fit_ensemble
from clockest.analysis.forecast.predict import predict as predict
from clockest.analysis.ensemble.predict import predict_ensemble as predict_ensemble
from clockest.analysis.holdover.holdover import holdover as holdover
from clockest.analysis.discipline.discipline import discipline as discipline
from clockest.report.specification import stability as stability
from clockest.analysis.ensemble.timescale import timescale as timescale
from clockest.analysis.tracking.tracker import Tracker as Tracker
from clockest.analysis.forecast.trend import trend as trend
from clockest.base.ensemble import Ensemble as Ensemble
from clockest.base.errors import ClockestError as ClockestError, ClockestWarning as ClockestWarning
from clockest.base.estimate import Estimate as Estimate
from clockest.base.event import Event as Event
from clockest.base.prediction import Prediction as Prediction
from clockest.base.record import Record as Record
from clockest.invariant.estimators import predictor as predictor
from clockest.invariant.planning import trend_estimator as trend_estimator
from clockest.io.common_view import common_view as common_view
from clockest.io.read import read as read, read_ensemble as read_ensemble
from clockest.io.steering import unsteer as unsteer
from clockest.io.write import write as write, read_result as read_result
from clockest.noise.examples import example as example
from clockest.noise.flicker import (
    FlickerPM as FlickerPM,
    FlickerFM as FlickerFM,
    FlickerWalkFM as FlickerWalkFM,
    FractionalBrownian as FractionalBrownian,
)
from clockest.noise.fractional import PowerLaw as PowerLaw
from clockest.noise.model import NoiseModel as NoiseModel, Term as Term
from clockest.noise.power_law import (
    WhitePM as WhitePM,
    WhiteFM as WhiteFM,
    RandomWalkFM as RandomWalkFM,
    RandomRunFM as RandomRunFM,
)
from clockest.noise.spectral import Spectral as Spectral
from clockest.noise.stationary import (
    GaussMarkovPM as GaussMarkovPM,
    GaussMarkovFM as GaussMarkovFM,
    Periodic as Periodic,
)
from clockest.report.write import write_report as write_report
from clockest.steering.replay import replay_steering as replay_steering
from clockest.steering.steer import steer as steer

__version__: str
from clockest.analysis.forecast.smooth import smooth as smooth
from clockest.analysis.ensemble.predict import Predictions as Predictions
from clockest.analysis.tracking.tracker import Update as Update
from clockest.noise.stationary import Steered as Steered
from clockest.analysis.fitting.result import Fit as Fit
from clockest.analysis.fitting.words import Models as Models
from clockest.analysis.holdover.result import Holdover as Holdover
from clockest.analysis.discipline.result import Discipline as Discipline
from clockest.analysis.forecast.backtest_result import Backtest as Backtest
from clockest.analysis.forecast.backtest_result import Backtests as Backtests
from clockest.analysis.stability.result import Stability as Stability
from clockest.analysis.stability.several import Stabilities as Stabilities
from clockest.analysis.stability.verdict import Verdict as Verdict
from clockest.analysis.ensemble.ensemble_fit import EnsembleFit as EnsembleFit
from clockest.analysis.ensemble.clock_fit import ClockFit as ClockFit
from clockest.analysis.ensemble.comparison import ModelTest as ModelTest
from clockest.analysis.ensemble.residuals import Residuals as Residuals
from clockest.analysis.ensemble.residuals import ResidualSeries as ResidualSeries
from clockest.analysis.ensemble.scale_result import TimeScale as TimeScale
from clockest.analysis.ensemble.scale_result import ScaleClock as ScaleClock
from clockest.steering.advice import Advice as Advice
from clockest.steering.trials import Replay as Replay
from clockest.steering.trials import Trial as Trial
from clockest.base.smoothed import Smoothed as Smoothed
from clockest.base.combined import Combined as Combined
from clockest.base.combined import combine as combine
from clockest.analysis.links.link import Link as Link
from clockest.base.event_list import Events as Events
from clockest.base.event_list import Burst as Burst
from clockest.noise.lagged import LaggedFM as LaggedFM
from clockest.noise.rational import RationalNoise as RationalNoise
from clockest.base.record import Source as Source
from clockest.base.display import Summary as Summary
from clockest.noise.state_space import StateSpace as StateSpace
from clockest.analysis.ensemble.jumps import Jump as Jump
from clockest.analysis.ensemble.timescale import read_timescale as read_timescale
from clockest.analysis.ensemble.hat import cornered_hat as cornered_hat
from clockest.analysis.ensemble.hat_result import CorneredHat as CorneredHat
from clockest.analysis.ensemble.hat_result import HatClock as HatClock
