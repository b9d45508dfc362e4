"""The live tracker: accuracy.

With a model: 2000 unevenly spaced readings, and forecasts 1 to 1000 s ahead, beside `predict`. Without: 50 simulated clocks
of each kind, forecast 1, 10 and 100 readings ahead from reading 2000 and from nine later ones 100 apart, beside a tracker
that has the true model and knows whether there is a drift. Chance alone moves a coverage by about 1 point.
"""

from collections.abc import Iterator
from pathlib import Path

from joblib import Parallel, delayed

from benchmarks import tracker_cases as cases
from benchmarks.harness import Figure


def run(data: Path | None) -> Iterator[Figure]:
    gap = max(
        cases.distance_from_predict(m, drift, 2000, 0)
        for m in cases.MODELS.values()
        for drift in (None, True)
    )
    what = f"With a model, largest gap from predict over {len(cases.MODELS)} models"
    yield Figure(what, f"{gap:.2%} of the standard error", "5%", gap < 0.05)
    for name in cases.CLOCKS:
        trials = Parallel(n_jobs=2)(
            delayed(cases.learning_trial)(name, seed, (1, 10, 100), 10) for seed in range(50)
        )
        ratio, coverage = cases.learning_scores(trials)
        measured = ", ".join(f"{each:.3f}" for each in ratio)
        yield Figure(
            f"Learning {name}: RMS error over the true model's", measured, "1.1", bool((ratio <= 1.1).all())
        )
        measured, met = (
            ", ".join(f"{each:.1%}" for each in coverage),
            ((coverage >= 0.92) & (coverage <= 0.98)).all(),
        )
        yield Figure(f"Learning {name}: coverage of 95% intervals", measured, "92 to 98%", bool(met))
