"""Invariant estimators: accuracy.

The reference is Greenhall's bordered system solved by mpmath at 80 digits. Each random problem mixes one to four of
eleven kinds of noise, up to random-run FM, in SI units. Its 70 readings are at MJD epochs, evenly spaced or 1 to 20
days apart. It asks for a trend, or for a phase after, between or before the readings, at any order that the noise allows.
The default uses Levinson's recursion only on longer records, so that is also run by name on the even ones.
"""

import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from benchmarks.harness import Figure
from benchmarks.invariant_reference import errors, matches, published, random_case

PROBLEMS = 40


def _errors(seed: int) -> list[tuple[float, float]]:
    case = random_case(seed, 70)
    exact = case.exact()
    with warnings.catch_warnings(action="ignore"):
        return [
            errors(case.solve(name), *exact)
            for name in ("auto", "auto" if seed % 2 else "levinson", "bordered")
        ]


def run(data: Path | None) -> Iterator[Figure]:
    agree = [matches(value, printed) for _, value, printed in published()]
    what = "Reference values for the paper's and the talk's examples, matched to their printed digits"
    yield Figure(what, f"{sum(agree)} of {len(agree)}", "all", all(agree))

    default, levinson, bordered = np.max(
        Parallel(2)(delayed(_errors)(seed) for seed in range(PROBLEMS)), axis=0
    )
    for name, (weights, mse) in (
        (f"Default solver, {PROBLEMS} problems", default),
        ("Levinson solver", levinson),
    ):
        yield Figure(f"{name}: worst weight, over the largest", f"{weights:.1e}", "1e-6", weights <= 1e-6)
        yield Figure(f"{name}: worst error variance, relative", f"{mse:.1e}", "1e-8", mse <= 1e-8)
    yield Figure("Bordered solver in double precision: worst weight, over the largest", f"{bordered[0]:.1e}")
