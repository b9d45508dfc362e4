"""The clock behind the readings: simulated

A month of hourly frequency readings is up for 5, 20 and 80% of the time: daily, at both ends, on the first days, or in
random runs of six hours. Its noise is white FM, alone or with flicker or random-walk FM. With the model given, the
month's mean frequency is set beside a dense calculation. With it fitted, each of the 36 cases is run 20 times.

An oscillator is read every 10 s for 8 hours through 1 µs of white jitter, and fitted with no options. Its true error is
then followed through the holdover time to 1.5 µs, in 300 runs. Three clocks are read through a receiver with white and
two Gauss-Markov noises, 10 times each, and the receiver's noise is fitted from a record of its own. Averaging times are
octaves up to a twentieth of the span. The paths are 20,000 draws from the forecast of each example, and the trackers
follow each example.
"""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

import clockest as ce
from benchmarks import posterior_cases as cases
from benchmarks.harness import Figure


def _dead_time(each: Parallel) -> Iterator[Figure]:
    months = list(product(cases.NOISES, cases.PATTERNS, cases.UP_TIMES))
    worst = max(cases.mean_beside_dense(*month) for month in months)
    yield Figure(
        "Mean frequency with dead time, beside dense algebra: worst",
        f"{worst:.2%} of the error",
        "1%",
        worst <= 0.01,
    )
    runs = each(
        delayed(cases.mean_is_covered)(*month, 20 * k + run)
        for k, month in enumerate(months)
        for run in range(20)
    )
    for noise, covered in zip(
        cases.NOISES, np.reshape(runs, (len(cases.NOISES), -1)).mean(axis=1), strict=True
    ):
        yield Figure(
            f"The same with {noise} fitted: 95% intervals cover",
            f"{covered:.1%}",
            "at least 90%",
            covered >= 0.9,
        )


def _behind_the_measurement(each: Parallel) -> Iterator[Figure]:
    times, *passed = np.transpose(each(delayed(cases.holdover_behind_jitter)(seed) for seed in range(300)))
    true = ce.holdover(cases.OSCILLATOR, cases.LIMIT).time
    yield Figure(
        "Holdover behind jitter: median; and with a perfect reference",
        f"{np.median(times) / 60:.0f} min; {true / 60:.0f} min",
    )
    for when, share in zip(
        ("at that time", "before the time `throughout`"), np.mean(passed, axis=1), strict=True
    ):
        yield Figure(f"Runs that passed the limit {when}", f"{share:.1%}", "3 to 8%", 0.03 <= share <= 0.08)
    runs = each(
        delayed(cases.deviation_behind_receiver)(clock, seed) for clock in cases.CLOCKS for seed in range(10)
    )
    ratios, limits = map(np.concatenate, zip(*runs, strict=True))
    worst, within = np.exp(np.abs(np.log(ratios))).max(), np.mean(np.abs(np.log(ratios)) < np.log(1.5))
    yield Figure(
        "Allan deviation above a receiver's floor: within a factor 1.5, and the worst",
        f"{within:.1%}, {worst:.2f}",
        "1.5",
        worst <= 1.5,
    )
    yield Figure(
        "Upper limits below the floor that hold",
        f"{np.mean(limits >= 1):.1%}",
        "95%",
        np.mean(limits >= 1) >= 0.95,
    )


def run(data: Path | None) -> Iterator[Figure]:
    each, clocks = Parallel(n_jobs=-1), [ce.example(name) for name in ("utc", "ocxo")]
    yield from _dead_time(each)
    worst = max(map(cases.smooth_beside_weights, range(40)))
    yield Figure(
        "`smooth` beside Greenhall's weights: worst", f"{worst:.0e} of the error", "1e-6", worst <= 1e-6
    )
    yield from _behind_the_measurement(each)
    shares = np.hstack([cases.shares_inside(ce.predict(clock, 50 * clock.tau0), 20_000) for clock in clocks])
    for level, own in zip((0.5, 0.95), shares, strict=True):
        is_chance = np.abs(own - level).max() < 4 * np.sqrt(level * (1 - level) / 20_000)
        yield Figure(
            f"Paths inside the {level:.0%} interval",
            f"{own.min():.1%} to {own.max():.1%}",
            "sampling error",
            is_chance,
        )
    worst = max(
        cases.tracker_beside_its_forecast(clock.take(slice(1003)), polled)
        for clock in clocks
        for polled in (False, True)
    )
    yield Figure(
        "A tracker's phase, frequency and drift beside its forecast's",
        f"{worst:.0e} of the error",
        "the same",
        worst < 0.01,
    )
