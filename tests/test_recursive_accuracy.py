"""Small, seeded versions of the recursive benchmarks."""

import numpy as np
import pytest

from benchmarks import recursive_reference, recursive_routes
from benchmarks.suites import recursive_accuracy as accuracy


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
