"""Invariant estimators: accuracy.

The reference is Greenhall's bordered system solved by mpmath at 80 digits. Each random problem mixes one to four of
eleven kinds of noise, up to random-run FM, in SI units. Its 70 readings are at MJD epochs, evenly spaced or 1 to 20
days apart. It asks for a trend, or for a phase after, between or before the readings, at any order that the noise allows.
The default uses Levinson's recursion only on longer records, so that is also run by name on the even ones. The same
problems are posed again at order 4. `PowerLaw` and `Spectral` are each tried at eight such sets of times for each exponent.
"""

import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.harness import Figure
from tests.oracles.invariant_reference import (
    Case,
    errors,
    exponent_errors,
    matches,
    of_order_4,
    published,
    random_case,
)

PROBLEMS = 40


def _errors(case: Case) -> list[tuple[float, float]]:
    exact = case.exact()
    with warnings.catch_warnings(action="ignore"):
        even = np.ptp(np.diff(case.t)) < 1
        return [
            errors(case.solve(name), *exact) for name in ("auto", "levinson" if even else "auto", "bordered")
        ]


def run(data: Path | None) -> Iterator[Figure]:
    agree = [matches(value, printed) for _, value, printed in published()]
    what = "Reference values for the paper's and the talk's examples, matched to their printed digits"
    yield Figure(what, f"{sum(agree)} of {len(agree)}", "all", all(agree))

    default, levinson, bordered = np.max([_errors(random_case(seed, 70)) for seed in range(PROBLEMS)], axis=0)
    fourth = np.max([_errors(of_order_4(seed, 70))[:2] for seed in range(PROBLEMS)], axis=(0, 1))
    for name, (weights, mse) in (
        (f"Default solver, {PROBLEMS} problems", default),
        ("Levinson solver", levinson),
        ("Order 4, both solvers", fourth),
    ):
        yield Figure(f"{name}: worst weight, over the largest", f"{weights:.1e}", "1e-6", weights <= 1e-6)
        yield Figure(f"{name}: worst error variance, relative", f"{mse:.1e}", "1e-8", mse <= 1e-8)
    yield Figure("Bordered solver in double precision: worst weight, over the largest", f"{bordered[0]:.1e}")
    for what, alphas in (
        ("the closed-form terms, exponents 0 to -4", range(0, -5, -1)),
        (
            "mpmath, nine exponents from 0.7 to -4.5",
            (0.7, -0.5, -0.999, -1.001, -1.5, -2.3, -2.9, -3.5, -4.5),
        ),
    ):
        worst = np.max([exponent_errors(alpha, seed, 70) for alpha in alphas for seed in range(8)], axis=0)
        for name, error in zip(("PowerLaw", "Spectral"), worst, strict=True):
            yield Figure(f"{name} beside {what}: worst error variance", f"{error:.1e}", "1e-6", error <= 1e-6)
