"""Intervals on simulated clocks

Records of 300 readings with white PM and white FM, and with random-walk or flicker FM taking over at the number of
samples named, drawn from their exact covariance with a random offset and rate. Uneven intervals are uniform from 0.2 to
1.8 times the mean. `predict` and `trend` run with default settings, on 1000 records for each row. The forecast is for a
tenth of the span ahead, and its RMS error is divided by that of the predictor that knows the true model.
A coverage from 1000 records has a standard error of 0.7%.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from benchmarks.harness import Figure
from benchmarks.simulated import MIXTURES, score

RECORDS = 1000


def run(data: Path | None) -> Iterator[Figure]:
    cases = [(name, uneven) for name in MIXTURES for uneven in (False, True)]
    scores = Parallel(n_jobs=-1)(
        delayed(score)(MIXTURES[name], uneven, [[2026, case, k] for k in range(RECORDS)])
        for case, (name, uneven) in enumerate(cases)
    )
    covers, ratios = [], []
    for (name, uneven), rows in zip(cases, scores, strict=True):
        (phase, drift), (ours, known) = rows[:, :2].mean(axis=0), np.sqrt(np.mean(rows[:, 2:] ** 2, axis=0))
        most = 0.97 if name in ("random walk at 3", "random walk at 10") else 1
        covers.append(phase)
        ratios.append(ours / known)
        yield Figure(
            f"{name.capitalize()}, {'uneven' if uneven else 'even'}: phase covers, drift covers, error ratio",
            f"{phase:.1%}, {drift:.1%}, {ratios[-1]:.3f}",
            f"92% or more, {'92 to 97%' if most < 1 else '92% or more'}, at most 1.2",
            phase >= 0.92 and 0.92 <= drift <= most and ratios[-1] <= 1.2,
        )
    yield Figure(
        "95% phase intervals cover, pooled",
        f"{np.mean(covers):.1%}",
        "93 to 97%",
        0.93 <= np.mean(covers) <= 0.97,
    )
    yield Figure("Error ratio, on average", f"{np.mean(ratios):.3f}", "at most 1.1", np.mean(ratios) <= 1.1)
