"""A simulated time scale with links

The clock has white FM of 0.3 ns in a day, and a random walk. A bulletin gives it for every fifth day, until 30 days ago.
A daily link, which ends 5 days ago, has a bias, 0.4 ns of white noise and 0.7 ns of wander over 15 days. A recalibration
is of 3 to 20 ns, and a late one comes after the bulletin's end. Coverage is of the bulletin's value for today, with
default options. Pure noise is white, of 0.1 ns to 1 µs. The dense calculation has two links and a given model. Steering
is monthly for two years, with the bulletin 15 days old and the link published weekly. Times are CPU times of a forecast,
beside that from a daily record of the same clock with as many readings as all the records together.
"""

import time
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import clockest as ce
from benchmarks.harness import Figure
from benchmarks.link_cases import CLOCK, DAY, FAULTS, TODAY, case, link_of, steered_offsets
from tests.oracles.links_dense import worst_difference

RUNS = 200


def _coverage(fault: str, first_seed: int, runs: int) -> Iterator[Figure]:
    rows = []
    for seed in range(first_seed, first_seed + runs):
        _, bulletin, link, today = case(seed, fault)
        ahead = ce.predict(ce.combine(bulletin, link), at=TODAY * DAY)
        lower, upper = ahead.interval()
        steps = [
            any(event.kind == "phase_step" for event in events)
            for events in (ahead.fit.links["link"].events, ahead.events)
        ]
        rows.append([lower[0] <= today <= upper[0], steps[0] and not steps[1], steps[1]])
    covered, to_link, to_clock = np.mean(rows, axis=0)
    bar = ("92 to 98%", 0.92 <= covered <= 0.98) if fault in FAULTS else ()
    yield Figure(f"A link with {fault}: 95% intervals cover, in {runs} runs", f"{covered:.1%}", *bar)
    if "recalibration" in fault:
        measured = f"{to_link:.1%}, {to_clock:.1%}"
        yield Figure(
            "That step is listed as the link's, and as the clock's",
            measured,
            "at most 1% the clock's",
            to_clock <= 0.01,
        )


def _harmless(fault: str, runs: int = 60) -> Figure:
    changes, warned = [], 0
    for seed in range(runs):
        _, bulletin, link, _ = case(seed, fault)
        alone = ce.predict(bulletin, at=TODAY * DAY)
        with warnings.catch_warnings(record=True, action="always") as caught:
            both = ce.predict(ce.combine(bulletin, link), at=TODAY * DAY)
        changes.append(abs(both.x[0] - alone.x[0]) / alone.std[0])
        warned += any("left out" in str(each.message) for each in caught or ())
    what, measured = (
        f"A link with {fault}: the largest change, in errors; warnings",
        f"{max(changes):.2g}; {warned} of {runs}",
    )
    return Figure(what, measured, "0.1; all", max(changes) < 0.1 and warned == runs)


def _cpu_time(clock: ce.Record) -> float:
    start = time.process_time()
    ce.predict(clock, "5d").interval()
    return time.process_time() - start


def _speed(links: int, runs: int = 20) -> Figure:
    times = []
    for seed in range(runs + 1):
        (truth, bulletin, link, _), rng = case(seed), np.random.default_rng([seed, 1])
        second = link_of(truth, rng, name="second").between(link.t[0], link.t[-1])
        records = [bulletin, link, second][: 1 + links]
        single = link_of(CLOCK.simulate(np.arange(sum(map(len, records))) * DAY, rng), rng)
        times.append([_cpu_time(ce.combine(*records)), _cpu_time(single)])
    combined, alone = np.sum(times[1:], axis=0)
    what = f"{1 + links} records: time over that of one with as many readings"
    return Figure(
        what, f"{combined / alone:.1f} ({combined / runs * 1e3:.0f} ms)", "3", combined <= 3 * alone
    )


def run(data: Path | None) -> Iterator[Figure]:
    with warnings.catch_warnings(action="ignore", category=ce.ClockestWarning):
        worst = max(worst_difference(seed) for seed in range(10))
        yield Figure(
            "Largest difference from a dense calculation, in errors", f"{worst:.1e}", "1e-6", worst <= 1e-6
        )
        yield from (_speed(links) for links in (1, 2))
        for k, fault in enumerate(FAULTS):
            yield from _coverage(fault, k * RUNS, RUNS)
        yield from _coverage("a late recalibration", len(FAULTS) * RUNS, RUNS // 2)
        yield from map(_harmless, ("pure noise", "the wrong sign"))
        linked, alone = (
            np.sqrt(np.mean([steered_offsets(seed, with_link) ** 2 for seed in range(8)])) * 1e9
            for with_link in (True, False)
        )
    yield Figure(
        "RMS offset of monthly steering: with the link, and without",
        f"{linked:.2f} ns, {alone:.2f} ns",
        "lower",
        linked < alone,
    )
