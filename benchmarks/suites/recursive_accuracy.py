"""Recursive estimators: accuracy.

Reference values are those in `tests/oracles/recursive_reference.py`. Each family is compared with an independent route on
200 random designs, with sampling periods from 1 ms to a day. Polynomials run for three million samples, and their error is
relative to the largest true value. The start-up variance is exact: it is the sum of the squared weights at each of the
first 300 samples, for designs whose steady noise gain is under 1.
Spectra are the mean of 200 simulated records of 32768 samples, at six time constants from 10 to 320
samples, and the noise type is not given.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed
from numpy.polynomial import Polynomial

import clockest as ce
from benchmarks.harness import Figure
from clockest.base.errors import Floats
from clockest.recursive import Estimator, continuous_wiener, fading_memory, from_model, steady_kalman, wiener
from tests.oracles import recursive_reference, recursive_routes

NOISES = {
    "white PM": ce.WhitePM(1e-20),
    "flicker PM": ce.FlickerPM(1e-20, width=30.0),
    "white FM": ce.WhiteFM(1e-22),
    "flicker FM": ce.FlickerFM(1e-26),
    "random-walk FM": ce.RandomWalkFM(1e-32),
    "white PM, white FM and random-walk FM": ce.WhitePM(2e-19) + ce.WhiteFM(1e-22) + ce.RandomWalkFM(3e-31),
}


def filters(rate: float) -> list[Estimator]:
    """Every family, with no derivative and no lead, forgetting about `rate` a sample."""
    designs = [fading_memory(degree, 1 - rate) for degree in range(4)]
    designs += [
        design(m, rate**m) for design in (wiener, steady_kalman, continuous_wiener) for m in (1, 2, 3)
    ]
    designs += [design(1, rate**2, pole=rate) for design in (steady_kalman, continuous_wiener)]
    designs += [
        continuous_wiener(m, (rate / 3) ** m, hold=hold) for m in (2, 3) for hold in ("newest", "previous")
    ]
    designs += [fading_memory(1, 1 - rate / 7, noise=([1, 0.3], [1, -0.5]))]
    return [*designs, from_model(ce.WhitePM(1.0) + ce.WhiteFM(rate**2) + ce.RandomWalkFM(rate**6))]


def polynomial_error(rate: float, count: int) -> float:
    """The worst relative error, once the samples determine the polynomial."""
    t, worst = 30.0 * np.arange(count), 0.0
    designs = [
        fading_memory(r, 1 - rate, 30, nu, lead) for r in range(3) for nu in range(r + 1) for lead in (0, 7.5)
    ]
    designs += [fading_memory(2, 1 - rate, 30, noise=([1, 0.3], [1, -0.5]))]
    designs += [
        design(3, (rate / step) ** 3, 30, lead=2) for design, step in ((wiener, 1), (steady_kalman, 30))
    ]
    for w in [*designs, continuous_wiener(2, (rate / 30) ** 2, 30, lead=2)]:
        signal = Polynomial((np.array([1e-3, 2e-3, -4e-3]) / t[-1] ** np.arange(3))[: w.degree + 1])
        truth = signal.deriv(w.derivative)(t + 30 * w.lead)
        # A derivative from the first few samples is limited by the rounding of the samples themselves.
        first = count // 100 if w.derivative else w.degree
        worst = max(worst, np.abs(w.apply(signal(t)) - truth)[first:].max() / np.abs(truth).max())
    return worst


def start_variance(design: Estimator, count: int) -> float:
    """The greatest variance of any of the first outputs, for white noise of variance 1."""
    return float(sum(design.apply(impulse) ** 2 for impulse in np.eye(count)).max())


def unit_difference() -> float:
    """The greatest relative change of any gain when phase, or time, is counted in picoseconds."""

    def gains(phase: float, time: float) -> Floats:
        white_pm, white_fm = ce.WhitePM(1e-24 * phase**2), ce.WhiteFM(1e-28 * phase**2 / time)
        flicker, walk = ce.FlickerFM(1e-31 * (phase / time) ** 2), ce.RandomWalkFM(1e-36 * phase**2 / time**3)
        tau0, ratio = 1800 * time, (1e-21 * phase / time**2) / (1e-12 * phase)
        designs = [from_model(white_pm + white_fm + walk, tau0), from_model(white_pm + flicker + walk, tau0)]
        designs += [design(2, ratio, tau0) for design in (steady_kalman, continuous_wiener)]
        designs += [wiener(2, ratio * tau0**2, tau0), fading_memory(2, 0.99, tau0)]
        return np.concatenate([w.gain[: w.degree + 1] for w in designs])

    return max(np.abs(gains(*units) / gains(1, 1) - 1).max() for units in ((1e12, 1), (1e12, 1e12)))


def update_difference(count: int) -> float:
    """The greatest difference between `update` and `apply`, relative to the largest estimate."""
    rng, worst = np.random.default_rng(0), 0.0
    x = 1e-3 + 1e-9 * np.cumsum(rng.normal(size=count))
    x[1:][rng.random(count - 1) < 0.05] = np.nan
    rates = [design(3, 1e-3, derivative=1, lead=4) for design in (wiener, steady_kalman, continuous_wiener)]
    for w in [fading_memory(2, 0.99, derivative=2), fading_memory(noise=([1], [1, -0.5])), *rates]:
        at_once = w.apply(x)
        worst = max(worst, np.abs([w.update(sample) for sample in x] - at_once).max() / np.abs(at_once).max())
    return worst


def spectrum_ratios(model: ce.NoiseModel, runs: int, count: int, octaves: int) -> tuple[Floats, float]:
    """The mean estimate over the truth at each time constant, and how often a 95% interval held the truth."""
    time_constants, t = 300.0 * 2 ** np.arange(octaves), 30.0 * np.arange(count)
    found = [ce.recursive.spectrum(model.simulate(t, rng=seed), time_constants) for seed in range(runs)]
    truth = model.psd(found[0].frequency, tau0=30)
    held = [(lower <= truth) & (truth <= upper) for lower, upper in (each.interval() for each in found)]
    return np.mean([each.density for each in found], axis=0) / truth, float(np.mean(held))


def run(data: Path | None) -> Iterator[Figure]:
    checks = [
        recursive_reference.agrees(value, text)
        for _, found, printed in recursive_reference.cases()
        for value, text in zip(found, printed.split(), strict=True)
    ]
    yield Figure(
        "Reference values matched to their printed digits",
        f"{sum(checks)} of {len(checks)}",
        "all",
        all(checks),
    )
    for name in recursive_routes.ROUTES:
        worst = recursive_routes.worst_disagreement(name, 200)
        yield Figure(name, f"{worst:.1e}", "1e-8", worst < 1e-8)
    worst = max(polynomial_error(rate, 3_000_000) for rate in (1e-4, 1e-6))
    yield Figure("Error on polynomials, with 1 − θ of 1e-4 and 1e-6", f"{worst:.1e}", "1e-9", worst < 1e-9)
    worst = max(start_variance(w, 300) for rate in (0.7, 0.1, 0.02, 1e-5) for w in filters(rate))
    yield Figure(
        "Greatest start-up variance over the input's", f"{worst:.12f}", "at most 1", worst <= 1 + 1e-12
    )
    worst = unit_difference()
    yield Figure("Change in the gains from seconds to picoseconds", f"{worst:.1e}", "1e-9", worst < 1e-9)
    worst = update_difference(120_000)
    yield Figure("`update` beside `apply`", f"{worst:.1e}", "1e-12", worst < 1e-12)
    spectra = Parallel(n_jobs=-1)(delayed(spectrum_ratios)(model, 200, 32768, 6) for model in NOISES.values())
    for name, (ratios, held) in zip(NOISES, spectra, strict=True):
        measured = f"{ratios.min():.3f} to {ratios.max():.3f}; 95% intervals held {held:.1%}"
        yield Figure(
            f"Mean spectrum over the truth, {name}", measured, "0.9 to 1.1", np.abs(ratios - 1).max() < 0.1
        )
