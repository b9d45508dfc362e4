"""Stability: speed.

Octave-spaced deviations of the 556,990 caesium readings, with no intervals, timed warm beside AllanTools in the same run.
The slower statistics are compared on the first few readings, and then timed alone on the whole record. The growth with
length is timed on simulated white FM. A frequency offset is MTIE's worst case, since no window can then be passed over.
"""

import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import allantools
import numpy as np

import clockest as ce
from benchmarks.harness import Figure, best_time
from tests.oracles.stability_reference import counter_record

NEEDS_DATA = True


def run(data: Path) -> Iterator[Figure]:
    record = counter_record(data, "cs5071a")
    for name in ("oadev", "mdev", "hdev", "ohdev"):
        ours = best_time(partial(ce.stability, record, name), 15)
        theirs = best_time(partial(getattr(allantools, name), record.x, rate=1, taus="octave"), 7)
        measured = f"{theirs / ours:.1f} times as fast ({ours * 1e3:.1f} ms, {theirs * 1e3:.1f} ms)"
        yield Figure(f"`{name}`, beside AllanTools", measured, "3 times", theirs >= 3 * ours)
    yield from beside_allantools(record)
    yield from growth()
    for name in ("theo1", "mtotdev"):
        yield whole_record(record, name)


def whole_record(record: ce.Record, name: str) -> Figure:
    reports = [time.perf_counter()]
    ce.stability(record, name, progress=lambda *_: reports.append(time.perf_counter()))
    waits = np.diff([*reports, time.perf_counter()])
    measured = f"{waits.sum():.0f} s, with progress at least every {waits.max():.1f} s"
    return Figure(f"`{name}` of all 556,990 readings", measured, "finishes, with progress", len(reports) > 2)


def beside_allantools(record: ce.Record) -> Iterator[Figure]:
    for name, count, bar in (("mtie", 100_000, 30), ("theo1", 2000, 200), ("mtotdev", 1000, 200)):
        part = record.take(slice(count))
        ours = best_time(partial(ce.stability, part, name), 15)
        theirs = best_time(partial(getattr(allantools, name), part.x, rate=1, taus="octave"), 1, warm=False)
        measured = f"{theirs / ours:.0f} times as fast ({ours * 1e3:.1f} ms, {theirs:.2f} s)"
        yield Figure(
            f"`{name}` of {count:,}, beside AllanTools", measured, f"{bar} times", theirs >= bar * ours
        )


def growth() -> Iterator[Figure]:
    for name, frequency in (("mtie", 0), ("mtie", 1e-8), ("totdev", 0)):
        long = ce.WhiteFM(2e-22).simulate(np.arange(1_000_000), rng=0, frequency=frequency)
        case = ", with a frequency offset" if frequency else ""
        few, many = (
            best_time(partial(ce.stability, part, name), 25) for part in (long.take(slice(100_000)), long)
        )
        measured = f"{many / few:.1f} times the time ({many * 1e3:.1f} ms, {few * 1e3:.1f} ms)"
        yield Figure(
            f"`{name}` of a million readings, beside 100,000{case}", measured, "13 times", many <= 13 * few
        )
