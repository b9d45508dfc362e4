"""The solvers against 80-digit arithmetic, against each other on long records, and against what must not matter."""

import tracemalloc

import numpy as np
import pytest

import clockest as ce
from tests.oracles.invariant_reference import (
    Case,
    errors,
    exponent_errors,
    matches,
    of_order_4,
    published,
    random_case,
)

FLICKER = ce.WhitePM(1e-20) + ce.WhiteFM(1e-22) + ce.FlickerFM(1e-26)
MARKOV = ce.WhitePM(1e-20) + ce.WhiteFM(1e-22) + ce.RandomWalkFM(1e-30)


def assert_agree(found, weights, mse):
    in_weights, in_mse = errors(found, weights, mse)
    assert in_weights < 1e-6 and in_mse < 1e-8


def stable_solvers(case):
    even, markov = np.ptp(np.diff(case.t)) < 1e-3, all(term._markov for term in case.model.terms)
    return ["dense"] + ["levinson"] * bool(even) + ["banded"] * markov


def test_the_published_examples_match_to_their_printed_digits():
    assert [row for row in published() if not matches(*row[1:])] == []


@pytest.mark.parametrize("seed", range(32))
def test_every_stable_solver_matches_mpmath(seed):
    case = random_case(seed, 24)
    exact = case.exact()
    for solver in ["auto", *stable_solvers(case)]:
        assert_agree(case.solve(solver), *exact)
    about = {"order": case.order} if case.target is None else {"target": case.target}
    judged = ce.invariant.mean_square_error(case.model, case.t, exact[0], **about)
    np.testing.assert_allclose(judged, exact[1], rtol=1e-8)


@pytest.mark.parametrize("seed", [0, 14, 20, 90, 120, 134])
def test_the_solvers_agree_on_long_records(seed):
    case = random_case(seed, 600)
    dense, *others = (case.solve(solver) for solver in stable_solvers(case))
    assert others
    for found in others:
        assert_agree(found, dense.weights, dense.mse)


@pytest.mark.filterwarnings(
    "ignore:The dense solver"
)  # this is the edge at which its own check starts to doubt
@pytest.mark.parametrize("noise", [ce.RandomRunFM(1e-30), ce.FlickerWalkFM(1e-28)])
@pytest.mark.parametrize("target", [-5.0, 500.0, 1020.0, None])
def test_two_clusters_of_readings_far_apart(noise, target):
    case = Case(noise, np.r_[0.0:8, 1000.0:1008], target, 3)
    assert_agree(case.solve(), *case.exact())


def test_the_dense_solver_warns_where_clusters_are_too_far_apart():
    case = Case(ce.FlickerWalkFM(1e-28), np.r_[0.0:8, 1e5 : 1e5 + 8], 1e5 + 27, 3)
    with pytest.warns(ce.ClockestWarning, match="dense solver lost its digits"):
        assert errors(case.solve(), *case.exact())[0] > 1e-6


@pytest.mark.parametrize("order", range(4))
def test_the_fewest_readings_give_the_interpolating_polynomial(order):
    model, t = ce.GaussMarkovPM(1e-18, tau=5), np.array([1.0, 3, 5, 7])
    for case in (Case(model, t[: max(order, 1)], 9.0, order), Case(model, t[: order + 1], None, order)):
        R = model.gacv(np.subtract.outer(*[np.append(case.t, 9.0)] * 2))
        for solver in ["dense", "levinson", "banded", "bordered"] + ["polynomial"] * (order > 0):
            found = case.solve(solver)
            c = np.append(found.weights, -1.0 * (case.target is not None))
            np.testing.assert_allclose(found.mse, c @ R @ c, rtol=1e-10)
            np.testing.assert_allclose(found.weights, case.solve("dense").weights, rtol=1e-10)


@pytest.mark.parametrize(("model", "count"), [(FLICKER, 50), (FLICKER, 400), (MARKOV, 400)])
def test_many_targets_are_each_solved_as_if_alone(model, count):
    t, targets = np.arange(count) * 0.1, [77.0, -3, 0.25, 77, 0.2, 4.61]
    together = ce.predictor(model, t, targets, 3)
    for row, mse, target in zip(together.weights, together.mse, targets, strict=True):
        alone = ce.predictor(model, t, target, 3)
        np.testing.assert_allclose(
            [*row, mse * 1e18], [*alone.weights, alone.mse * 1e18], rtol=1e-8, atol=1e-9
        )
    assert together.mse[4] == 0 and together.weights[4, 2] == 1


@pytest.mark.parametrize("scale", [0.1, 1 / 3, 432000])
def test_units_and_origin_do_not_matter(scale):
    def solve(size, origin, unit):
        model = ce.WhitePM(unit**2) + ce.WhiteFM(unit**2 / size) + ce.FlickerFM(1e-3 * (unit / size) ** 2)
        return ce.predictor(model, (origin + np.arange(300)) * size, (origin + 330) * size)

    plain, scaled = solve(1, 0, 1), solve(scale, 12_000, 1e-12)
    assert_agree(scaled, plain.weights, plain.mse * 1e-24)


def test_levinson_hands_over_to_the_dense_solver_when_it_cannot_converge():
    case = Case(ce.WhitePM(1) + ce.FlickerWalkFM(1e-30), np.arange(3000.0), 3300.0, 3)
    found, plain = case.solve(), ce.invariant.least_squares_weights(case.t, 2, case.target)
    assert found.solver == "dense"
    assert_agree(found, plain, 1 + plain @ plain)


@pytest.mark.parametrize(("model", "jitter", "solver"), [(FLICKER, 0, "levinson"), (MARKOV, 0.4, "banded")])
def test_memory_is_linear(model, jitter, solver):
    peaks = []
    for count in (300, 8_000, 24_000):  # the first call compiles
        t = np.arange(count) + np.random.default_rng(0).uniform(0, jitter, count)
        tracemalloc.start()
        found = ce.predictor(model, t, count + 100)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert found.solver == solver and peaks[2] < 3.6 * peaks[1] and peaks[2] < 1000 * count
    np.testing.assert_allclose(
        ce.invariant.mean_square_error(model, t, found.weights, count + 100), found.mse, rtol=1e-8
    )


@pytest.mark.parametrize("integrations", range(3))
@pytest.mark.parametrize("target", [-2.0, 3.3, 15.0, None])
def test_a_term_that_the_solvers_know_only_by_its_views(integrations, target):
    noise = ce.recursive.RationalNoise(1.0, (1.0, 2.0), (1.0, 0.4, 4.0), integrations)
    case = Case(noise, np.arange(12.0), target, 2)
    direct = case.solve("bordered")
    for solver in ("banded", "levinson", "dense"):
        assert_agree(case.solve(solver), direct.weights, direct.mse)


@pytest.mark.parametrize("seed", range(8))
def test_order_4(seed):
    case = of_order_4(seed, 16)
    weights, mse = errors(case.solve(), *case.exact())
    assert weights < 1e-6 and mse < 1e-8


@pytest.mark.parametrize("alpha", [0.7, 0, -1, -1 - 1e-6, -1.5, -2, -3, -3.5, -4, -4.5, -5.5])
def test_any_exponent(alpha):
    assert np.max([exponent_errors(alpha, seed, 14) for seed in (0, 3, 5, 7)]) < 1e-6
