"""Recursive estimators: speed.

`apply` on a million samples, growing-memory start included, as a ratio to `scipy.signal.lfilter` of the same order in the
same run. Each time is the best of 15, after compilation.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy import signal

from benchmarks.harness import Figure, best_time
from clockest.recursive import continuous_wiener, fading_memory, steady_kalman, wiener


def run(data: Path | None) -> Iterator[Figure]:
    x = np.random.default_rng(0).normal(size=1_000_000)
    designs = [fading_memory(degree, 0.99) for degree in (0, 1, 2, 3)]
    designs += [fading_memory(2, 1 - rate) for rate in (1e-4, 1e-5, 1e-6)]
    designs += [
        wiener(3, 1e-3),
        continuous_wiener(2, 0.01),
        steady_kalman(2, 0.1, drive=([1, 3], [1, 2.5, 1])),
    ]
    for design in designs:
        # The peer's time does not depend on its coefficients, and a very long memory would make it overflow.
        b, a = fading_memory(len(design.gain) - 1, 0.9).transfer_function
        ours, peer = best_time(partial(design.apply, x), 15), best_time(partial(signal.lfilter, b, a, x), 15)
        yield Figure(design.name, f"{ours / peer:.2f}× ({ours * 1e3:.1f} ms)", "at most 2×", ours <= 2 * peer)
