"""Stability: speed.

Octave-spaced deviations of the 556,990 caesium readings, with no intervals, timed warm beside AllanTools in the same run.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import allantools

import clockest as ce
from benchmarks.harness import Figure, best_time
from benchmarks.stability_reference import counter_record

NEEDS_DATA = True


def run(data: Path) -> Iterator[Figure]:
    record = counter_record(data, "cs5071a")
    for name in ("oadev", "mdev", "hdev", "ohdev"):
        ours = best_time(partial(ce.stability, record, name), 15)
        theirs = best_time(partial(getattr(allantools, name), record.x, rate=1, taus="octave"), 7)
        measured = f"{theirs / ours:.1f} times as fast ({ours * 1e3:.1f} ms, {theirs * 1e3:.1f} ms)"
        yield Figure(f"`{name}`, beside AllanTools", measured, "3 times", theirs >= 3 * ours)
