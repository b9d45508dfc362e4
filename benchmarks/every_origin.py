"""Forecasts of UTC − UTC(k) from every reading. It uses only names that every release has."""

import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import clockest as ce

DAY = 86400.0
SPACINGS_AHEAD = np.array([2, 10, 20])  # 10, 50 and 100 days of Circular T
_HISTORY, _FEWEST_READINGS, _FEWEST_ORIGINS = 145, 60, 300


def origins(clock: ce.Record, every: int = 1) -> Iterator[tuple[ce.Record, np.ndarray, np.ndarray]]:
    """Each history, the times ahead, and the readings then, which are NaN if there are none."""
    read = dict(zip(clock.t.tolist(), clock.x.tolist(), strict=True))
    for row in range(_FEWEST_READINGS, len(clock), every):
        history = clock.between(clock.t[row] - _HISTORY * clock.tau0, clock.t[row])
        times = clock.t[row] + SPACINGS_AHEAD * clock.tau0
        truth = np.array([read.get(time, np.nan) for time in times.tolist()])
        is_unbroken = clock.t[row] - clock.t[row - 6] == 6 * clock.tau0
        if len(history) >= _FEWEST_READINGS and is_unbroken and np.isfinite(truth).any():
            yield history, times, truth


def records(folder: Path) -> dict[str, ce.Record]:
    """The laboratories in the folder that have origins enough."""
    with warnings.catch_warnings(action="ignore"):
        clocks = {path.stem: ce.read(path) for path in sorted(folder.glob("*.csv"))}
    return {name: clock for name, clock in clocks.items() if len(list(origins(clock))) >= _FEWEST_ORIGINS}


def misses(clock: ce.Record, every: int = 1) -> np.ndarray:
    """By origin and horizon: the last reading, the forecast and its 95% interval's ends, each less the truth."""
    rows = []
    for history, times, truth in origins(clock, every):
        with warnings.catch_warnings(action="ignore"):
            forecast = ce.predict(history, at=times)
        rows.append(np.array([0 * times + history.x[-1], forecast.x, *forecast.interval(0.95)]) - truth)
    return np.moveaxis(rows, 1, 0)


def all_misses(folder: Path, every: int = 1) -> dict[str, np.ndarray]:
    """The same for each laboratory in the folder."""
    return {name: misses(clock, every) for name, clock in records(folder).items()}


def log_ratios(found: np.ndarray) -> np.ndarray:
    """For each horizon, the logs of the mean error and of the interval score over the hold method's mean error."""
    hold, error, low, high = found
    score = high - low + 40 * (low.clip(min=0) - high.clip(max=0))
    return np.log(np.nanmean([np.abs(error), score], axis=1) / np.nanmean(np.abs(hold), axis=0))
