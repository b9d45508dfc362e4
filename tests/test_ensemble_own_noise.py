"""The ensemble's chosen terms, its events and its verdict, and the cornered hat."""

import io
import json
from dataclasses import replace

import allantools
import numpy as np
import pytest

import clockest as ce
from benchmarks import scale_cases as cases
from benchmarks.ensemble_cases import read
from clockest.cli.app import run

WHITE = dict.fromkeys("RABC", ce.WhiteFM(2e-22))


def with_added(truth, clock, x):
    return truth | {clock: replace(truth[clock], x=truth[clock].x + x)}


def test_flicker_floors_are_found():
    group = read(cases.simulated(cases.QUARTZ, 3000, 0))
    fit, hat = ce.fit_ensemble(group), ce.cornered_hat(group, taus=2 ** np.arange(9))
    assert all("flicker_fm" in clock.levels for clock in fit.clocks.values()) and fit.misfit is None
    assert cases.worst_factor(fit, hat, {name: m.adev(hat.tau) for name, m in cases.QUARTZ.items()}) < 1.5


def test_servoed_clocks_get_relaxing_terms_and_the_papers_terms_misfit_them():
    group = ce.read_ensemble(cases.SERVOED, unit="fractional")
    fit, hat = ce.fit_ensemble(group, False), ce.cornered_hat(group, taus=2 ** np.arange(8))
    assert cases.worst_factor(fit, hat, cases.servoed_adev(hat.tau)) < 1.5
    assert "tau 3 s" in repr(fit) and json.dumps(fit.to_dict(), allow_nan=False)
    with pytest.warns(ce.ClockestWarning, match="misfits [ABC] - [ABC]"):
        named = ce.fit_ensemble(group, False, noises=["white_fm", "random_walk_fm"])
    assert named.misfit in named.summary().notes


def test_white_pm_is_the_measurements():
    fit = ce.fit_ensemble(
        read(cases.simulated(WHITE | {"B": WHITE["B"] + ce.WhitePM(4e-22)}, 1000, 0)), False
    )
    assert fit.clocks["B"].measurement_model["white_pm"].level == pytest.approx(4e-22, rel=0.2, abs=0)
    assert fit.clocks["B"].clock_model["white_fm"].level == pytest.approx(2e-22, rel=0.3, abs=0)


@pytest.mark.parametrize("clock", "RB")
@pytest.mark.parametrize("options", [{}, {"noises": "white_fm"}])
def test_a_reset_is_put_down_to_its_clock_and_the_fit_and_the_scale_agree(clock, options):
    truth = cases.simulated(WHITE, 400, 0)
    group = read(with_added(truth, clock, 3.6e-4 * (np.arange(400) >= 150)))
    fit, scale = ce.fit_ensemble(group, **options), ce.timescale(group, **options)
    (jump,) = fit.jumps
    assert (jump.clock, jump.kind, jump.t) == (clock, "phase_step", 150) and abs(jump.size - 3.6e-4) < 4e-11
    assert scale.jumps == fit.jumps and scale.fit.deviance == fit.deviance
    assert fit.clocks[clock].levels["white_fm"].value == pytest.approx(2e-22, rel=0.3, abs=0)


@pytest.mark.parametrize("clock", "RB")
def test_declared_events_are_taken_out_or_measured(clock):
    truth, t = cases.simulated(WHITE, 400, 1), np.arange(400.0)
    group = read(with_added(truth, clock, 3e-12 * (t - 150).clip(min=0)))
    exact = {clock: ce.Event("frequency_step", 150, 3e-12)}
    assert ce.fit_ensemble(group, events=exact).deviance == pytest.approx(
        ce.fit_ensemble(read(truth)).deviance, rel=1e-9
    )
    stepped, calm = ce.timescale(group, events=exact), ce.timescale(read(truth))
    moved = stepped.clocks[clock].offset - calm.clocks[clock].offset
    np.testing.assert_allclose(moved, 3e-12 * (t - 150).clip(min=0), rtol=0, atol=1e-14)
    (jump,) = ce.fit_ensemble(
        group, False, events=[ce.Jump("frequency_step", 150, clock=clock)], detect=False
    ).jumps
    assert jump.declared and abs(jump.size - 3e-12) < 3 * jump.std < 6e-12


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"events": [ce.Event("outlier", 3)]}, "events need their clocks"),
        ({"events": {"X": ce.Event("outlier", 3)}}, "clock of an event must be one of"),
        ({"events": {"A": ce.Event("outlier", 3.5)}}, "at no reading"),
        ({"detect": "yes"}, "True or False"),
    ],
)
def test_bad_events(options, message):
    with pytest.raises(ce.ClockestError, match=message):
        ce.fit_ensemble(read(cases.simulated(WHITE, 50, 0)), **options)


