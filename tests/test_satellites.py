"""Products whose constellations are aligned anew each day, and steps that keep a schedule."""

import json
from dataclasses import replace

import numpy as np
import pytest

import clockest as ce
from benchmarks.satellite_cases import DAY, NS, Scores, product
from clockest.cli.app import run

WEEK = product(0, "RE", each=7, days=6)
PAST = WEEK.between(end=5 * DAY - 1)
GALILEO = WEEK.select(*(name for name in WEEK if name[0] == "E"))


def half_width(prediction):
    lower, upper = prediction.interval(0.95)
    return (upper - lower) / 2


@pytest.fixture(scope="module")
def plain():
    return ce.predict_ensemble(PAST, "1d")


def test_relative_intervals_are_narrower_about_the_same_values(plain):
    relative = ce.predict_ensemble(PAST, "1d", relative=True)
    for name, each in relative.items():
        assert np.abs(each.x - plain[name].x).max() < 1e-5 * each.std.max()
        assert half_width(each)[-1] < 0.8 * half_width(plain[name])[-1]
        np.testing.assert_allclose(each.std, plain._relative()[name].std, rtol=1e-9)
    assert "relative" in relative.notes[-1] and "relative" not in plain.notes[-1]


def test_one_constellations_datum_does_not_reach_another(plain):
    for name, alone in ce.predict_ensemble(GALILEO.between(end=5 * DAY - 1), "1d").items():
        np.testing.assert_allclose(alone.std, plain[name].std, rtol=1e-6)


def test_the_datum_stays_out_of_a_members_fit_and_its_step_is_foreseen(plain):
    member, clock = plain["R01"], WEEK["R01"]
    assert abs(member.x[0] - clock.x[5 * 96]) < half_width(member)[0] < 10 * NS  # the step is about 25 ns
    assert all(abs(event.size) < 2 * NS for event in member.fit.events)
    true_rate = (clock.x[4 * 96] - clock.x[0]) / (4 * DAY)
    assert abs(member.frequency.value - true_rate) < 5 * NS / DAY  # within each day it is 25 ns/d more


def test_intervals_hold_on_simulated_products():
    scores = Scores()
    for seed in range(8):
        scores.add(product(seed, "GRE"[seed % 3], each=6, days=6, adds_up=seed % 2 == 1), 5 * DAY, [0, 21600])
    for covered in (scores.plain, scores.relative):
        assert np.vstack(list(covered.values())).mean() > 0.8


def test_one_midnight_is_enough_in_a_group():
    ahead = ce.predict_ensemble(WEEK.between(end=2 * DAY - 1), "1h")["R01"]
    assert abs(ahead.x[0] - WEEK["R01"].x[2 * 96]) < half_width(ahead)[0]


def test_chosen_epochs_may_be_dates_and_may_be_past(plain):
    chosen = ce.predict_ensemble(PAST, at=["2024-07-03T12:00", "2024-07-06T06:00"])["R02"]
    assert chosen.t.tolist() == [2.5 * DAY, 5.25 * DAY]
    assert abs(chosen.x[0] - WEEK["R02"].x[240]) < 0.2 * NS
    assert abs(chosen.x[1] - plain["R02"].x[24]) < 0.02 * chosen.std[1]


def test_a_relative_backtest_scores_the_predictions_less_their_median(plain):
    scored = ce.backtest(WEEK, "6h", origins=[5 * DAY - 1], relative=True)
    errors = np.array([plain[name].x[23] - WEEK[name].x[5 * 96 + 23] for name in GALILEO])
    np.testing.assert_allclose(
        [scored[name].errors[0, -1] for name in GALILEO], errors - np.median(errors), rtol=0, atol=0.01 * NS
    )
    assert "hold" not in scored.summary().header and "parabola and orbit" in scored.summary().header
    assert {"hold", "line_and_orbit"} <= scored["E01"].to_dict().keys()


def test_another_product_may_be_the_truth():
    later = ce.Ensemble(
        {
            n: ce.Record(c.t[480:] - 5 * DAY, c.x[480:] + NS, epoch="2024-07-06")
            for n, c in GALILEO.items()
            if n != "E07"
        }
    )
    own = ce.backtest(GALILEO, "6h", origins=[5 * DAY - 1])
    other = ce.backtest(GALILEO.between(end=5 * DAY - 1), "6h", origins=[DAY, 5 * DAY - 1], truth=later)
    np.testing.assert_allclose(other["E01"].errors, own["E01"].errors - NS, rtol=0, atol=1e-6 * NS)
    assert list(other.failures) == ["E07"] and "Chosen origins" in other["E01"].notes[0]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ce.predict_ensemble(PAST), "either a horizon"),
        (lambda: ce.predict_ensemble(PAST, "1d", at=[6 * DAY]), "either a horizon"),
        (lambda: ce.predict_ensemble(PAST, "1d", relative="yes"), "True or False"),
        (lambda: ce.backtest(PAST["E01"], "1h", relative=True), "for a group"),
        (lambda: ce.backtest(PAST.select("E01", "E02"), "1h", origins=1, relative=True), "needs 6 clocks"),
        (lambda: ce.backtest(PAST, "1h", truth=WEEK["E01"]), "another Ensemble"),
        (lambda: ce.backtest(PAST, "1h", truth=ce.Ensemble(dict(WEEK), sign=-1)), "opposite sign"),
        (lambda: ce.backtest(PAST["E01"], "1h", origins=[9 * DAY]), "None of the origins"),
    ],
)
def test_bad_input_is_refused(call, words):
    with pytest.raises(ce.ClockestError, match=words):
        call()


