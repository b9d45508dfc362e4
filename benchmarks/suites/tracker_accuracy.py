"""The live tracker: accuracy.

With a model: 2000 unevenly spaced readings, and forecasts 1 to 1000 s ahead, beside `predict`. Without: 200 independent
simulated clocks of each kind, each forecast 1, 10 and 100 readings ahead from reading 2000, beside the true model with
knowledge of whether there is a drift. For each clock, the error and the coverage are averaged exactly over all its possible
futures, whose distribution the true model gives. The ± is the standard error over the clocks. As a check, the last row
counts the one future that each clock really had. At reading 2000 the tracker is just short of learning again, so its noise
levels are at their oldest.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from benchmarks import tracker_cases as cases
from benchmarks.harness import Figure


def _seeds(name: str) -> range:
    first = 200 * list(cases.CLOCKS).index(name)
    return range(first, first + 200)


def _within(coverage: np.ndarray) -> bool:
    return bool(((coverage >= 0.92) & (coverage <= 0.98)).all())


def run(data: Path | None) -> Iterator[Figure]:
    gap = max(
        cases.distance_from_predict(m, drift, 2000, 0)
        for m in cases.MODELS.values()
        for drift in (None, True)
    )
    what = f"With a model, largest gap from predict over {len(cases.MODELS)} models"
    yield Figure(what, f"{gap:.2%} of the standard error", "5%", gap < 0.05)
    held = []
    for name in cases.CLOCKS:
        trials = Parallel(n_jobs=2)(
            delayed(cases.learning_trial)(name, seed, (1, 10, 100)) for seed in _seeds(name)
        )
        ratio, coverage, errors = cases.learning_scores(trials)
        held += [trial[-1] for trial in trials]
        measured, met = ", ".join(f"{each:.3f}" for each in ratio), bool((ratio <= 1.1).all())
        yield Figure(f"Learning {name}: RMS error over the true model's", measured, "1.1", met)
        measured = ", ".join(
            f"{100 * each:.1f} ± {error:.1%}" for each, error in zip(coverage, errors, strict=True)
        )
        yield Figure(f"Learning {name}: coverage of 95% intervals", measured, "92 to 98%", _within(coverage))
    counted = np.mean(held, axis=0)
    measured = ", ".join(f"{each:.1%}" for each in counted)
    yield Figure(
        f"Learning, all {len(held)} clocks: coverage by counting", measured, "92 to 98%", _within(counted)
    )
