"""Ensembles: a time scale that continues.

The clocks are the seven of Tryon and Jones, simulated and read daily. A scale starts with 100 days and fits its own noise.
It is extended through a saved file a day at a time, in one go, and by `clockest ensemble --state` in processes that are
killed at ever later moments until one finishes. One clock joins and one leaves on the way. For the changes to a clock,
the scale is compared with that of the same clocks left alone, over 1, 5 and 30 days from the change, in units of
that clock's own noise over that time: √2 τ times its Allan deviation. The clock has about a quarter of the weight.
A refit's step is the scale's second difference against true time, centred on the refit, in units of its RMS elsewhere.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import clockest as ce
from benchmarks import scale_cases as cases
from benchmarks.ensemble_cases import DAY, papers_clocks, read
from benchmarks.harness import Figure

RUNS = 20


def _killed_until_done(command: list[str]) -> int:
    kills = 0
    while True:
        try:
            subprocess.run(command, timeout=0.5 * 1.3**kills, check=True, capture_output=True)
        except subprocess.TimeoutExpired:  # the child has had SIGKILL
            kills += 1
        else:
            return kills


def _sameness(folder: Path):
    truth, days = papers_clocks(0, 260), np.arange(260)
    group = read(truth | {"324": truth["324"].take(days >= 120), "8": truth["8"].take(days < 180)})
    first = ce.timescale(group.between(None, 99 * DAY), drift=True)
    for name in ("daily", "killed"):
        first.save(folder / name)
    before, unchanged = cases.published(first), True
    for day in range(100, 260):
        ce.read_timescale(folder / "daily").extend(group.between((day - 2) * DAY, day * DAY)).save(
            folder / "daily"
        )
        now = cases.published(ce.read_timescale(folder / "daily"))
        unchanged &= np.array_equal(now[: len(before), :, :day], before, equal_nan=True)
        before = now
    yield Figure(
        "The past, after each of 160 daily extensions",
        "unchanged" if unchanged else "changed",
        "unchanged to the last bit",
        unchanged,
    )
    ce.write(group, readings := folder / "readings.csv")
    kills = _killed_until_done(
        [sys.executable, "-m", "clockest", "ensemble", str(readings), "--state", str(folder / "killed")]
    )
    for what, scale in (
        ("in one go", first.extend(group)),
        (f"after {kills} kills", ce.read_timescale(folder / "killed")),
    ):
        same = np.array_equal(cases.published(scale), before, equal_nan=True)
        yield Figure(
            f"Extended {what}, beside day by day",
            "the same to the last bit" if same else "different",
            "the same",
            same,
        )


def _changes():
    runs = [cases.disturbances(seed) for seed in range(RUNS)]
    for change in runs[0]:
        moved = np.array([each[change] for each in runs])
        rms = np.sqrt(np.mean(moved**2, axis=0))
        measured = f"RMS {', '.join(f'{each:.2f}' for each in rms)}; at most {moved.max():.2f} in {RUNS} runs"
        yield Figure(f"A clock {change}: the scale moves", measured, "below 1", moved.max() < 1)


def _refits():
    steps, variances, refit = [], 0.0, 199  # the epoch at which the first 100 readings have doubled
    for seed in range(RUNS):
        truth = papers_clocks(seed, 390)
        error = cases.continued_error(truth)
        x = np.array([error, *(clock.x for clock in truth.values())])
        bends = {lag: x[:, 2 * lag :] - 2 * x[:, lag:-lag] + x[:, : -2 * lag] for lag in (1, 5, 30)}
        steps.append([each[0, refit - lag] / np.sqrt(np.mean(each[0] ** 2)) for lag, each in bends.items()])
        variances = variances + np.array([np.mean(each**2, axis=1) for each in bends.values()])
    rms, ratio = (
        np.sqrt(np.mean(np.square(steps), axis=0)),
        np.sqrt(variances[:, 0] / variances[:, 1:].min(axis=1)),
    )
    yield Figure(
        "A refit's step at 1, 5 and 30 days, RMS", ", ".join(f"{each:.2f}" for each in rms), "1 means none"
    )
    yield Figure(
        "Extended scale over best member, at those times", ", ".join(f"{each:.2f}" for each in ratio)
    )


def run(data):
    with tempfile.TemporaryDirectory() as folder:
        yield from _sameness(Path(folder))
    yield from _changes()
    yield from _refits()
