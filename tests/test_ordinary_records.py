"""Warm-ups, stale logs, coarse counters and slow cycles get right answers, and the answers agree with each other."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import clockest as ce
from benchmarks import gallery
from benchmarks.suites.defaults_real_records import agrees_with_itself

INPUTS = Path(__file__).parent / "fixtures" / "inputs"


def read(name):
    return ce.read(INPUTS / f"{name}.gz")


@pytest.mark.parametrize("kind", gallery.KINDS)
def test_each_kind_is_covered_and_no_worse_than_a_line(kind):
    found = gallery.all_misses(kind, runs=3)
    assert gallery.coverage(found) >= 0.8
    line, ours = (np.mean(found[:, :, k] ** 2, axis=1) for k in (0, 1))
    assert np.exp(np.log(ours / line).mean() / 2) < 1.5


@pytest.mark.parametrize(
    ("name", "wanted", "within"), [("repeated.csv", 1.0595e-6, 0.4e-9), ("settling.csv", 61372e-9, 2e-9)]
)
def test_the_reading_100_s_on(name, wanted, within):
    forecast = ce.predict(read(name), "100s")
    lower, upper = forecast.interval()
    assert wanted - within < lower[-1] < wanted < upper[-1] < wanted + 2 * within
    assert forecast.description.startswith("free-running") and not forecast.events


def test_after_a_warm_up_the_answers_are_for_the_clock_as_it_is_now():
    clock = read("warm_up.txt")
    lower, upper = (drift := ce.trend(clock)).interval()
    assert 0 < lower < 1e-13 < upper < 2e-13 and any("warm-up" in note for note in drift.notes)
    aged = ce.fit(clock, drift="log")
    assert ce.holdover(aged, "1us").time == pytest.approx(1.4 * 3600, rel=0.2)
    assert aged.predict("1h").x[-1] == pytest.approx(252.5e-6, abs=0.5e-6)
    assert np.abs(ce.smooth(clock).x - clock.x).max() < 0.01 * abs(clock.x[1] - clock.x[0])
    with pytest.raises(ce.ClockestError, match="warming up"):
        ce.fit(clock).mean_frequency(0)


def test_a_fit_of_a_warm_up_is_saved_and_is_its_own_records_model(tmp_path):
    fitted = ce.fit(clock := read("settling.csv"))
    fitted.save(tmp_path / "fit.json")
    for other in ce.read_fit(tmp_path / "fit.json").predict(100), ce.predict(clock, 100, model=fitted):
        assert other.x[-1] == pytest.approx(61372e-9, abs=2e-9)


def test_a_sawtooth_is_noise():
    fitted = ce.fit(read("sawtooth.txt"))
    assert not fitted.events and not fitted.events.bursts and "8.0" in fitted.notes[0]
    assert fitted.measurement_model.adev(1) == pytest.approx(2.8e-9, rel=0.05, abs=0)


def test_rounded_times_make_no_period():
    forecast = ce.predict(read("rounded_days.csv"), "1d")
    assert "periodic" not in forecast.fit.model
    assert forecast.frequency.value == pytest.approx(1.6944e-12, abs=1e-15)


def test_a_receivers_frequency_is_printed_as_a_mean_over_the_horizon():
    facts = dict(ce.predict(read("gnss_pps.txt"), "10min").summary().facts)
    assert "over the next 10 min" in facts["mean frequency"] and "frequency now" not in facts


def test_equal_steps_and_chance_repeats_are_not_artefacts():
    t, rng = np.arange(3000.0), np.random.default_rng(0)
    slips = 1e-7 * np.cumsum(rng.choice([-1, 1], 3000) * (rng.random(3000) < 0.005))
    assert len(ce.find_events(ce.Record(t, rng.normal(0, 1e-10, 3000) + slips))) == np.count_nonzero(
        np.diff(slips)
    )
    assert not ce.fit(ce.Record(t, 1e-10 * np.round(rng.normal(0, 1.5, 3000).cumsum()))).notes


def test_every_answer_carries_the_misfit():
    with pytest.warns(ce.ClockestWarning, match="misfits"):
        fitted = ce.fit(
            ce.WhiteFM(1e-22).simulate(np.arange(2000.0), rng=0, frequency=1e-9), noises="random_walk_fm"
        )
    questions = [
        lambda: fitted.predict(10),
        lambda: fitted.smooth([5.5]),
        fitted.trend,
        fitted.mean_frequency,
        lambda: ce.holdover(fitted, "1us"),
        lambda: ce.steer(fitted, 100),
    ]
    for ask in questions:
        with pytest.warns(ce.ClockestWarning, match="misfits"):
            assert fitted.misfit in ask().notes


@pytest.mark.parametrize("name", ["utc", "maser", "ocxo"])
def test_the_verdicts_agree(name):
    assert agrees_with_itself(ce.example(name).take(slice(-1000, None)))


def test_a_data_sheet_vouches_for_little_beyond_its_last_figure():
    short = ce.holdover(ce.NoiseModel.from_adev({1: 2e-11, 10: 6.3e-12, 100: 2e-12}), ["100ps", "1us"])
    assert list(short.more_than) == [False, True] and 100 < short.time[1] < 86400
    assert not ce.holdover(
        ce.NoiseModel.from_adev({1: 5e-12, 100: 2e-12, 1e4: 1e-11, 1e5: 3.2e-11}), "1ms"
    ).more_than


def test_a_printed_error_is_half_the_68_percent_interval():
    clock = ce.example("utc")
    forecast = ce.predict(replace(clock, x=clock.x + 1e-6 * (clock.t > clock.t[-20])), at=[clock.t[-1] + 5e6])
    printed = float(forecast.summary().rows[-1][2].split("±")[1].split()[0])
    assert printed == pytest.approx(1e9 * np.ptp(forecast.interval(0.6827)) / 2, rel=0.05)


SECONDS = np.arange(600.0)


@pytest.mark.filterwarnings("ignore::clockest.ClockestWarning")
def test_a_step_in_coarse_stairs_need_not_be_a_whole_number_of_them():
    true = 1.3e-9 * SECONDS + np.random.default_rng(2).normal(0, 1e-10, 600).cumsum()
    stairs = np.round(true / 1e-8) * 1e-8
    fitted = ce.fit(ce.Record(SECONDS, stairs + 1.234e-7 * (SECONDS >= 400)))
    assert [(event.kind, event.t) for event in fitted.events] == [("phase_step", 400)]
    assert fitted.mean_frequency().value == pytest.approx((true[-1] - true[0]) / 599, rel=0.01, abs=0)


@pytest.mark.filterwarnings("ignore::clockest.ClockestWarning")
def test_a_step_in_a_stale_log_is_not_taken_for_staleness():
    stale = np.repeat(1e-8 * np.arange(120) + np.random.default_rng(1).normal(0, 1e-9, 120).cumsum(), 5)
    stepped = ce.Record(SECONDS, stale + 1e-6 * (SECONDS >= 300), breaks=[300])
    plain, broken = (ce.predict(clock, 1) for clock in (ce.Record(SECONDS, stale), stepped))
    assert np.diff(broken.interval(), axis=0) == pytest.approx(
        np.diff(plain.interval(), axis=0), rel=0.2, abs=0
    )
    assert "swinging" not in plain.description


@pytest.mark.filterwarnings("ignore::clockest.ClockestWarning")
def test_a_tracker_forecasts_a_fresh_step_whatever_it_was_asked_before():
    x, tracker = np.random.default_rng(0).normal(0, 1e-9, 300).cumsum(), ce.Tracker()
    tracker.extend(ce.Record(SECONDS[:300], x))
    tracker.predict(5)
    for t in (300.0, 301.0):
        tracker.update(t, x[-1] + 1e-6)
    assert tracker.phase.value == pytest.approx(x[-1], abs=1e-8)
    assert tracker.predict(5).x[-1] == pytest.approx(x[-1] + 1e-6, abs=1e-8)


@pytest.mark.filterwarnings("ignore::clockest.ClockestWarning")
def test_a_gap_in_an_input_widens_the_past():
    t, covered = 60 * SECONDS, []
    is_read = (t < 12_000) | (t > 24_000)
    for seed in range(10):
        rng = np.random.default_rng(seed)
        warmth = rng.normal(0, 0.05, 600).cumsum()
        true = (
            6e-10 * np.append(0, (warmth[1:] + warmth[:-1]).cumsum() / 2) + rng.normal(0, 1e-10, 600).cumsum()
        )
        fitted = ce.fit(ce.Record(t[is_read], true[is_read]), inputs={"T": (t[is_read], warmth[is_read])})
        lower, upper = fitted.smooth(t[~is_read]).interval()
        covered.append((lower <= true[~is_read]) & (true[~is_read] <= upper))
    assert np.mean(covered) > 0.85


@pytest.mark.filterwarnings("ignore::clockest.ClockestWarning")
def test_smoothed_phases_keep_the_breaks_of_dead_time():
    y = np.where(SECONDS % 200 < 60, np.random.default_rng(0).normal(1e-12, 1e-13, 600), np.nan)
    clock = ce.Record.from_frequency(y, 1.0)
    assert list(ce.smooth(clock).to_record().breaks) == list(clock.breaks) != []
