"""Many clocks at once

A backtest of every laboratory's UTC − UTC(k), 50 days ahead from six origins each with two years of history. It runs with
one job, with two warm jobs, and on a Dask cluster of two processes on this machine.
"""

from collections.abc import Iterator
from pathlib import Path

import joblib
import numpy as np

import clockest as ce
from benchmarks.harness import Figure, best_time

NEEDS_DATA = True


def run(data: Path) -> Iterator[Figure]:
    import distributed

    group, errors = ce.read_ensemble(sorted((data / "utc_k").glob("*.csv"))), []

    def backtest(n_jobs: int) -> None:
        results = ce.backtest(group, "50d", origins=6, history="725d", n_jobs=n_jobs)
        errors.append(np.concatenate([result.errors.ravel() for result in results.values()]))

    times = []
    for n_jobs in (1, 2):
        ce.backtest(group.select(*list(group)[:8]), "50d", origins=2, n_jobs=n_jobs)
        times.append(best_time(lambda n_jobs=n_jobs: backtest(n_jobs), 1, warm=False))
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.Client(**options), joblib.parallel_config(backend="dask"):
        backtest(-1)
    same = all(np.array_equal(each, errors[0], equal_nan=True) for each in errors[1:])
    yield Figure("One job, two jobs and Dask", "identical" if same else "different", "identical", same)
    gain = times[0] / times[1]
    yield Figure("Two jobs beside one", f"{gain:.2f} times as fast", "1.6 times", gain >= 1.6)
