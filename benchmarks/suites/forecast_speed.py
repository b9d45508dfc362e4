"""Speed of fitting and predicting

Warm calls, each beside its peer in the same run; ours is the best of a few calls. The simulated clock has white
PM, white FM, and random-walk FM taking over at 30 samples. statsmodels gets its data in ns. Both fits' likelihoods
are evaluated by a third route, a banded Cholesky factor of the second differences' covariance. Peak memory is that
of a fresh process that reads the file and predicts; the growth of memory is that of the arrays allocated during
the call. The time scales' forecasts include their intervals and our search for events; the two sides take turns, four each.
"""

import os
import subprocess
import sys
import tempfile
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from scipy import linalg

import clockest as ce
from benchmarks.harness import Figure, best_time, peak_megabytes
from benchmarks.simulated import MIXTURES, TAU0
from benchmarks.suites.forecast_time_scales import origins

MARKOV = ["white_pm", "white_fm", "random_walk_fm"]


def _clock(readings: int) -> ce.Record:
    return MIXTURES["random walk at 30"].simulate(np.arange(readings) * TAU0, rng=0)


def second_difference_likelihood(x: np.ndarray, covariances: list[float]) -> float:
    """The log-likelihood of the second differences, given their autocovariances at lags 0, 1 and 2."""
    differences = np.diff(x, 2)
    root = linalg.cholesky_banded(
        np.repeat(np.array(covariances)[:, None], len(differences), axis=1), lower=True
    )
    squares = differences @ linalg.cho_solve_banded((root, True), differences)
    return -(squares + len(differences) * np.log(2 * np.pi)) / 2 - np.log(root[0]).sum()


def likelihood_gain(clock: ce.Record, ours: ce.NoiseModel, theirs: np.ndarray) -> float:
    """Our log-likelihood less that at statsmodels' three variances, which are in ns²."""
    reading, level, slope = theirs * 1e-18
    lags = np.arange(-2, 3) * clock.tau0
    own = [ours.gacv(lags + k * clock.tau0) @ [1, -4, 6, -4, 1] for k in range(3)]
    other = [6 * reading + 2 * level + slope, -4 * reading - level, reading]
    return second_difference_likelihood(clock.x, own) - second_difference_likelihood(clock.x, other)


def _ratio(what: str, ours: float, theirs: float, least: float) -> Figure:
    measured = f"{theirs / ours:.3g} times as fast ({ours * 1e3:.1f} ms against {theirs:.3g} s)"
    return Figure(what, measured, f"{least:g} times" if least > 1 else "quicker", theirs / ours >= least)


def _allocated(call: Callable[[], object]) -> int:
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _growth() -> Iterator[Figure]:
    clocks = _clock(100_000), _clock(1_000_000)
    for name, call in (("predict", lambda c: ce.predict(c, "1d")), ("fit", lambda c: ce.fit(c, MARKOV))):
        time = [best_time(lambda c=c, call=call: call(c), 2) for c in clocks]
        memory = [_allocated(lambda c=c, call=call: call(c)) for c in clocks]
        factors = time[1] / time[0], memory[1] / memory[0]
        what = f"`{name}` from 100,000 to 1,000,000 readings: time, memory"
        yield Figure(what, "{:.1f} and {:.1f} times".format(*factors), "at most 12", max(factors) <= 12)


def _first_call() -> Figure:
    program = [sys.executable, "-c", "import clockest as ce; ce.predict(ce.example('maser'), '10d')"]
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        cold, cached = (
            best_time(lambda: subprocess.run(program, env=environment, check=True), 1, False)
            for _ in range(2)
        )
    return Figure(
        "A new process's first prediction, with imports", f"{cold:.0f} s while compiling, then {cached:.1f} s"
    )


def _real_records(data: Path, statsmodels_time: float) -> Iterator[Figure]:
    from statsforecast.models import AutoARIMA

    path = data / "counter/cs5071a/5071A_phase.txt.gz"
    caesium = ce.read(path, tau0=1)
    ours = best_time(lambda: ce.predict(caesium, "1h"), 2)
    yield _ratio(
        "`predict` on 556,990 caesium readings, beside that statsmodels fit", ours, statsmodels_time, 1
    )
    memory = peak_megabytes(
        f"import clockest as ce; ce.predict(ce.read({str(path.resolve())!r}, tau0=1), '1h')"
    )
    yield Figure("Its peak memory", f"{memory:.0f} MB", "under 500 MB", memory < 500)
    files = sorted((data / "utc_k").glob("*.csv"))[::2]
    histories = [cases[-1][0] for file in files if (cases := list(origins(ce.read(file))))]
    grids = [np.interp(np.arange(h.t[0], h.t[-1] + 1, h.tau0), h.t, h.x * 1e9) for h in histories]
    AutoARIMA().forecast(grids[0], 10, level=[50, 95])
    calls = (
        lambda: [AutoARIMA().forecast(grid, 10, level=[50, 95]) for grid in grids],
        lambda: [(p := ce.predict(h, "50d")).interval(0.5) + p.interval(0.95) for h in histories],
    )
    theirs, ours = np.min([[best_time(call, 1, False) for call in calls] for _ in range(4)], axis=0)
    what = f"A time scale's forecast, beside statsforecast's AutoARIMA (mean of {len(grids)} laboratories)"
    yield _ratio(what, ours / len(grids), theirs / len(grids), 10)


def run(data: Path | None) -> Iterator[Figure]:
    from ntpstats import holdover
    from statsmodels.tsa.statespace.structural import UnobservedComponents

    warnings.simplefilter("ignore")  # the peers' convergence chatter
    clock, fits = _clock(100_000), []
    UnobservedComponents(clock.x[:300] * 1e9, "local linear trend").fit(disp=0)
    theirs = best_time(
        lambda: fits.append(UnobservedComponents(clock.x * 1e9, "local linear trend").fit(disp=0)), 1, False
    )
    yield _ratio(
        "`fit` of three noises to 100,000 readings, beside statsmodels",
        best_time(lambda: ce.fit(clock, MARKOV)),
        theirs,
        100,
    )
    gain = likelihood_gain(clock, ce.fit(clock, MARKOV, drift=False).model, np.asarray(fits[0].params))
    yield Figure("Its log-likelihood less statsmodels'", f"{gain:.2g}", "no worse", gain > -1e-6)
    short = _clock(1000)
    ours = best_time(lambda: ce.predict(short, 100 * TAU0).interval(), 5)
    peer = best_time(lambda: holdover.predict(short.x, TAU0, 100 * TAU0), 2)
    yield _ratio("`predict` on 1000 readings, beside ntpstats' `holdover.predict`", ours, peer, 10)
    if data is not None:
        yield from _real_records(data, theirs)
    yield from _growth()
    yield _first_call()
