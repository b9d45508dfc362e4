"""Stability: coverage for the totals, Theo1, the parabolic deviation and MTIE.

Four mixtures of noise are each simulated 40 times, as 1000 readings, and again with a gap of 100 and eight single readings
missing. Every record is fitted with the default candidates. Its 95% intervals, at four or five averaging times, are checked
against the root mean square of the same statistic over 600 further records. For MTIE and the RMS time-interval error, the
model's 95% range is checked against the record's own value.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.harness import Figure
from tests.oracles.stability_reference import LONG_TERM, MIXTURES, long_term_coverage

RECORDS, FURTHER = 40, 600


def run(data: Path | None) -> Iterator[Figure]:
    held = [
        [
            long_term_coverage(model, gaps, 10 * k + gaps, RECORDS, FURTHER)
            for k, model in enumerate(MIXTURES.values())
        ]
        for gaps in (False, True)
    ]
    for name in LONG_TERM:
        whole, broken = (np.concatenate([each[name].ravel() for each in case]).mean() for case in held)
        met = min(whole, broken) >= 0.92 and max(whole, broken) <= 0.98
        yield Figure(f"`{name}`, without and with gaps", f"{whole:.1%} and {broken:.1%}", "92 to 98%", met)