@pytest.mark.parametrize("statistic", ["oadev", "mdev", "hdev"])
def test_the_hat_equals_allantools(statistic):
    truth = cases.simulated(dict.fromkeys("ABC", WHITE["A"]), 2000, 0)
    hat = ce.cornered_hat(read(truth, "B"), statistic, [1, 4, 16])
    pairs = (truth[a].x - truth[b].x for a, b in ("AB", "BC", "CA"))
    peer = allantools.three_cornered_hat_phase(*pairs, 1.0, hat.tau, getattr(allantools, statistic))[1]
    np.testing.assert_allclose(hat["A"].deviation, peer, rtol=1e-9)


def test_the_hats_intervals_cover():
    assert 0.9 < np.mean([cases.hat_covers(cases.QUARTZ, seed) for seed in range(25)]) < 0.99


def test_a_noisy_clock_and_its_gaps_cost_the_hat_nothing():
    truth = cases.simulated(WHITE | {"C": ce.WhiteFM(1e-16)}, 2000, 0)
    three = ce.cornered_hat(read({name: truth[name] for name in "RAB"}), taus=[1, 10])
    four = ce.cornered_hat(read(truth | {"C": truth["C"].take(slice(500, 900))}), taus=[1, 10])
    np.testing.assert_allclose(four["A"].deviation, three["A"].deviation, rtol=1e-3)
    assert list(four["A"].count) == [1998, 1980] and list(four["C"].count) == [398, 380]


def pairs_file(headings, count=300):
    truth = cases.simulated(
        {name: ce.WhiteFM(h) for name, h in zip("ABC", (1e-22, 9e-22, 3e-22), strict=True)}, count, 0
    )
    columns = [truth[heading[0]].x - truth[heading[-1]].x for heading in headings]
    text = io.StringIO()
    np.savetxt(
        text,
        np.column_stack([truth["A"].t, *columns]),
        delimiter=",",
        header=",".join(["time_s", *headings]),
        comments="",
    )
    return text.getvalue(), read(truth)


@pytest.mark.parametrize(
    "headings",
    [
        ("A-B", "B-C", "C-A"),
        ("A - B", "B - C", "C - A"),
        ("A−B", "A−C", "B−C"),
        ("B-A", "B-C"),
        ("B - A", "B - C"),
        ("A - B", "B - C"),
    ],
)
def test_any_connected_pairs_give_the_same_clocks(headings):
    text, plain = pairs_file(headings)
    group = ce.read_ensemble(io.StringIO(text), unit="s")
    hat, fit = ce.cornered_hat(group), ce.fit_ensemble(group, False)
    same_hat, same_fit = ce.cornered_hat(plain), ce.fit_ensemble(plain, False)
    for name in "ABC":
        np.testing.assert_allclose(hat[name].variance, same_hat[name].variance, rtol=1e-6)
        assert fit.clocks[name].model.adev(1.0) == pytest.approx(
            same_fit.clocks[name].model.adev(1.0), rel=1e-3, abs=0
        )
    offsets = ce.timescale(group, drift=False).clocks
    np.testing.assert_allclose(offsets["C"].offset - offsets["A"].offset, plain["C"].x, rtol=0, atol=1e-15)


def test_stability_of_all_ends_with_a_ranking(tmp_path, capsys):
    (path := tmp_path / "hat.csv").write_text(pairs_file(("A - B", "B - C", "C - A"), 3000)[0])
    command = ["stability", str(path), "--unit", "s", "--all", "--taus", "1,4,16"]
    assert run(command) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()[-3:]] == ["A", "C", "B"]
    assert run([*command, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["hat"]["clocks"].keys() == set("ABC")
    assert (
        run(["stability", "--example", "caesium", "--clock", "167,324", "--all", "--taus", "1d", "--json"])
        == 0
    )
    assert json.loads(capsys.readouterr().out)["ranking"] == ["324", "167"]


@pytest.mark.parametrize(
    ("clocks", "options", "message"),
    [
        ("RA", {}, "needs three or more"),
        ("RAB", {"statistic": "mtie"}, "must be one of"),
        ("RAB", {"taus": 1000}, "long enough"),
    ],
)
def test_bad_hats(clocks, options, message):
    with pytest.raises(ce.ClockestError, match=message):
        ce.cornered_hat(read(cases.simulated({name: WHITE[name] for name in clocks}, 50, 0)), **options)
