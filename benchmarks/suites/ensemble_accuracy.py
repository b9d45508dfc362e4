"""Ensembles: the likelihood and the time scale.

The likelihood is checked on the simulated experiment of Tryon and Jones, with its missing readings, against one dense
covariance matrix built from the generalized autocovariance. Each time scale fits its own noise levels, and is judged
against simulated true time by its Allan variance, drift included, pooled over 10 runs. The ratio is to the best
member at each of ten averaging times from one step to a tenth of the record. The long run is given its models, and
is compared with SciPy's solution of the Riccati equation.
"""

import numpy as np

import clockest as ce
from benchmarks import ensemble_cases as cases
from benchmarks.harness import Figure


def _likelihood():
    group, gaps, slopes = ce.example("caesium"), [], []
    for drift, method in (("none", "reml"), ("constant", "reml"), ("constant", "ml")):
        fit = ce.fit_ensemble(group, drift, method=method)
        models = [clock.model for clock in fit.clocks.values()]
        dense = cases.dense_deviance(group, models, 1e-18 / 12, 2 + (drift != "none"), method == "reml")
        gaps.append(abs(fit.deviance / dense - 1))
        slopes.append(cases.gradient_error(fit))
    yield Figure("Likelihood beside the dense one, relative", f"{max(gaps):.0e}", "1e-8", max(gaps) < 1e-8)
    yield Figure(
        "Gradient beside finite differences, relative", f"{max(slopes):.0e}", "1e-5", max(slopes) < 1e-5
    )


def _reference():
    truth = cases.papers_clocks(0)
    first, *others = (ce.fit_ensemble(cases.read(truth, name), "constant").to_pandas() for name in truth)
    worst = max(((other.value - first.value) / first["std"]).abs().max() for other in others)
    what = "Largest change of an estimate with each of seven references, in standard errors"
    yield Figure(what, f"{worst:.0e}", "the same (under 0.01)", worst < 0.01)


def _scales(runs=10):
    for label, simulate, most in (
        ("the paper's seven clocks", cases.papers_clocks, 1.0),
        ("three masers and four caesium clocks", cases.masers_and_caesiums, 1.0),
        ("seven alike clocks", cases.alike_clocks, 0.6),
    ):
        ratios = cases.stability_ratios([simulate(seed) for seed in range(runs)])
        measured = f"{ratios[0]:.2f} at one step, {ratios[-1]:.2f} at a tenth, at most {np.max(ratios):.2f}"
        yield Figure(f"Scale over best member, {label}", measured, f"at most {most:g}", ratios.max() <= most)


def run(data):
    yield from _likelihood()
    yield from _reference()
    yield from _scales()
    variance, error = cases.long_run(1_000_000)
    what = "A million epochs of three clocks"
    yield Figure(
        f"{what}: innovations' variance in the last 1%",
        f"{variance:.3f}",
        "0.95 to 1.05",
        abs(variance - 1) < 0.05,
    )
    yield Figure(f"{what}: covariance beside Riccati's, relative", f"{error:.0e}", "1e-8", error < 1e-8)
