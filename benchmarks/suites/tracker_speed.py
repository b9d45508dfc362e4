"""The live tracker: speed.

`update`, with its screening for outliers and steps, beside filterpy's `predict` and `update` with the same matrices, in the
same run. Each time is the best of five passes over evenly spaced readings.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from filterpy.kalman import KalmanFilter

import clockest as ce
from benchmarks.harness import Figure, best_time
from benchmarks.tracker_cases import MARKOV, MODELS


def _ours(model: ce.NoiseModel | None, readings: list[tuple[float, float]]) -> ce.Tracker:
    tracker = ce.Tracker(model)
    for t, x in readings:
        tracker.update(t, x)
    return tracker


def _peer(system, readings: list[tuple[float, float]]) -> None:
    peer = KalmanFilter(system.size, 1)
    peer.F, peer.Q = system.matrices(1.0)
    peer.H, peer.R, peer.P = system.observation[None], np.array([[system.reading_variance]]), 1e-16 * peer.P
    for _, x in readings:
        peer.predict()
        peer.update(x)


def run(data: Path | None) -> Iterator[Figure]:
    for name in ("power laws", "flicker FM"):
        clock = MODELS[name].simulate(np.arange(30_000.0), rng=0)
        readings = list(zip(clock.t.tolist(), clock.x.tolist(), strict=True))
        system = _ours(MODELS[name], readings[:5])._filters().dynamics.system
        ours = best_time(partial(_ours, MODELS[name], readings), 5) / 30_000
        peer = best_time(partial(_peer, system, readings[:3000]), 5) / 3000
        what = f"update, {name} ({system.size} states), times as fast as filterpy"
        yield Figure(what, f"{peer / ours:.1f}× ({ours * 1e6:.1f} µs)", "at least 5×", peer >= 5 * ours)
    clock = MARKOV.simulate(np.arange(30_000.0), rng=0)
    learning = best_time(partial(_ours, None, list(zip(clock.t, clock.x, strict=True))), 1) / 30_000
    yield Figure("update with no model, learning included", f"{learning * 1e6:.0f} µs")
