"""The live tracker against the batch methods, and through the faults of real feeds."""

import tracemalloc

import numpy as np
import pytest

import clockest as ce
from benchmarks import tracker_cases as cases
from benchmarks.tracker_cases import MARKOV

EITHER = pytest.mark.parametrize("model", [MARKOV, None], ids=["given", "learnt"])
TIMES = np.arange(900.0)
CLEAN = MARKOV.simulate(TIMES, rng=5, frequency=1e-9)


def tracked(model, x, t=TIMES, **options):
    tracker = ce.Tracker(model, **options)
    return tracker, [update.status for update in tracker.extend(ce.Record(t, x))]


def events(statuses):
    return [(k, status) for k, status in enumerate(statuses) if status not in ("ok", "starting")]


@pytest.mark.parametrize("name", [name for name in cases.MODELS if name != "flicker PM"])
@pytest.mark.parametrize("drift", [None, True])
def test_with_a_model_it_is_predict(name, drift):
    assert cases.distance_from_predict(cases.MODELS[name], drift, 300, seed=0) < 0.05


def test_a_long_first_gap_does_not_spoil_flicker():
    model, t = cases.MODELS["flicker FM"], np.append(-5000.0, TIMES)
    clock = model.simulate(t, rng=0)
    live, batch = tracked(model, clock.x, t)[0].predict(50), ce.predict(clock, 50, model=model)
    np.testing.assert_array_equal(live.t, batch.t)
    assert (np.abs([live.x - batch.x, live.std - batch.std]) < 0.05 * batch.std).all()


def test_drift_is_the_best_estimate_and_a_fit_brings_its_own():
    clock = MARKOV.simulate(TIMES, rng=0, drift=1e-12)
    best, drift = ce.trend_estimator(MARKOV, TIMES, order=2), tracked(MARKOV, clock.x, drift=True)[0].drift
    np.testing.assert_allclose([drift.value, drift.std], [best.weights @ clock.x, best.mse**0.5], rtol=1e-6)
    assert tracked(ce.fit(clock), clock.x)[0].drift.value == pytest.approx(1e-12, rel=0.1, abs=0)
    assert tracked(MARKOV, CLEAN.x)[0].drift.std == tracked(None, CLEAN.x, drift=False)[0].drift.std == 0


def test_without_a_model_it_learns():
    trials = [cases.learning_trial("the same, drifting", seed, (1, 10)) for seed in range(6)]
    ratio, coverage, _ = cases.learning_scores(trials)
    assert (ratio < 1.1).all() and ((coverage > 0.92) & (coverage < 0.98)).all()


def test_learning_is_blind_to_units_and_origin():
    plain, scaled = tracked(None, CLEAN.x)[0], tracked(None, CLEAN.x * 1e3 + 0.5, TIMES * 60 + 1.7e9)[0]
    assert scaled.holdover(1e-5) == pytest.approx(60 * plain.holdover(1e-8), rel=0.02)


@EITHER
def test_an_outlier_is_flagged_and_moves_nothing(model):
    (small, statuses), (huge, _) = (tracked(model, CLEAN.x + size * (TIMES == 500)) for size in (2e-9, -1.0))
    assert events(statuses) == [(500, "outlier")] and small.to_dict() == huge.to_dict()
    without = tracked(model, np.where(TIMES == 500, np.nan, CLEAN.x))[0]
    assert abs(small.frequency.value - without.frequency.value) < 0.2 * without.frequency.std


@EITHER
@pytest.mark.parametrize("size", [3e-9, -1.0])
def test_a_phase_step_costs_no_holdover(model, size):
    (stepped, statuses), (clean, _) = tracked(model, CLEAN.x + size * (TIMES >= 880)), tracked(model, CLEAN.x)
    assert events(statuses) == [(880, "outlier"), (881, "outlier"), (882, "phase_step")]
    assert abs(stepped.phase.value - size - clean.phase.value) < clean.phase.std
    assert stepped.holdover(1e-8) == pytest.approx(clean.holdover(1e-8), rel=0.1)


@EITHER
@pytest.mark.parametrize("size", [1e-10, 2e-10, 1e-9, -1e-6])
def test_it_recovers_from_a_frequency_step(model, size):
    stepped, statuses = tracked(model, CLEAN.x + size * np.maximum(TIMES - 600.4, 0))
    assert events(statuses)[-1][1] == "frequency_step" and events(statuses)[-1][0] < 660
    error = stepped.frequency.value - size - tracked(model, CLEAN.x)[0].frequency.value
    assert abs(error) < 3 * stepped.frequency.std < 3e-11


@pytest.mark.parametrize(
    ("model", "size"), [(cases.CLOCKS["white FM"][0], 2.5e-11), (MARKOV, 3e-10), (MARKOV, 1.6e-10)]
)
def test_a_small_frequency_step_is_flagged_once_and_by_its_name(model, size):
    for seed in range(5):
        x = model.simulate(TIMES, seed).x + size * np.maximum(TIMES - 600, 0)
        assert [s for _, s in events(tracked(model, x)[1]) if s != "outlier"] == ["frequency_step"]


@EITHER
@pytest.mark.parametrize("wrong", [1, 20])
def test_stamps_far_in_the_future_are_withdrawn(model, wrong):
    late = (TIMES >= 500) & (500 + wrong > TIMES)
    tracker, without = ce.Tracker(model), tracked(model, np.where(late, np.nan, CLEAN.x))[0]
    statuses = [tracker.update(t, x).status for t, x in zip(TIMES + 3e7 * late, CLEAN.x, strict=True)]
    assert events(statuses)[-1] == (500 + wrong, "rewound") and tracker.count == len(TIMES)
    assert abs(tracker.frequency.value - without.frequency.value) < 0.2 * without.frequency.std


