"""Forecasts of GPS satellite clocks

The observed halves of seven consecutive IGS ultra-rapid files of July 2018 predict the 96 epochs of the next day, with
`predict_ensemble` at its default settings, from eight origins. The truth is the next file's observed half, and the peer
is the IGS operational prediction in the last of the seven files. The median error over the satellites is removed at
each epoch, since the reference changes from day to day, and the RMS is taken over everything. The standard error
is the jackknife's over the eight days. That a swinging clock gets a relaxing frequency in place of flicker FM, and the
periods that a satellite is offered, were chosen on these same days. Each clock is also predicted alone, less the jumps
that all share at midnight, and compared in the same way.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import clockest as ce
from benchmarks.harness import Figure
from benchmarks.real_records import without_common_jumps

NEEDS_DATA = True


def _by_satellite(errors: list[np.ndarray]) -> np.ndarray:
    return np.sqrt(np.mean(np.hstack([e - np.median(e, axis=0) for e in errors]) ** 2, axis=1))


def _rms(errors: list[np.ndarray]) -> float:
    return float(np.sqrt(np.mean(_by_satellite(errors) ** 2)))


def run(data: Path) -> Iterator[Figure]:
    files = sorted((data / "sp3" / "igu_2018").glob("*.sp3*"))
    ours, theirs, covered, alone, widths = [], [], [], [], []
    for last in range(6, len(files) - 1):
        truth, operational = (
            ce.read_ensemble(files[last + 1]),
            ce.read_ensemble(files[last], keep_predicted=True),
        )
        week = ce.read_ensemble(files[last - 6 : last + 1])
        predictions = ce.predict_ensemble(week, "1d", n_jobs=-1)
        singly = {name: ce.predict(clock, "1d") for name, clock in without_common_jumps(week).items()}
        alone.append(np.array([singly[name].x - clock.x for name, clock in truth.items()]))
        widths += [
            [np.ptp(each[name].interval(0.95), axis=0)[-1] for each in (singly, predictions)]
            for name in truth
        ]
        for name, clock in truth.items():
            np.testing.assert_allclose(
                [predictions[name].mjd, operational[name].mjd[-96:]], [clock.mjd] * 2, rtol=1e-12
            )
            lower, upper = predictions[name].interval(0.95)
            covered.append((lower <= clock.x) & (clock.x <= upper))
        ours.append(np.array([predictions[name].x - clock.x for name, clock in truth.items()]))
        theirs.append(np.array([operational[name].x[-96:] - clock.x for name, clock in truth.items()]))
    ratio = _rms(ours) / _rms(theirs)
    measured = f"{ratio:.3f} ({_rms(ours) * 1e9:.2f} ns against {_rms(theirs) * 1e9:.2f} ns)"
    yield Figure("RMS error over the IGS prediction's", measured, "at most 0.75", ratio <= 0.75)
    without = [_rms(ours[:k] + ours[k + 1 :]) / _rms(theirs[:k] + theirs[k + 1 :]) for k in range(len(ours))]
    yield Figure("Its standard error", f"{np.std(without) * np.sqrt(len(ours) - 1):.3f}")
    own, other = _by_satellite(ours), _by_satellite(theirs)
    yield Figure(
        "The ratio for each satellite, averaged geometrically", f"{np.exp(np.log(own / other).mean()):.3f}"
    )
    yield Figure(
        "The two noisiest clocks' share of our squared error",
        f"{np.sort(own**2)[-2:].sum() / (own @ own):.0%}",
    )
    yield Figure("95% intervals cover, with the change of reference left in", f"{np.mean(covered):.1%}")
    error, width = _rms(alone) / _rms(ours), np.divide(*np.mean(widths, axis=0))
    what = "One satellite alone over the group forecast: RMS error, and mean width at a day"
    yield Figure(
        what, f"{error:.2f}, {width:.2f}", "within 1.3 times", max(error, width, 1 / error, 1 / width) <= 1.3
    )
