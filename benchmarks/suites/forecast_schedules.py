"""Steps that keep a schedule, on simulations

Each of 60 simulated products has one constellation of eight satellites, whose datum gets a new phase and rate at every
midnight. In half of them it starts afresh, and in half its steps add up. Each clock also has an orbital swing and a small
step of its own. Four to six days predict the next. Then 200 single masers, read every 5 min for a week, have midnight
steps of 0.2 ns RMS, which either add up or are each day's own offset. Another 200 have up to six steps at random times;
a forecast is changed only if a schedule is found. The real clocks with no schedule are the laboratories' time scales.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import clockest as ce
from benchmarks.harness import Figure
from benchmarks.satellite_cases import DAY, NS, Scores, percentages, product
from clockest.analysis.fitting.fit import make_fit

MASER, T = ce.WhitePM((0.003 * NS) ** 2) + ce.WhiteFM(2e-25), np.arange(7 * 288 + 12) * 300.0


def _products() -> Iterator[Figure]:
    scores = Scores()
    for seed in range(60):
        group = product(seed, "GRE"[seed % 3], each=8, adds_up=seed % 2 == 1)
        scores.add(group, (4 + seed // 20) * DAY, [0, 3600, 21600, 85500])
    for kind, covered in (("plain", scores.plain), ("relative", scores.relative)):
        shares = np.vstack(list(covered.values())).mean(axis=0)
        what = f"Products: {kind} 95% intervals cover, at midnight and 1, 6 and 24 h on"
        yield Figure(what, percentages(shares), "at least 90%", bool(shares.min() >= 0.9))


def _midnight_steps(rng: np.random.Generator) -> Iterator[Figure]:
    for kind, offsets_from in (("add up", np.cumsum), ("are daily offsets", lambda steps: steps / 2**0.5)):
        covered, reach = [], []
        for _ in range(100):
            clock = MASER.simulate(T, rng, epoch="2024-03-01")
            clock = replace(
                clock, x=clock.x + offsets_from(rng.normal(0, 0.2 * NS, 8))[(T // DAY).astype(int)]
            )
            lower, upper = ce.predict(clock.between(end=7 * DAY - 1), at=T[-1:]).interval(0.95)
            covered.append(lower[0] <= clock.x[-1] <= upper[0])
            reach.append((upper[0] - lower[0]) / 2)
        what = f"One clock whose steps {kind}: 95% intervals cover 1 h ahead, and their median half-width"
        measured = f"{np.mean(covered):.0%}, {np.median(reach) / NS:.2f} ns"
        yield Figure(
            what,
            measured,
            "at least 90%; knowing the steps' variance, 0.39 ns",
            bool(np.mean(covered) >= 0.9),
        )


def _changed(clocks: list[ce.Record]) -> int:
    return sum(make_fit(clock)._posterior.expected is not None for clock in clocks)


def run(data: Path | None) -> Iterator[Figure]:
    rng = np.random.default_rng(0)
    yield from _products()
    yield from _midnight_steps(rng)
    clocks = []
    for count in rng.integers(0, 7, 200):
        steps = (rng.uniform(0, T[-1], count) <= T[:, None]) @ rng.normal(0, 0.2 * NS, count)
        clock = MASER.simulate(T, rng, epoch="2024-03-01")
        clocks.append(replace(clock, x=clock.x + steps))
    changed = _changed(clocks)
    yield Figure(
        "Clocks with no schedule whose intervals change", f"{changed} of 200", "at most 1%", changed <= 2
    )
    if data is not None:
        laboratories = [ce.read(path) for path in sorted((data / "utc_k").glob("*.csv"))]
        changed = _changed(laboratories)
        yield Figure(
            "The same, of the laboratories", f"{changed} of {len(laboratories)}", "none", changed == 0
        )