def test_a_real_outage_stands():
    t = TIMES + 1e4 * (TIMES >= 850)
    clock = MARKOV.simulate(t, rng=0)
    tracker, statuses = tracked(MARKOV, clock.x, t)
    for backward in (849, 5000, t[-1]):
        with pytest.raises(ce.ClockestError, match="Times must increase"):
            tracker.update(backward, 0)
    assert not events(statuses)
    np.testing.assert_allclose(tracker.predict(5).x, ce.predict(clock, 5, model=MARKOV).x, rtol=1e-9)


def test_a_slight_change_of_noise_is_learnt_soon():
    t = np.arange(20_000.0)
    x = np.cumsum(np.random.default_rng(1).normal(0, 1e-10, len(t)) * np.where(t < 15_000, 1, 1.15))
    assert tracked(None, x, t)[0].predict(1).std[0] == pytest.approx(1.15e-10, rel=0.06, abs=0)


@EITHER
def test_it_recovers_from_a_wild_start_and_from_a_burst(model):
    burst = np.random.default_rng(0).normal(0, 1e-3, len(TIMES)) * ((TIMES >= 300) & (TIMES < 330))
    tracker, statuses = tracked(model, CLEAN.x + 1.0 * (TIMES == 1) + burst)
    assert set(statuses[200:300] + statuses[500:]) == {"ok"}
    assert tracker.predict(1).std[0] == pytest.approx(
        ce.predict(CLEAN, 1, model=MARKOV).std[0], rel=0.15, abs=0
    )


@pytest.mark.parametrize("factor", [0.01, 0.5, 2.0, 1000.0])
def test_it_follows_a_change_of_noise(factor):
    t = np.arange(1600.0)
    x = np.cumsum(np.random.default_rng(1).normal(0, 1e-10, len(t)) * np.where(t < 1000, 1, factor))
    tracker, statuses = tracked(None, x, t)
    assert "noise_change" in statuses[1000:1150] and not events(statuses[:1000])
    assert tracker.predict(1).std[0] == pytest.approx(np.diff(x[1000:]).std(), rel=0.1, abs=0)


def test_coarse_rounding_is_no_event():
    x = (ce.WhiteFM(2e-20) + ce.WhitePM(1e-20)).simulate(TIMES, rng=0, frequency=1e-11).x.round(9)
    statuses = tracked(None, x + 1e-7 * (TIMES == 700))[1]
    assert events(statuses) == [(700, "outlier")]


def test_with_no_threshold_every_reading_is_taken():
    x = CLEAN.x + 1e-6 * (TIMES == 890)
    tracker, statuses = tracked(MARKOV, x, threshold=None)
    batch = ce.predict(ce.Record(TIMES, x), 10, model=MARKOV)
    assert not events(statuses)
    np.testing.assert_allclose(tracker.predict(10).x, batch.x, rtol=1e-9)


@EITHER
def test_a_declared_break_is_no_event(model):
    tracker = ce.Tracker(model)
    updates = tracker.extend(ce.Record(TIMES, CLEAN.x + 1.0 * (TIMES >= 400), breaks=[400]))
    assert not events(update.status for update in updates)


@EITHER
@pytest.mark.parametrize("level", [0.5, 0.99])
def test_holdover_is_where_the_interval_reaches_the_limit(model, level):
    tracker = tracked(model, CLEAN.x)[0]
    lower, upper = tracker.predict(tracker.holdover("2 ns", level)).interval(level)
    assert upper[-1] - lower[-1] == pytest.approx(4e-9, rel=0.01, abs=0)
    if model is None:  # learnt noise vouches for no more than the readings' span
        assert tracker.holdover("1 ms", level) == TIMES[-1] - TIMES[0]
    assert tracker.holdover("1 ps", level) == 0


@EITHER
def test_a_refused_reading_leaves_no_trace(model, tmp_path):
    tracker = tracked(model, CLEAN.x[:50], TIMES[:50])[0]
    tracker.save(before := tmp_path / "before.json")
    for reading in [
        (49, 0),
        (3.0, 0.0),
        (50.0, np.nan),
        (np.nan, 0.0),
        (np.inf, 0.0),
        (50.0, 9.9e37),
        (50, "1"),
    ]:
        with pytest.raises(ce.ClockestError):
            tracker.update(*reading)
    with pytest.raises(ce.ClockestError, match="Times must increase"):
        tracker.extend(CLEAN)
    tracker.save(after := tmp_path / "after.json")
    assert before.read_bytes() == after.read_bytes()


def test_too_little_gets_an_error_and_dates_are_understood():
    tracker = ce.Tracker()
    for minute in range(30):
        tracker.update(f"2024-03-01T12:{minute:02}", 1e-9)
    assert tracker.t == 12 * 3600 + 29 * 60 and not tracker.ready and "more readings" in repr(tracker)
    with pytest.raises(ce.ClockestError, match="show some noise"):
        tracker.holdover(1e-9)


def test_memory_is_flat_and_innovations_stay_normal():
    tracker, clock = ce.Tracker(MARKOV), MARKOV.simulate(np.arange(60_000.0), rng=0)
    tracker.extend(clock.take(slice(20_000)))
    tracemalloc.start()
    later = zip(clock.t[20_000:], clock.x[20_000:], strict=True)
    squares = sum(tracker.update(t, x).z ** 2 for t, x in later)
    grown = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert grown < 1_500_000 and squares / 40_000 == pytest.approx(1, abs=0.05)
