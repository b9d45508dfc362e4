"""UTC − UTC(k) today, from Circular T and rapid UTC

The eight laboratories that have both. Today is MJD 59999, 60014, … 60674. Circular T is known from 755 to 30 days before,
and rapid UTC from 370 to 5 days before. The truth is Circular T's value for today. Each laboratory's mean absolute error
is averaged geometrically, and coverage is pooled. These records were in view while the method was designed, so this is no
blind test.
"""

import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import clockest as ce
from benchmarks.harness import Figure

NEEDS_DATA = True


def scored(bulletin: ce.Record, rapid: ce.Record) -> Iterator[list[float]]:
    """For each day: the errors with both and with each alone; whether the interval held; whether the link was unused."""
    for today in np.intersect1d(np.arange(59999, 60675, 15), bulletin.mjd):
        first, link = (
            record.take((record.mjd >= today - oldest) & (record.mjd <= today - latest))
            for record, oldest, latest in ((bulletin, 755, 30), (rapid, 370, 5))
        )
        forecasts = [
            ce.predict(known, at=known.t[0] + (today - known.mjd[0]) * 86400)
            for known in (ce.combine(first, link), first, link)
        ]
        truth, (lower, upper) = bulletin.x[bulletin.mjd == today][0], forecasts[0].interval()
        is_left_out = any(each.left_out for each in forecasts[0].fit.links.values())
        yield [
            *(abs(each.x[0] - truth) * 1e9 for each in forecasts),
            lower[0] <= truth <= upper[0],
            is_left_out,
        ]


def run(data: Path) -> Iterator[Figure]:
    paths = [
        path for path in sorted((data / "rapid_utc").glob("*.csv")) if (data / "utc_k" / path.name).exists()
    ]
    with warnings.catch_warnings(action="ignore", category=ce.ClockestWarning):
        rows = {
            path.stem: np.array(list(scored(ce.read(data / "utc_k" / path.name), ce.read(path))))
            for path in paths
        }
    errors, pooled = (
        np.array([each[:, :3].mean(axis=0) for each in rows.values()]),
        np.vstack(list(rows.values())),
    )
    both, monthly, rapid = np.exp(np.log(errors).mean(axis=0))
    yield Figure("Today's error, with both", f"{both:.3f} ns", "0.98 ns", both <= 0.98)
    yield Figure("With Circular T alone, and with rapid UTC alone", f"{monthly:.3f} ns, {rapid:.3f} ns")
    covered = pooled[:, 3].mean()
    yield Figure("With both, the 95% intervals cover", f"{covered:.1%}", "92 to 98%", 0.92 <= covered <= 0.98)
    for (name, own), (error, *alone) in zip(rows.items(), errors, strict=True):
        ratio = error / min(alone)
        measured = f"{ratio:.2f} ({error:.2f} ns, covering {own[:, 3].mean():.0%})"
        yield Figure(f"{name}: error over that of its better source alone", measured, "1.15", ratio <= 1.15)
    yield Figure(
        "Days on which rapid UTC was left out, with a warning", f"{pooled[:, 4].sum():.0f} of {len(pooled)}"
    )
