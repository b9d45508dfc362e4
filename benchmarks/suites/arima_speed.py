"""ARIMA models: speed.

The exact fit of (0,2,2) with a drift to 10,000 readings, with standard errors, beside statsmodels in the same run.
statsmodels is given the second differences in ns. Each time is the best of several, after compilation.
"""

from collections.abc import Iterator
from pathlib import Path

import clockest as ce
from benchmarks import arima_cases as cases
from benchmarks.harness import Figure, best_time


def run(data: Path | None) -> Iterator[Figure]:
    clock = cases.IN_SECONDS.simulate(10_000, rng=0)
    ours, peer = best_time(lambda: ce.arima.fit(clock), 10), best_time(lambda: cases.peer_fit(clock), 3)
    measured = f"{peer / ours:.0f}× ({ours * 1e3:.1f} ms)"
    yield Figure("fit, times as fast as statsmodels", measured, "at least 30×", peer >= 30 * ours)
