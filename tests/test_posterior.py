"""The clock behind the readings: small seeded versions of the benchmarks, and each way of asking."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import clockest as ce
from benchmarks import posterior_cases as cases
from clockest.cli.app import run

FIXTURES = Path(__file__).parent / "fixtures"
NOISE, RECEIVER = (
    ce.WhiteFM(1e-22) + ce.RandomWalkFM(1e-28),
    ce.WhitePM(4e-18) + ce.GaussMarkovPM(2e-17, tau=100),
)
CLOCK = (NOISE + RECEIVER).simulate(10.0 * np.arange(1500), rng=0, frequency=1e-9)


def printed(capsys, *arguments):
    assert run([*map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("noise", cases.NOISES)
@pytest.mark.parametrize("pattern", cases.PATTERNS)
def test_a_mean_with_dead_time_is_the_dense_one(noise, pattern):
    assert cases.mean_beside_dense(noise, pattern, 0.2) < (0.01 if noise == "flicker FM" else 1e-6)


def test_its_interval_holds_with_the_noise_fitted():
    months = [
        (noise, pattern, share)
        for noise in cases.NOISES
        for pattern in cases.PATTERNS
        for share in (0.05, 0.2)
    ]
    assert np.mean([cases.mean_is_covered(*month, seed) for seed, month in enumerate(months)]) >= 0.85


def test_the_trend_counts_dead_time_too():
    y = np.diff(NOISE.simulate(np.arange(2001.0), rng=0).x)
    y[200:1800] = np.nan
    mean, error = cases.dense_mean(NOISE, y, 1.0)
    found = ce.trend(ce.Record.from_frequency(y, 1.0), 1, model=NOISE)
    np.testing.assert_allclose([found.value, found.std], [mean, error], rtol=1e-6)


def test_a_frequency_step_in_dead_time_widens_the_mean():
    y = np.random.default_rng(0).normal(0, 1e-13, 600) + 1e-10 * (np.arange(600) >= 230)
    found = ce.fit(
        ce.Record.from_frequency(np.where(abs(np.arange(600) - 299.5) < 100, np.nan, y), 1.0)
    ).mean_frequency()
    lower, upper = found.interval()
    assert lower < y.mean() < upper


def test_a_window_after_the_record_is_the_forecasts_slope():
    fitted = ce.fit(CLOCK, model=NOISE, measurement=RECEIVER)
    start, end = CLOCK.t[-1] + np.array([500, 2500])
    assert fitted.mean_frequency(start, end).value == pytest.approx(
        np.diff(fitted.smooth([start, end]).x)[0] / 2000, rel=1e-9, abs=0
    )
    with pytest.raises(ce.ClockestError, match="must end after"):
        fitted.mean_frequency(end, start)


def test_smoothing_is_greenhalls():
    assert max(map(cases.smooth_beside_weights, range(3))) < 1e-6


def test_a_step_of_known_time_does_not_widen_its_gap():
    clock = NOISE.simulate(t := np.append(np.arange(100.0), np.arange(140.0, 240)), rng=0)
    stepped = replace(clock, x=clock.x + 1e-7 * (t > 110))
    found, told = (
        ce.smooth(stepped, [105, 120], events=each) for each in (None, ce.Event("phase_step", 110.5))
    )
    assert (np.ptp(found.interval(), axis=0) > 0.99e-7).all()
    np.testing.assert_allclose(told.x, [0, 1e-7], atol=1e-9)
    assert (told.std < 1e-10).all()


def test_a_reset_inside_a_burst_is_listed_and_followed():
    t, rng = np.arange(3000.0), np.random.default_rng(0)
    x = (rng.normal(0, 1e-9, 3000) * np.where(abs(t - 1000) < 60, 30, 1)).cumsum() - 3e-5 * (t >= 1010)
    smoothed = ce.smooth(ce.Record(t, x))
    assert ("phase_step", 1010) in [
        (event.kind, event.t) for event in smoothed.events
    ] and smoothed.events.bursts
    assert np.abs(smoothed.x - x).max() < 1e-6


def test_holdover_is_the_clocks_own():
    times, at_the_end, throughout = np.transpose(
        [cases.holdover_behind_jitter(seed, given=True) for seed in range(20)]
    )
    assert times.min() > 600 and at_the_end.sum() <= 4 and throughout.sum() <= 4


def test_the_clock_is_told_from_its_receiver():
    ratios, limits = cases.deviation_behind_receiver("crystal", 0)
    assert len(ratios) and (np.abs(np.log(ratios)) < np.log(1.5)).all() and (limits >= 1).all()


@pytest.mark.parametrize("name", ["utc", "maser"])
def test_paths_have_the_forecasts_margins(name):
    clock = ce.example(name)
    shares = cases.shares_inside(ce.predict(clock, 5 * clock.tau0), 10_000)
    assert (np.abs(shares - [[0.5], [0.95]]) < [[0.02], [0.009]]).all()


@pytest.mark.parametrize("polled", [False, True])
def test_a_tracker_has_one_mind(polled):
    assert cases.tracker_beside_its_forecast(ce.example("utc").take(slice(133)), polled) < 0.01


def test_the_commands_give_what_python_gives(capsys, tmp_path):
    ce.write(CLOCK, log := tmp_path / "clock.csv")
    ce.fit(RECEIVER.simulate(CLOCK.t, rng=1), model=RECEIVER).save(floor := tmp_path / "receiver.json")
    fitted, given = ce.fit(CLOCK, measurement=RECEIVER), [log, "--measurement", floor]
    shown = printed(capsys, "smooth", *given, "--spacing", "1h")
    assert shown["t"] == [0, 3600, 7200, 10800, 14400]
    np.testing.assert_allclose(shown["std"], fitted.smooth(shown["t"]).std, rtol=1e-3)
    shown = printed(capsys, "predict", *given, "--at", "105s,+1h")
    np.testing.assert_allclose(shown["std"], fitted.predict(at=[105, CLOCK.t[-1] + 3600]).std, rtol=1e-3)
    shown = printed(capsys, "drift", *given, "--order", 1, "--window", "0s,+1h")
    assert shown["std"] == pytest.approx(fitted.mean_frequency(0, CLOCK.t[-1] + 3600).std, rel=1e-3, abs=0)
    shown = printed(capsys, "holdover", *given, "--limit", "10ns", "--throughout")
    assert shown["limits"][0]["time"] == pytest.approx(
        ce.holdover(fitted, "10ns", throughout=True).time, rel=0.05
    )
    shown = printed(capsys, "stability", *given)
    np.testing.assert_allclose(shown["floor"][:3], RECEIVER.adev(shown["tau"][:3]), rtol=0.05)
    assert shown["clock"][0] is None and shown["clock_upper"][0] > NOISE.adev(10)


@pytest.mark.parametrize(
    "command",
    [
        "fit",
        "events",
        "backtest --horizon 100 --origins 2",
        "steer --interval 1h",
        "report --origins 2",
        "track",
    ],
)
def test_every_command_that_fits_takes_a_record_of_the_measurement(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ce.write(CLOCK.take(slice(200)), "clock.csv")
    ce.write(RECEIVER.simulate(CLOCK.t[:200], rng=1), "receiver.csv")
    name, *options = command.split()
    assert run([name, "clock.csv", *options, "--measurement", "receiver.csv"]) == 0
    assert run([name, "clock.csv", *options, "--measurement", "absent.csv"]) == 2


def test_a_saved_fit_of_version_2_gives_what_it_gave():
    folder = FIXTURES / "fit" / "version_2"
    fitted, then = ce.read_fit(folder / "receiver.json"), json.loads((folder / "answers.json").read_text())
    np.testing.assert_allclose(fitted.predict("1h").interval(), then["interval"], rtol=1e-6)
    assert ce.holdover(fitted, "20ns").time == pytest.approx(then["holdover"], rel=1e-3)
    assert fitted.measurement_model.adev(100) == pytest.approx(RECEIVER.adev(100), rel=0.1, abs=0)
    with pytest.raises(ce.ClockestError, match="Give the record itself"):
        fitted.smooth()


def test_a_tracker_state_of_version_3_goes_on():
    tracker = ce.Tracker.load(FIXTURES / "tracker" / "version_3" / "learnt.json")
    assert tracker.update(CLOCK.t[70], CLOCK.x[70]).status == "ok"
    batch = ce.predict(CLOCK.take(slice(71)), 10, measurement=RECEIVER).frequency
    assert abs(tracker.frequency.value - batch.value) < 0.2 * batch.std
