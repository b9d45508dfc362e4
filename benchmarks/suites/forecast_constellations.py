"""Forecasts of four constellations

GFZ's multi-GNSS clocks of 15 to 21 April 2018, thinned to 15 min, for the 67 GPS, GLONASS, Galileo and BeiDou satellites
that have no gap. `predict_ensemble` predicts 96 epochs from all the readings before day 4, 4.5, 5, 5.5 and 6. Each
constellation's median error is removed at each epoch, and the score is the geometric mean of the satellites' RMS. The peer
is the best in hindsight, for each constellation, of four least-squares rules that pass through the last reading: a line
over a day; and, with two orbital harmonics, a line over two days and a parabola over two and over four. The same epochs are
also predicted from the 30 s readings. Plain intervals are scored from those, after the three midnights among the origins,
so a constellation's coverage rests on only three steps of its datum. The masers are nine stations of the IGS final product
of that week, at 5 min, after the same midnights. The periods to offer, and the rule for a datum's drift, were chosen on
this week and on the GPS days of July 2018.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import clockest as ce
from benchmarks.harness import Figure
from benchmarks.satellite_cases import DAY, ORBITS, Scores, percentages, typical_rms

NEEDS_DATA = True

SYSTEMS = {"G": "GPS", "R": "GLONASS", "E": "Galileo", "C": "BeiDou"}
MASERS = ["BRUX", "PIE1", "HERS", "PTBB", "NIST", "NRC1", "ALGO", "YELL", "WSRT"]
ORIGINS, EPOCHS = DAY * np.array([4, 4.5, 5, 5.5, 6]), 900.0 * np.arange(96)
AFTER_MIDNIGHT = np.array([300.0, 3600, 21600])
RULES = [(1, 1, 0), (2, 1, 2), (2, 2, 2), (4, 2, 2)]  # days, degree, harmonics


def _by_rule(clock: ce.Record, origin: float, days: int, degree: int, harmonics: int) -> np.ndarray:
    """The rule's errors."""
    period = ORBITS.get(clock.name[0], 46393 if clock.name in ("C11", "C12", "C14") else 86164)
    seen = clock.between(origin - days * DAY, origin + EPOCHS[-1])
    t, x, known = seen.t - origin, seen.x - seen.x[0], seen.t < origin
    waves = [wave(2 * np.pi * k * t / period) for k in range(1, harmonics + 1) for wave in (np.cos, np.sin)]
    design = np.column_stack([np.vander(t / DAY, degree + 1), *waves])
    misses = design @ np.linalg.lstsq(design[known], x[known])[0] - x
    return misses[~known] - misses[known][-1]


def _best_rule(clocks: list[ce.Record]) -> float:
    tables = np.array(
        [[[_by_rule(c, origin, *rule) for c in clocks] for origin in ORIGINS] for rule in RULES]
    )
    return min(typical_rms(list(errors)) for errors in tables - np.median(tables, axis=2, keepdims=True))


def _scored(group: ce.Ensemble, ahead: np.ndarray) -> Scores:
    scores = Scores()
    for origin in ORIGINS:
        scores.add(group, origin, ahead)
    return scores


def _coverage(what: str, covered: np.ndarray) -> Figure:
    shares = np.mean(covered, axis=0)
    return Figure(what, percentages(shares), "at least 85%", bool(shares.min() >= 0.85))


def _masers(data: Path) -> Iterator[Figure]:
    masers = ce.read_ensemble(sorted((data / "gnss_week").glob("igs*")), clock=MASERS)
    together, alone = [], []
    for origin in ORIGINS[::2]:
        past, times = masers.between(end=origin - 1), origin + AFTER_MIDNIGHT
        for name, of_group in ce.predict_ensemble(past, at=times).items():
            truth = np.interp(times, masers[name].t, masers[name].x)
            for covered, prediction in ((together, of_group), (alone, ce.predict(past[name], at=times))):
                lower, upper = prediction.interval(0.95)
                covered.append((lower <= truth) & (truth <= upper))
    yield _coverage(
        "Masers: plain 95% intervals cover, 5 min, 1 h and 6 h after midnight", np.array(together)
    )
    yield _coverage("The same, with each maser predicted alone", np.array(alone))


def run(data: Path) -> Iterator[Figure]:
    week = ce.read_ensemble(
        sorted((data / "gnss_week").glob("gbm*")), clock=[f"{letter}??" for letter in SYSTEMS]
    )
    week = week.select(*(name for name, clock in week.items() if len(clock) == 7 * 2880))
    thinned = ce.Ensemble({name: clock.take(clock.t % 900 == 0) for name, clock in week.items()})
    coarse, fine = _scored(thinned, EPOCHS), _scored(week, np.append(EPOCHS, AFTER_MIDNIGHT))

    ours = np.array([typical_rms(coarse.errors[letter]) for letter in SYSTEMS])
    rules = np.array(
        [_best_rule([c for name, c in thinned.items() if name[0] == letter]) for letter in SYSTEMS]
    )
    for system, own, rule in zip(SYSTEMS.values(), ours, rules, strict=True):
        yield Figure(f"{system}: RMS, and the best rule's", f"{own * 1e9:.2f} ns, {rule * 1e9:.2f} ns")
    mean, worst = np.mean(ours / rules), np.max(ours / rules)
    what = "Error over the best rule in hindsight: mean over the systems, and the worst"
    yield Figure(
        what, f"{mean:.3f}, {worst:.3f}", "at most 0.97 and 1.05", bool(mean <= 0.97 and worst <= 1.05)
    )

    ratios = [typical_rms([table[:, :96] for table in fine.errors[letter]]) for letter in SYSTEMS] / ours
    measured = f"{ratios.mean():.3f} ({', '.join(f'{ratio:.2f}' for ratio in ratios)})"
    what = "Error from 30 s readings over that from 15 min: mean, and each system"
    yield Figure(what, measured, "at most 1.05", bool(ratios.mean() <= 1.05))

    for letter, system in SYSTEMS.items():
        what = f"{system}: plain 95% intervals cover, 5 min, 1 h and 6 h after midnight"
        yield _coverage(what, np.array(fine.plain[letter])[:, 96:])
    yield from _masers(data)

    leads = [3, 23, 95]  # 1, 6 and 24 h after the last reading
    for letter, system in SYSTEMS.items():
        yield _coverage(
            f"{system}: relative 95% intervals cover, at 1, 6 and 24 h",
            np.array(coarse.relative[letter])[:, leads],
        )
    pooled = np.vstack(list(coarse.relative.values()))[:, leads].mean(axis=0)
    what = "Relative 95% intervals cover, pooled, at 1, 6 and 24 h"
    yield Figure(what, percentages(pooled), "90 to 98%", bool(pooled.min() >= 0.9 and pooled.max() <= 0.98))
    reach = ", ".join(f"{np.median(coarse.reach[letter], axis=0)[-1] * 1e9:.1f}" for letter in SYSTEMS)
    yield Figure("Their median half-width at a day, for each system", f"{reach} ns")
