"""Every term's covariance, spectrum, state-space form and simulation describe the same noise."""

import numpy as np
import pytest
from scipy import integrate

import clockest as ce
from clockest.noise.stationary import Steered

TERMS = [
    ce.WhitePM(1e-19),
    ce.FlickerPM(1e-20, width=2.0),
    ce.WhiteFM(1e-22),
    ce.FlickerFM(1e-29),
    ce.RandomWalkFM(1e-36),
    ce.FlickerWalkFM(1e-42),
    ce.RandomRunFM(1e-48),
    *(ce.FractionalBrownian(1e-22, delta) for delta in (0.51, 0.75, 0.99, 1, 1.01, 1.25, 1.49)),
    ce.GaussMarkovPM(1e-18, tau=40.0),
    ce.GaussMarkovFM(1e-26, tau=40.0),
    ce.Periodic(1e-18, period=50.0, tau=200.0),
    Steered(1e-18, tau=40.0, sigma=15.0),
]
each_term = pytest.mark.parametrize("term", TERMS, ids=repr)


def deviation_and_weights(term):
    """The Allan deviation, or the Hadamard deviation where that is infinite."""
    if term.degree < 3:
        return term.adev, np.array([1, -2, 1]) / np.sqrt(2)
    return term.hdev, np.array([1, -3, 3, -1]) / np.sqrt(6)


def deviation_of_system(system, F, Q, tau, weights):
    row, variance = np.zeros(system.size), system.reading_variance * weights @ weights
    for weight in weights[:0:-1]:
        row = row + weight * system.observation
        variance += row @ Q @ row
        row = row @ F
    row = row + weights[0] * system.observation
    return np.sqrt(variance + row @ system.initial @ row) / tau


@each_term
@pytest.mark.parametrize("shortest, longest", [(1, 10), (2, 2e3), (0.01, 300), (30, 4e5), (0.1, 1e7)])
def test_state_space_keeps_the_deviation(term, shortest, longest):
    system, taus = term.state_space(shortest, longest), np.geomspace(shortest, longest, 100)
    exact, weights = deviation_and_weights(term)
    found = [
        deviation_of_system(system, *each, weights) for each in zip(*system.matrices(taus), taus, strict=True)
    ]
    np.testing.assert_allclose(found, exact(taus), rtol=1e-5 if term._markov else 0.01)


@pytest.mark.parametrize("term", [t for t in TERMS if getattr(t, "delta", 1) > 0.8], ids=repr)
def test_spectrum_gives_the_hadamard_deviation(term):
    tau, top = 7.0, 0.5 if term.kind == "white_pm" else 100.0
    f = np.concatenate([np.geomspace(1e-8, 1e-3, 2000, endpoint=False), np.arange(1e-3, top + 1e-9, 5e-4)])
    gain = 8 * np.sin(np.pi * f * tau) ** 6 / (3 * (np.pi * f * tau) ** 2)
    variance = integrate.trapezoid(term.psd(f, tau0=1.0) * gain, f)
    np.testing.assert_allclose(np.sqrt(variance), term.hdev(tau), rtol=1e-3)


@each_term
def test_simulation_at_uneven_times_has_the_deviation(term):
    rng = np.random.default_rng(0)
    t = (10.0 * np.arange(3000)[:, None] + [0, 3, 4.5] * np.where(rng.random((3000, 1)) < 0.5, 1, 2)).ravel()
    x = term.simulate(t, rng).x[::3]
    np.testing.assert_allclose(np.sqrt(np.mean(np.diff(x, 3) ** 2) / 6) / 10, term.hdev(10.0), rtol=0.08)


@each_term
def test_views_are_proportional_to_the_level(term):
    triple = term.with_level(3 * term.level)
    np.testing.assert_allclose(triple.gacv([0, 9]), 3 * term.gacv([0, 9]), rtol=1e-12)
    noises = [each.state_space(1, 100).matrices(5.0)[1].diagonal() for each in (triple, term)]
    np.testing.assert_allclose(noises[0], 3 * noises[1], rtol=1e-9)


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: ce.WhiteFM(float("nan")), "finite"),
        (lambda: ce.GaussMarkovPM(1e-18, tau=0), "tau must be positive"),
        (lambda: ce.FractionalBrownian(1e-22, 2), "between 1/2 and 3/2"),
        (lambda: ce.WhitePM(1e-19).psd(0.1), "tau0"),
        (lambda: ce.WhiteFM(1e-22).adev(0), "tau must be positive"),
        (lambda: ce.RandomRunFM(1e-48).adev(1), "hdev"),
        (lambda: ce.FlickerFM(1e-29).state_space(), "shortest"),
        (lambda: ce.WhiteFM(1e-22).simulate([0, 0]), "must increase"),
        (lambda: ce.example("nothing"), "utc"),
    ],
)
def test_bad_input_names_its_remedy(call, words):
    with pytest.raises(ce.ClockestError, match=words):
        call()


def test_averaging_times_and_lags_may_have_units():
    term = ce.WhiteFM(2e-22)
    taus = [100, "100 s", np.timedelta64(100, "s")]
    np.testing.assert_allclose([term.adev(taus), term.hdev(taus)], 1e-12, rtol=1e-12)
    np.testing.assert_allclose(term.gacv("-1min"), -3e-21, rtol=1e-12)


def test_a_model_is_a_collection_of_its_terms():
    white, walk = ce.WhiteFM(1e-22), ce.RandomWalkFM(1e-36)
    assert list(white + walk) == [white, walk]
    assert "white_fm" in white + walk and walk in white + walk and "flicker_fm" not in white + walk
    assert len({white, ce.NoiseModel(white)}) == 1


def test_a_single_precision_exponent_is_widened():
    narrow, wide = (ce.FractionalBrownian(1e-22, delta) for delta in (np.float32(1.25), 1.25))
    np.testing.assert_allclose(narrow.gacv(300), wide.gacv(300), rtol=1e-14)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ce.WhiteFM(1e-22).simulate(1000), "must list the times"),
        (lambda: ce.WhiteFM(1e-22).simulate([0, 1], rng=-1), "rng must be"),
        (lambda: ce.Periodic(1e-18, "12h", tau=0), "tau must be positive"),
        (lambda: ce.NoiseModel(1e-22), "at least one term"),
    ],
)
def test_a_bad_argument_is_named(call, message):
    with pytest.raises(ce.ClockestError, match=message):
        call()
