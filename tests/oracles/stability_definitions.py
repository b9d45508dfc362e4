"""The long-term and time-error statistics as plain loops over their definitions, for readings 1 s apart.

A missing reading is NaN. `breaks` are the slots that follow a phase break.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

import clockest as ce
from clockest.base.errors import Floats

STATISTICS = ("mtie", "tie_rms", "totdev", "mtotdev", "ttotdev", "htotdev", "theo1", "theoh", "pdev")


def _mean_square(terms: Sequence[float]) -> float:
    formed = [term**2 for term in terms if not math.isnan(term)]
    return math.fsum(formed) / len(formed) if formed else math.nan


def _total_terms(x: Floats, m: int) -> Iterator[float]:
    last = len(x) - 1
    for i in range(1, last if 2 * m <= last else 0):
        before = x[i - m] if i >= m else 2 * x[0] - x[m - i]
        after = x[i + m] if i + m <= last else 2 * x[last] - x[2 * last - i - m]
        yield before - 2 * x[i] + after


def _reflected_terms(values: Floats, m: int) -> Iterator[float]:
    half = 3 * m // 2
    for i in range(len(values) - 3 * m + 1):
        window = values[i : i + 3 * m]
        if not np.isnan(window).any():
            slope = (window[-half:].mean() - window[:half].mean()) / (3 * m - half)
            level = window - slope * np.arange(3 * m)
            extended = np.concatenate([level[::-1], level, level[::-1]])
            means = np.convolve(extended, np.ones(m) / m, "valid")
            yield from (means[j] - 2 * means[j + m] + means[j + 2 * m] for j in range(6 * m))


def _differences(parts: list[Floats], m: int, weights: list[int]) -> list[float]:
    reach = m * (len(weights) - 1)
    return [x[i : i + reach + 1 : m] @ weights for x in parts for i in range(len(x) - reach)]


def _allan(parts: list[Floats], m: int) -> float:
    return _mean_square(_differences(parts, m, [1, -2, 1])) / (2 * m**2)


def _theo1(parts: list[Floats], m: int) -> float:
    total = 0.0
    for k in range(1, m // 2 + 1):
        total += (
            _mean_square(
                [x[i] - x[i + k] + x[i + m] - x[i + m - k] for x in parts for i in range(len(x) - m)]
            )
            / k
        )
    return total / (0.75 * m**2)


def _square(statistic: str, parts: list[Floats], tau: float) -> float:
    m, slots = int(tau), sum(map(len, parts))
    if statistic == "mtie":
        return (
            np.nanmax([np.nanmax(np.abs(_differences(parts, lag, [-1, 1]))) for lag in range(1, m + 1)]) ** 2
        )
    if statistic == "tie_rms":
        return _mean_square(_differences(parts, m, [-1, 1]))
    if statistic == "totdev":
        return _mean_square([z for x in parts for z in _total_terms(x, m)]) / (2 * m**2)
    if statistic in ("mtotdev", "ttotdev"):
        square = _mean_square([z for x in parts for z in _reflected_terms(x, m)])
        return square / (6 if statistic == "ttotdev" else 2 * m**2)
    if statistic == "htotdev":
        if m == 1:
            return _mean_square(_differences(parts, 1, [-1, 3, -3, 1])) / 6
        return _mean_square([z for x in parts for z in _reflected_terms(np.diff(x), m)]) / 6
    if statistic == "theo1":
        return _theo1(parts, round(tau / 0.75))
    if statistic == "theoh" and tau > slots // 10:
        ratios = [_allan(parts, 9 + 3 * i) / _theo1(parts, 12 + 4 * i) for i in range(slots // 30 - 2)]
        return np.nanmean(ratios) * _theo1(parts, round(tau / 0.75))
    if statistic == "pdev" and m > 1:
        ramp = (m - 1) / 2 - np.arange(m)
        terms = [
            ramp @ (x[i : i + m] - x[i + m : i + 2 * m]) for x in parts for i in range(len(x) - 2 * m + 1)
        ]
        return 72 * _mean_square(terms) / m**6
    return _allan(parts, m)


def worst_error(statistic: str, gaps: bool) -> float:
    """The greatest relative difference between `ce.stability` and the definition, on a simulated record."""
    noise = ce.WhitePM(1e-20) + ce.WhiteFM(1e-20) + ce.FlickerFM(2e-22) + ce.RandomWalkFM(3e-25)
    x, breaks = noise.simulate(np.arange(640), rng=0, frequency=1e-10).x.copy(), []
    if gaps:
        x[[3, 48, 200, 201, 333, 630]], breaks = np.nan, [410]
    parts = [x[start:stop] for start, stop in pairwise([0, *breaks, len(x)])]
    taus = {"theo1": [1.5, 3, 7.5, 30, 225], "theoh": [1, 7, 64, 75, 225]}.get(
        statistic, [1, 2, 3, 7, 16, 41]
    )
    stepped = x + 1e-8 * (np.arange(640) >= 410) if gaps else x
    found = ce.stability(ce.Record(np.arange(640), stepped, breaks=breaks), statistic, taus).deviation
    return float(np.abs(found / np.sqrt([_square(statistic, parts, tau) for tau in taus]) - 1).max())
