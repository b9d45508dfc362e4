"""Simulated records with one event whose size is a set number of standard errors, found without the filter."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

import clockest as ce
from benchmarks.simulated import READINGS, TAU0, trial

KINDS = ("outlier", "phase_step", "frequency_step")


def standard_error(model: ce.NoiseModel, t: NDArray[np.float64], shape: NDArray[np.float64]) -> float:
    """Of the size of `shape` in readings at `t`, by generalised least squares on second divided differences."""
    differences = np.diff(np.diff(np.eye(len(t)), axis=0) / np.diff(t)[:, None], axis=0)
    covariance, seen = differences @ model.gacv(t[:, None] - t) @ differences.T, differences @ shape
    return float(seen @ np.linalg.solve(covariance, seen)) ** -0.5


def false_alarm(model: ce.NoiseModel, uneven: bool, drifting: bool, seed: list[int]) -> bool:
    """Whether any event is reported in a clean record. A drift moves the phase by 0.1 to 1000 times its wander."""
    span = TAU0 * READINGS
    drift = (
        drifting * 10 ** np.random.default_rng([*seed, 1]).uniform(-1, 3) * 2 * model.adev(span).item() / span
    )
    return len(ce.find_events(trial(model, uneven, seed, drift).clock)) > 0


def detection(
    model: ce.NoiseModel, uneven: bool, kind: str, seed: list[int], errors: float = 8, known: bool = False
) -> tuple[bool, bool]:
    """Whether an event in the middle 80% of a record is found near its place, and whether with the right kind."""
    clock, rng = trial(model, uneven, seed).clock, np.random.default_rng([*seed, 1])
    t, k = clock.t, rng.integers(READINGS // 10, READINGS - READINGS // 10)
    shape = {"outlier": t == t[k], "phase_step": t >= t[k], "frequency_step": np.maximum(t - t[k], 0)}[kind]
    size = rng.choice([-1, 1]) * errors * standard_error(model, t, shape * 1.0)
    slack = READINGS // 20 if kind == "frequency_step" else 2
    found = ce.find_events(replace(clock, x=clock.x + size * shape), model=model if known else None)
    near = [event.kind for event in found if t[k - slack] <= event.t <= t[k + slack]]
    return bool(near), near == [kind]
