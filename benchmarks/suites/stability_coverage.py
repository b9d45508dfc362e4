"""Stability: coverage of the intervals.

Four mixtures of noise are each simulated 150 times, as 1000 readings, and again with a gap of 100 and eight single
readings missing. Every record is fitted with the default candidates. Its 95% intervals are checked against the true
deviation for all seven statistics, at 1 to 128 samples in octaves.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from benchmarks.harness import Figure
from tests.oracles.stability_reference import MIXTURES, coverage

RECORDS = 150


def _figure(what: str, shares: np.ndarray) -> Figure:
    measured = f"{shares.min():.1%} to {shares.max():.1%}"
    return Figure(what, measured, "92 to 98%", shares.min() >= 0.92 and shares.max() <= 0.98)


def run(data: Path | None) -> Iterator[Figure]:
    for gaps in (False, True):
        seeds = (range(start, start + RECORDS) for start in range(gaps * 10**6, 10**7, RECORDS))
        held = np.array(
            Parallel(2)(delayed(coverage)(model, gaps, next(seeds)) for model in MIXTURES.values())
        )
        case = "With gaps" if gaps else "Without gaps"
        yield _figure(f"{case}: each mixture", np.nanmean(held, axis=(1, 2, 3)))
        yield _figure(f"{case}: each statistic", np.nanmean(held, axis=(0, 1, 3)))
        yield _figure(f"{case}: each averaging time", np.nanmean(held, axis=(0, 1, 2)))
