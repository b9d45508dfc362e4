"""Simulated records of the kinds that people really take. It uses only names that every release has."""

import warnings
from collections.abc import Callable
from functools import partial

import numpy as np

import clockest as ce

AHEAD = np.array([1, 10, 100, 500])  # readings
Maker = Callable[[np.ndarray, np.random.Generator], tuple[np.ndarray, np.ndarray]]


def _clock(t: np.ndarray, rng: np.random.Generator, jitter: float = 2e-11) -> np.ndarray:
    return (ce.WhitePM(jitter**2) + ce.WhiteFM(2e-23)).simulate(t, rng).x


def _settling(
    tau: float, size: float, t: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    return t, _clock(t, rng) + 1e-7 * t - size * tau * np.expm1(-t / tau)


def _warm_up(ageing: float, t: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """An oven that overshoots, and then a crystal that ages as the logarithm of time."""
    oven = 1e-6 * 12 * np.exp(-t / 12) * np.cos(t / 20)
    return t, _clock(t, rng) + oven + ageing * ((t + 30) * np.log1p(t / 30) - t)


def _repeated(
    times: float, rate: float, t: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    updates = np.floor((t + rng.uniform(0, times)) / times).astype(int)
    taken = times * np.arange(updates[-1] + 1.0)
    return t, (_clock(taken, rng) + rate * taken)[updates]


def _stairs(
    rate: float, quantum: float, t: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    x = _clock(t, rng) + quantum * (rng.random() + rate * rng.uniform(0.8, 1.2) * t)
    return t, quantum * np.round(x / quantum)


def _sawtooth(
    rate: float, wander: float, t: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """A receiver's pulse on the nearest edge of its own clock, whose frequency follows the room."""
    edges = rng.random() + np.cumsum(rate + wander * np.sin(t / 150 + rng.uniform(0, 2 * np.pi)))
    return t, _clock(t, rng, 1e-10) + 8e-9 * (edges % 1 - 0.5)


def _rounded_times(
    step: float, rate: float, t: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    return step * np.round((t + rng.random()) / step), _clock(t, rng) + rate * t


def _cycle(
    period: float, size: float, t: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    return t, _clock(t, rng) + size * np.sin(2 * np.pi * (t / period + rng.random()))


def _odd_noise(
    law: str, integrals: int, t: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    draws = {
        "t2": lambda: rng.standard_t(2, len(t)),
        "t3": lambda: rng.standard_t(3, len(t)),
        "exponential": lambda: rng.exponential(size=len(t)),
        "lognormal": lambda: rng.lognormal(size=len(t)),
    }[law]()
    return t, _clock(t, rng) + 1e-9 * (draws.cumsum() if integrals else draws)


READINGS = 600
KINDS: dict[str, list[Maker]] = {
    "settling": [
        partial(_settling, *each)
        for each in [(30, 1e-7), (150, 1e-8), (150, 1e-10), (500, 1e-8), (500, 3e-10)]
    ],
    "warm-up": [partial(_warm_up, each) for each in (0, 1e-11, 1e-9)],
    "repeated readings": [
        partial(_repeated, *each) for each in [(2, 1e-10), (5, 1e-10), (5, 0), (3.3, 1e-9), (20, 1e-11)]
    ],
    "stairs": [
        partial(_stairs, *each)
        for each in [(0.01, 1e-8), (0.05, 1e-9), (0.05, 1e-6), (0.37, 1e-8), (3.1, 1e-8)]
    ],
    "sawtooth": [partial(_sawtooth, *each) for each in [(0.03, 0), (0.2, 0.05), (0.05, 0.1), (0.4, 0.02)]],
    "rounded times": [partial(_rounded_times, *each) for each in [(0.024, 1e-8), (0.07, 1e-7), (0.3, 1e-9)]],
    "slow cycle": [partial(_cycle, *each) for each in [(600, 1e-8), (350, 1e-9), (350, 1e-7), (250, 1e-8)]],
    "heavy tails": [partial(_odd_noise, *each) for each in [("t2", 0), ("t3", 0), ("t2", 1), ("t3", 1)]],
    "skewed noise": [
        partial(_odd_noise, *each) for each in [("exponential", 0), ("lognormal", 0), ("lognormal", 1)]
    ],
}


def misses(make: Maker, seed: int) -> np.ndarray:
    """At each horizon: a least-squares line, the forecast and its 95% interval's ends, each less the reading."""
    t, x = make(np.arange(READINGS + AHEAD[-1] + 0.0), np.random.default_rng(seed))
    past, later = slice(READINGS), READINGS - 1 + AHEAD
    line = np.polynomial.Polynomial.fit(t[past], x[past], 1)(t[later])
    try:
        with warnings.catch_warnings(action="ignore"):
            forecast = ce.predict(ce.Record(t[past], x[past]), at=t[later])
    except ce.ClockestError:  # a refusal counts as the line's error, with an interval that misses
        return np.array([line - x[later], line - x[later], np.nan * line, np.nan * line])
    return np.array([line, forecast.x, *forecast.interval(0.95)]) - x[later]


def all_misses(kind: str, runs: int) -> np.ndarray:
    """The same by size and run."""
    sizes = enumerate(KINDS[kind])
    return np.array([[misses(make, 1000 * k + run) for run in range(runs)] for k, make in sizes])


def coverage(found: np.ndarray) -> float:
    """The share of the intervals that held."""
    return float(np.mean((found[..., 2, :] <= 0) & (found[..., 3, :] >= 0)))


def error_ratios(found: np.ndarray, peer: np.ndarray) -> np.ndarray:
    """By horizon, the RMS error over the better of the line's and the peer's, with sizes pooled in units of the line's."""
    line, ours, theirs = (
        np.mean(each**2, axis=1) for each in (found[:, :, 0], found[:, :, 1], peer[:, :, 1])
    )
    return np.sqrt((ours / line).mean(axis=0) / np.minimum((theirs / line).mean(axis=0), 1))
