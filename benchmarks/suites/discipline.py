"""Disciplined oscillators

The real OCXO and the real u-blox F9T were each measured against another clock. `discipline` is given the two records,
and its loop is then replayed on the same readings as a plain difference equation. Each simulated pair has three seeds
of 20,000 readings: the loop is designed from one record of each clock and replayed on others, and the worst seed is
shown. The best loop in hindsight is the best of 120 critically damped ones on the replayed readings. The Allan
deviations are compared at each octave up to a twentieth of the span.
"""

import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import clockest as ce
from benchmarks import loop_cases
from benchmarks.harness import Figure
from benchmarks.real_records import oscillators

NEEDS_DATA = True


def adev_figure(name: str, ratios: np.ndarray) -> Figure:
    measured, met = f"{ratios.min():.2f} to {ratios.max():.2f}", np.abs(np.log(ratios)).max() <= np.log(1.5)
    return Figure(f"{name}: Allan deviation, claimed over replayed", measured, "within a factor 1.5", met)


def real_pairs(data: Path) -> Iterator[Figure]:
    ocxo = oscillators(data)["OCXO"]
    fitted = ce.fit(ocxo)
    for name, receiver in loop_cases.receivers(data).items():
        loop, name = ce.discipline(fitted, receiver), f"Real OCXO, {name}"
        found = loop_cases.replay(loop, ocxo.x, receiver.x[: len(ocxo)])
        measured = (
            f"{found.rms / found.least:.3f}: {1e9 * found.rms:.1f} ns with {loop.time_constant:.0f} s (claimed "
            f"{1e9 * loop.rms:.1f} ns), and {1e9 * found.least:.1f} ns with {found.best_time_constant:.0f} s"
        )
        met = found.rms <= 1.1 * found.least
        yield Figure(f"{name}: RMS error over the best in hindsight", measured, "at most 1.1", met)
        yield adev_figure(name, found.adev_ratios)


def run(data: Path) -> Iterator[Figure]:
    with warnings.catch_warnings(action="ignore", category=ce.ClockestWarning):
        yield from real_pairs(data)
        for name in loop_cases.PAIRS:
            replays = [loop_cases.simulated(name, seed, 20_000, from_records=True)[1] for seed in range(3)]
            worst, name = max(each.rms / each.least for each in replays), f"Simulated {name}"
            yield Figure(
                f"{name}: RMS error over the best in hindsight", f"{worst:.3f}", "at most 1.1", worst <= 1.1
            )
            yield adev_figure(name, np.concatenate([each.adev_ratios for each in replays]))