def test_the_commands_take_a_spacing_origins_and_a_truth(tmp_path, capsys):
    past, week = str(tmp_path / "past.clk"), str(tmp_path / "week.clk")
    for group, path in ((GALILEO.between(end=5 * DAY - 1), past), (GALILEO, week)):
        ce.write(ce.Ensemble(dict(group), reference="BRUX"), path, "rinex-clock")
    assert (
        run(["predict", past, "--all", "--horizon", "12h", "--spacing", "30s", "--relative", "--json"]) == 0
    )
    printed = json.loads(capsys.readouterr().out)
    assert printed["clocks"]["E01"]["t"] == (5 * DAY - 900 + 30 * np.arange(1, 1441)).tolist()
    assert "relative" in printed["notes"][-1]

    options = ["--horizon", "6h", "--origin", "2024-07-05T23:45", "--truth", week, "--relative", "--json"]
    assert run(["backtest", past, *options]) == 0
    assert json.loads(capsys.readouterr().out)["clocks"]["E01"]["count"][-1] == 1
    assert run(["predict", past, "--clock", "E01", "--horizon", "1h", "--relative"]) == 2


def test_the_report_ranks_clocks_apart_from_their_datum(tmp_path):
    noisy = replace(
        GALILEO["E03"], x=GALILEO["E03"].x + ce.WhiteFM(2e-23).simulate(GALILEO["E03"].t, rng=0).x
    )
    group = ce.Ensemble({**GALILEO, "E03": noisy})
    said = ce.write_report(group, tmp_path / "page.html", horizon="6h", origins=1, relative=True)
    assert "apart from what the clocks share" in said["Prediction"] and said["Prediction"].endswith(
        "for E03."
    )
    assert "relative error" in said["Backtest"]


T = np.arange(int(6.5 * 288)) * 300.0
MASER = (ce.WhitePM(1e-23) + ce.WhiteFM(2e-25)).simulate(T, rng=0, epoch="2024-03-01")


def stepping(times, sizes=(0.2, -0.1, -0.3, 0.15, 0.25, -0.2)):
    return replace(MASER, x=MASER.x + (np.asarray(times) <= T[:, None]) @ np.array(sizes) * NS)


def test_a_scheduled_step_is_in_the_forecast_its_paths_and_its_saved_fit(tmp_path):
    fitted, times = ce.fit(stepping(DAY * np.arange(1, 7))), 7 * DAY + np.array([-300, 0, 3600])
    ahead = fitted.predict(at=times)
    assert half_width(ahead)[0] < 0.2 * NS and 0.4 * NS < half_width(ahead)[1] < 0.7 * NS
    correlations = np.corrcoef(ahead.sample(2000, rng=0).T)
    assert correlations[0, 1] < 0.6 and correlations[1, 2] > 0.95
    fitted.save(tmp_path / "fit.json")
    np.testing.assert_allclose(ce.read_fit(tmp_path / "fit.json").predict(at=times).std, ahead.std, rtol=1e-9)


def test_steps_with_no_schedule_or_of_a_declared_size_foretell_none():
    midnights = DAY * np.arange(1, 7)
    declared = [ce.Event("phase_step", t, NS) for t in midnights]
    for ahead in (
        ce.predict(stepping(DAY * np.array([0.4, 1.3, 2.9, 3.5, 4.8, 5.2])), at=[7 * DAY - 300, 7 * DAY]),
        ce.predict(stepping(midnights, [1] * 6), at=[7 * DAY - 300, 7 * DAY], events=declared),
    ):
        assert ahead.std[1] < 1.05 * ahead.std[0] and not any("is due" in note for note in ahead.notes)


def test_a_regular_reset_is_forecast_unless_the_clock_runs_free():
    clock = stepping(DAY * (0.2 + 1.25 * np.arange(6)), [-5.0, -5.1, -4.9, -5.05, -4.95, -5.0])
    times = DAY * np.array([7.69, 7.71])
    assert np.diff(ce.predict(clock, at=times).x) == pytest.approx(-5 * NS, rel=0.02, abs=0)
    assert abs(np.diff(ce.predict(clock, at=times, free_running=True).x)) < 0.1 * NS
