"""Small, seeded versions of the recursive benchmarks."""

import numpy as np
import pytest
from scipy.signal import lfilter

import clockest as ce
from benchmarks.suites import recursive_accuracy as accuracy
from tests.oracles import recursive_reference, recursive_routes


def test_reference_values():
    wrong = [
        (what, float(value), text)
        for what, found, printed in recursive_reference.cases()
        for value, text in zip(found, printed.split(), strict=True)
        if not recursive_reference.agrees(value, text)
    ]
    assert wrong == []


@pytest.mark.parametrize("name", recursive_routes.ROUTES)
def test_independent_route(name):
    assert recursive_routes.worst_disagreement(name, 30) < 1e-8


@pytest.mark.parametrize("rate", [1e-3, 1e-6])
def test_polynomials_are_followed(rate):
    assert accuracy.polynomial_error(rate, 90_000 if rate < 1e-5 else 20_000) < 1e-9


@pytest.mark.parametrize("rate", [0.7, 0.1, 1e-5])
def test_start_is_never_noisier_than_the_input(rate):
    for design in accuracy.filters(rate):
        assert accuracy.start_variance(design, 60) <= 1 + 1e-12, design.name


def test_gains_do_not_depend_on_units():
    assert accuracy.unit_difference() < 1e-9


def test_update_is_apply():
    assert accuracy.update_difference(2000) < 1e-12


@pytest.mark.parametrize("name", accuracy.NOISES)
def test_spectrum_is_unbiased(name):
    ratios, held = accuracy.spectrum_ratios(accuracy.NOISES[name], runs=8, count=20_000, octaves=3)
    assert np.abs(ratios - 1).max() < 0.1
    assert held > 0.8


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("signal", [None, ([2, 1], [2, -1.6, 0.9])])
@pytest.mark.parametrize("noise", [([1], [1]), ([1, 0.3, 0.1], [1, -0.5])])
def test_a_coloured_wiener_design_solves_the_normal_equations(order, signal, noise):
    impulses = np.eye(300)
    u, n = 0.3 * lfilter(*(signal or ([1], [1])), impulses, axis=0), lfilter(*noise, impulses, axis=0)
    for _ in range(order):
        u = u.cumsum(axis=0)
    wanted = u[-1] if order == 1 else (u[-1] - u[-2]) / 5
    best = np.linalg.lstsq(np.hstack([u, n])[:-2].T, np.append(wanted, np.zeros(300)))[0][::-1]
    design = ce.recursive.wiener(order, 0.3, 5, order - 1, lead=2, signal=signal, noise=noise)
    np.testing.assert_allclose(design.weights(40), best[:40], rtol=0, atol=1e-8 * np.abs(best).max())


@pytest.mark.parametrize(("method", "zeros"), [("interpolation", 1), ("least_squares", 0)])
@pytest.mark.parametrize("seed", range(3))
def test_a_measured_spectrum_feeds_the_papers_fits(method, zeros, seed):
    noise = ce.GaussMarkovFM(1e-24, tau=10) + ce.WhiteFM(4e-24 * zeros)
    measured = ce.recursive.spectrum(noise.simulate(np.arange(30_000.0), rng=seed))
    found = ce.recursive.fit_spectrum(measured, poles=1, zeros=zeros, method=method)
    assert found == ce.recursive.fit_spectrum(measured.frequency, measured.density, 1, zeros, method=method)
    np.testing.assert_allclose(found.psd([3e-3, 0.02]), noise.psd([3e-3, 0.02]), rtol=0.35)
