"""Ensembles: Table 1 of Tryon and Jones, and the size of the tests.

Each of 1000 seeded runs simulates the paper's experiment from its Table 1 (seven clocks, 333 days, readings to 1 ns,
two days and three readings missing) and fits model II with the defaults. The wander test is made on those runs, and
the drift test on as many without drifts. The paper prints no standard error for the drift of clock 8.
"""

import numpy as np
from joblib import Parallel, delayed

import clockest as ce
from benchmarks.ensemble_cases import DAY, DRIFT_UNIT
from benchmarks.harness import Figure
from clockest.noise.examples import TRYON_JONES, tryon_jones, tryon_jones_model

PRINTED_WHITE_STD = np.array([0.32, 0.56, 0.45, 0.25, 0.22, 0.25, 0.43])
PRINTED_DRIFT_STD = np.array([0.038, 0.061, 0.081, 0.070, 0.046, 0.072])


def _covers(estimate, truth):
    low, high = estimate.interval()
    return low <= truth <= high


def one_run(seed):
    """For each clock: white FM over the truth, the two standard errors, the two coverages; and the four p-values."""
    fit, rows = ce.fit_ensemble(tryon_jones(seed), "constant"), []
    for name, clock in fit.clocks.items():
        white, truth = clock.levels["white_fm"], tryon_jones_model(name)["white_fm"].level
        sigma_std = np.sqrt(white.value * DAY / 2) * 1e9 * white.std / (2 * white.value)
        covered = _covers(white, truth), _covers(clock.drift, TRYON_JONES[name][2] * DRIFT_UNIT)
        rows.append([white.value / truth, sigma_std, clock.drift.std / DRIFT_UNIT, *covered])
    tests = ce.fit_ensemble(tryon_jones(10**6 + seed, drifting=False), "none").drift_test, fit.wander_test
    return rows, [(test.p_value, test.plain_p_value) for test in tests]


def _within(what, ratios, reach):
    measured = f"{ratios.min():.3f} to {ratios.max():.3f}"
    return Figure(what, measured, f"{1 - reach:g} to {1 + reach:g}", np.abs(ratios - 1).max() <= reach)


def run(data, runs=1000, jobs=2):
    rows, p_values = map(
        np.array, zip(*Parallel(jobs)(delayed(one_run)(seed) for seed in range(runs)), strict=True)
    )
    mean, median, rejected = rows.mean(axis=0).T, np.median(rows, axis=0).T, (p_values < 0.05).mean(axis=0)
    yield _within("Mean white FM level over the truth, by clock", mean[0], 0.05)
    yield _within("Median standard error of white FM over that printed", median[1] / PRINTED_WHITE_STD, 0.25)
    yield _within("Median standard error of drift over that printed", median[2, :6] / PRINTED_DRIFT_STD, 0.25)
    for what, covered in (("white FM", mean[3].mean()), ("drift", mean[4].mean())):
        yield Figure(
            f"95% intervals for {what} cover", f"{covered:.1%}", "93 to 97%", 0.93 <= covered <= 0.97
        )
    (drift, plain_drift), (wander, plain_wander) = rejected
    yield Figure("Drift test at 5% rejects a true null", f"{drift:.1%}", "3 to 8%", 0.03 <= drift <= 0.08)
    yield Figure("Wander test at 5% rejects a true null", f"{wander:.1%}", "at most 8%", wander <= 0.08)
    yield Figure("The same two with the paper's plain χ²", f"{plain_drift:.1%} and {plain_wander:.1%}")
