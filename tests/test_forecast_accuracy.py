"""Small seeded versions of the forecast benchmarks."""

import numpy as np
import pytest
from statsmodels.tsa.statespace.structural import UnobservedComponents

import clockest as ce
from benchmarks.simulated import MIXTURES, TAU0, score
from benchmarks.suites.forecast_speed import MARKOV, likelihood_gain
from benchmarks.suites.forecast_time_scales import origins


def test_intervals_cover_and_errors_are_near_the_best():
    cases = [
        (model, k % 2 == 1, [[5, k, seed] for seed in range(16)]) for k, model in enumerate(MIXTURES.values())
    ]
    rows = [score(*case) for case in cases]
    assert np.mean([each[:, :2] for each in rows], axis=(0, 1)).min() > 0.88
    assert np.mean([np.sqrt(np.mean(each[:, 2] ** 2) / np.mean(each[:, 3] ** 2)) for each in rows]) < 1.2


@pytest.mark.parametrize("name", ["random walk at 3", "no random walk"])
def test_likelihood_is_no_worse_than_statsmodels(name):
    clock = MIXTURES[name].simulate(np.arange(7000) * TAU0, rng=0)
    theirs = UnobservedComponents(clock.x * 1e9, "local linear trend").fit(disp=0).params
    assert -1e-6 < likelihood_gain(clock, ce.fit(clock, MARKOV, drift=False).model, np.asarray(theirs)) < 5


def test_a_steered_clock_beats_holding_the_last_value():
    model = ce.WhitePM(1e-19) + ce.GaussMarkovPM(1e-17, tau=5 * TAU0)
    result = ce.backtest(
        model.simulate(np.arange(1500) * TAU0, rng=0), 10 * TAU0, origins=60, history=200 * TAU0
    )
    assert result.error[-1] < 0.9 * result.rules["hold"][-1]
    assert result.coverage[-1] > 0.85


def test_the_interval_follows_a_falling_noise_level():
    steps = np.random.default_rng(0).normal(size=240) * np.where(np.arange(240) < 150, 1e-7, 1e-9)
    lower, upper = ce.predict(ce.Record(np.arange(240), steps.cumsum()), 1).interval(0.5)
    assert 0.5e-9 < (upper - lower)[0] < 4e-9


def test_a_reading_with_a_large_uncertainty_counts_for_little():
    clock = (ce.WhitePM(1e-18) + ce.WhiteFM(1e-19)).simulate(np.arange(200), rng=0)
    x, uncertainty = clock.x.copy(), np.full(200, 1e-9)
    x[-3:], uncertainty[-3:] = x[-3:] + 3e-8, 3e-8
    clean, weighted = ce.predict(clock, 5), ce.predict(ce.Record(clock.t, x, uncertainty=uncertainty), 5)
    assert abs(weighted.x[-1] - clean.x[-1]) < 2e-9


def test_a_gap_in_frequency_data_hides_the_phase_step():
    y = 1e-9 + 1e-12 * np.random.default_rng(0).normal(size=200)
    y[90:110] = np.nan
    clock = ce.Record.from_frequency(y)
    moved = ce.Record(clock.t, clock.x + 1e-3 * (clock.t >= 110), breaks=clock.breaks)
    a, b = (ce.trend(each, 1, model=ce.WhiteFM(2e-24)) for each in (clock, moved))
    np.testing.assert_allclose(
        [a.value, b.value, a.std], [np.nanmean(y), np.nanmean(y), 1e-12 / 180**0.5], rtol=1e-6
    )


def test_a_backtest_cannot_look_ahead():
    clock = ce.example("utc")
    changed = ce.Record(clock.t, clock.x + 1e-6 * (np.arange(len(clock)) > 300))
    a, b = (ce.backtest(each, "50d", origins=6) for each in (clock, changed))
    before = a.origins < clock.t[290]
    assert before.sum() >= 3
    np.testing.assert_array_equal(a.errors[before], b.errors[before])


def test_a_real_time_scale_beats_holding_the_last_value(real_data):
    cases = list(origins(ce.read(real_data / "utc_k" / "NTSC.csv")))
    errors = np.abs([[ce.predict(past, "50d").x[-1] - truth, past.x[-1] - truth] for past, truth in cases])
    assert errors[:, 0].mean() < errors[:, 1].mean()


@pytest.mark.parametrize("phase, frequency", [(0.4, 0), (0, 1e-6), (1e-3, -1e-7)])
@pytest.mark.parametrize("place", [200, 375])
def test_a_huge_past_step_does_not_spoil_the_forecast(phase, frequency, place):
    model, t = ce.WhitePM(1e-18) + ce.WhiteFM(2e-20), 100.0 * np.arange(411)
    x = model.simulate(t, rng=0).x + phase * (t > t[place]) + frequency * np.maximum(t - t[place], 0)
    p = ce.predict(ce.Record(t[:401], x[:401]), 1000)
    assert abs(p.x[-1] - x[-1]) < 3 * p.std[-1] < 6e-8


def test_a_steered_clock_takes_a_declared_frequency_step():
    clock = ce.example("utc")
    for place in (200, 350):
        p = ce.predict(clock, "50d", events=[ce.Event("frequency_step", clock.t[place])])
        assert 1e-9 < p.std[-1] < 2e-8


def test_a_wild_past_does_not_widen_the_forecast_of_a_clock_that_has_calmed_down():
    t = np.arange(2000) * 86400.0
    calm = ce.WhitePM(1e-18) + ce.WhiteFM(1e-23)
    wild = np.cumsum(np.random.default_rng(1).normal(0, 1e-7, len(t)) * (t < t[1200]))
    clock = ce.Record(t, calm.simulate(t, rng=0, frequency=2e-13).x + wild)
    lower, upper = ce.predict(clock, "50d").interval(0.95)
    known = ce.predict(clock.take(slice(1200, None)), "50d", model=calm)
    assert 0.5 < (upper - lower)[-1] / (3.92 * known.std[-1]) < 3


def test_a_free_clock_that_starts_from_zero_is_not_taken_for_a_steered_one():
    clocks = [ce.WhiteFM(1e-22).simulate(300.0 * np.arange(300), rng=seed) for seed in range(40)]
    assert sum(ce.predict(clock, 9000).description.startswith("free-running") for clock in clocks) >= 27
