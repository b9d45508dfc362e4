"""Clean simulated clocks with a known truth, drawn from the exact covariance and not from the filter's own model."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import clockest as ce

TAU0, READINGS = 300.0, 300
_WHITE_FM = 1e-22
_BASE = ce.WhitePM(_WHITE_FM * TAU0 / 2) + ce.WhiteFM(_WHITE_FM)


def _walk(samples: float) -> ce.Term:
    """Random-walk FM whose Allan variance meets white FM's at that many samples."""
    return ce.RandomWalkFM(3 * _WHITE_FM / (4 * np.pi**2 * (samples * TAU0) ** 2))


def _flicker(samples: float) -> ce.Term:
    return ce.FlickerFM(_WHITE_FM / (4 * np.log(2) * samples * TAU0))


MIXTURES = {
    **{f"random walk at {samples}": _BASE + _walk(samples) for samples in (3, 10, 30, 100)},
    "no random walk": _BASE,
    "flicker at 10": _BASE + _flicker(10),
    "flicker at 3, random walk at 30": _BASE + _flicker(3) + _walk(30),
}


@dataclass(frozen=True)
class Trial:
    """A record, the reading a tenth of its span ahead, and its true drift."""

    clock: ce.Record
    horizon: float
    future: float
    drift: float


def exact_draw(model: ce.NoiseModel, t: NDArray[np.float64], rng: np.random.Generator) -> NDArray[np.float64]:
    """Readings whose second divided differences have the covariance that the model's GACV gives."""
    steps = np.diff(t)
    differences = np.diff(np.diff(np.eye(len(t)), axis=0) / steps[:, None], axis=0)
    covariance = differences @ model.gacv(t[:, None] - t) @ differences.T
    changes = np.linalg.cholesky(covariance) @ rng.standard_normal(len(covariance))
    return np.append(0, np.cumsum(np.append(0, np.cumsum(changes)) * steps))


def trial(model: ce.NoiseModel, uneven: bool, seed: list[int], drift: float = 0.0) -> Trial:
    rng = np.random.default_rng(seed)
    t = TAU0 * (np.cumsum(rng.uniform(0.2, 1.8, READINGS)) if uneven else np.arange(READINGS))
    horizon = (t[-1] - t[0]) / 10
    times = np.append(t, t[-1] + horizon)
    x = (
        exact_draw(model, times, rng)
        + rng.normal(0, 1e-6)
        + rng.normal(0, 1e-11) * times
        + drift * times**2 / 2
    )
    return Trial(ce.Record(t, x[:-1]), horizon, x[-1], drift)


def score(model: ce.NoiseModel, uneven: bool, seeds: list[list[int]]) -> NDArray[np.float64]:
    """For each seed: whether the phase and drift intervals covered, our error, and the error with the model known."""
    rows = []
    for seed in seeds:
        run = trial(model, uneven, seed)
        at = run.clock.t[-1] + run.horizon
        ours, known = ce.predict(run.clock, at=at), ce.predict(run.clock, at=at, model=model)
        (lower, upper), (least, most) = ours.interval(0.95), ce.trend(run.clock, 2).interval(0.95)
        covered = [lower[0] <= run.future <= upper[0], least <= run.drift <= most]
        rows.append([*covered, ours.x[0] - run.future, known.x[0] - run.future])
    return np.array(rows, dtype=float)
