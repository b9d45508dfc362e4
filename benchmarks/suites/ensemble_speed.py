"""Ensembles: speed beside statsmodels.

The peer is model II as a statsmodels `MLEModel` (benchmarks/ensemble_peer.py), on the simulated experiment of Tryon and
Jones. It is given its smallest form, with the drifts as parameters, and starting values of the right size. Both sides
give every level and drift with a standard error from the Hessian. Statsmodels' cheaper default, which forms no Hessian,
is timed too. The large groups repeat the paper's clocks, and are timed to every clock's fitted noise model and drift.
The peer neither chooses terms nor looks for jumps, so ours is given the paper's terms and `detect=False`; the default is
timed too. Times are warm, and memory is the peak of a fresh process. The whole command is timed in CPU time, in units of a
process that imports numba and compiles `lambda x: x + 1`.
"""

import os
import subprocess
import sys
import tempfile

import clockest as ce
from benchmarks.ensemble_cases import large_group
from benchmarks.ensemble_peer import fit_with_statsmodels
from benchmarks.harness import Figure, best_time, peak_megabytes
from benchmarks.suites.waiting import UNIT

LARGE_FIT = """
import clockest as ce
from benchmarks.ensemble_cases import large_group
ce.fit_ensemble(large_group(75, 2880), "constant", detect=False).clocks["1"].drift
"""


def _with_errors(group, **options):
    fit = ce.fit_ensemble(group, "constant", **options)
    return [(clock.levels["white_fm"].std, clock.drift.std) for clock in fit.clocks.values()]


def _estimates(group):
    fit = ce.fit_ensemble(group, "constant", detect=False)
    assert fit.converged
    return [(clock.model, clock.drift.value) for clock in fit.clocks.values()]


def _large_time(epochs, missing):
    group = large_group(75, epochs, missing)
    return best_time(lambda: _estimates(group), 1, warm=False)


def _cpu_time(*arguments):
    before = os.times()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return sum(os.times()[2:4]) - sum(before[2:4])


def _command():
    with tempfile.TemporaryDirectory() as folder:
        ce.write(large_group(120, 365), path := f"{folder}/group.csv")
        seconds, unit = _cpu_time("-m", "clockest", "ensemble", path), min(_cpu_time(*UNIT) for _ in range(3))
    measured = f"{seconds / unit:.0f} units ({seconds:.0f} s)"
    return Figure("`ensemble`, 120 clocks of 365 readings", measured, "15 units", seconds <= 15 * unit)


def run(data):
    group = ce.example("caesium")
    ours = best_time(lambda: _with_errors(group, noises=["white_fm", "random_walk_fm"], detect=False), 10)
    peer, cheaper = (
        best_time(lambda kind=kind: fit_with_statsmodels(group, kind), 2) for kind in ("approx", "opg")
    )
    measured = f"{peer / ours:.0f} times as fast ({ours * 1e3:.0f} ms, {peer:.2f} s)"
    yield Figure("Seven clocks with standard errors", measured, "50 times", peer / ours >= 50)
    default = best_time(lambda: _with_errors(group), 3)
    yield Figure(
        "The same, choosing terms and looking for jumps",
        f"{peer / default:.0f} times as fast ({default * 1e3:.0f} ms)",
    )
    yield Figure(
        "The same, beside statsmodels with no Hessian",
        f"{cheaper / ours:.0f} times as fast ({cheaper:.2f} s)",
    )
    yield _command()
    memory = peak_megabytes(LARGE_FIT)
    yield Figure(
        "75 clocks by 2880 epochs, one reading missing: memory", f"{memory:.0f} MB", "2000 MB", memory < 2000
    )
    large = _large_time(2880, 0)
    measured = f"{large / peer:.1f} times ({large:.1f} s)"
    yield Figure(
        "The same: time over statsmodels' for seven clocks", measured, "at most 10", large <= 10 * peer
    )
    short, full = _large_time(720, 0.05), _large_time(2880, 0.05)
    yield Figure("With 5% missing: time", f"{full / peer:.1f} times ({full:.1f} s)")
    measured = f"{full / short:.1f} times"
    yield Figure(
        "With 5% missing: time for 2880 epochs over that for 720",
        measured,
        "linear (under 6)",
        full < 6 * short,
    )
