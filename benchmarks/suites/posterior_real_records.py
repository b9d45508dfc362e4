"""Filling the gaps of real clocks

From row 60 until 60 before the end, 5 readings in every 30 are taken out of each laboratory that has over 500, and 20
in every 120 out of each observatory's file. `smooth` fills them from the rest, with default options. Its mean absolute
error is divided by that of linear interpolation, and the ratios are averaged geometrically. Coverage is pooled, and is
that of a reading's interval. These records were in view while the method was designed, though no constant was fitted to
them.
"""

import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import clockest as ce
from benchmarks.harness import Figure
from benchmarks.real_records import laboratories

NEEDS_DATA = True


def filled(clock: ce.Record, out: int, every: int) -> tuple[float, np.ndarray]:
    """The error over linear interpolation's, and whether each 95% interval held."""
    rows = np.arange(len(clock))
    taken = (rows >= 60) & (rows < len(clock) - 60) & ((rows - 60) % every < out)
    rest, t, x = clock.take(~taken), clock.t[taken], clock.x[taken]
    smoothed = ce.smooth(rest, t)
    lower, upper = smoothed.interval(reading=True)
    return np.abs(smoothed.x - x).mean() / np.abs(np.interp(t, rest.t, rest.x) - x).mean(), (lower <= x) & (
        x <= upper
    )


def run(data: Path) -> Iterator[Figure]:
    with warnings.catch_warnings(action="ignore", category=ce.ClockestWarning):
        sites = {path.name: ce.read(path) for path in sorted((data / "observatory").iterdir())}
        groups = {
            "laboratories": [
                filled(clock, 5, 30) for clock in laboratories(data).values() if len(clock) > 500
            ],
            "observatory files": [filled(clock, 20, 120) for clock in sites.values()],
        }
        smoothed = ce.smooth(clock := sites["effix2gps.clk"])
    for name, results in groups.items():
        ratios, held = zip(*results, strict=True)
        mean, worst, covered = np.exp(np.log(ratios).mean()), max(ratios), np.concatenate(held).mean()
        measured, met = f"{mean:.2f}, {worst:.2f}", mean <= 0.98 and worst <= 1.4
        yield Figure(
            f"{len(ratios)} {name}: error over linear interpolation's, and the worst",
            measured,
            "0.98, 1.4",
            met,
        )
        yield Figure("Their 95% intervals cover", f"{covered:.1%}", "93 to 98%", 0.93 <= covered <= 0.98)
    listed = np.isin(clock.t, [event.t for event in smoothed.events if event.kind == "outlier"])
    missed = np.count_nonzero((np.abs(smoothed.x - clock.x) > 1e-6) & ~listed)
    yield Figure(
        "Effelsberg at its own times: readings missed by over 1 µs, but for outliers",
        str(missed),
        "0",
        missed == 0,
    )
