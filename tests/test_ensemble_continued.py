"""A time scale that is saved and extended: its past, its changes of membership, and its file."""

import json
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest

import clockest as ce
from benchmarks import scale_cases as cases
from benchmarks.ensemble_cases import DAY, papers_clocks, read
from clockest.cli.app import run
from clockest.cli.tracking.unattended import sole_use

FIXTURES = Path(__file__).parent / "fixtures" / "timescale"
DAYS = np.arange(150)


def changing_group():
    """Four clocks, of which one joins, one is away for a while and one leaves."""
    truth = papers_clocks(0, 150)
    kept = {
        "601": DAYS >= 0,
        "167": abs(DAYS - 70) > 4,
        "137": DAYS >= 0,
        "323": DAYS < 110,
        "324": DAYS >= 55,
    }
    return read({name: truth[name].take(mask) for name, mask in kept.items()})


def same(a, b):
    return np.array_equal(a, b, equal_nan=True)


@pytest.mark.parametrize("options", [{}, {"model": ce.WhiteFM(1e-21) + ce.FlickerFM(1e-28), "drift": True}])
def test_the_batches_do_not_matter_and_the_past_is_kept(options, tmp_path):
    group, path = changing_group(), tmp_path / "scale.json"
    first = ce.timescale(group.between(None, 39 * DAY), **options)
    first.save(path)
    before = cases.published(first)
    for day in (40, 41, 55, 56, 68, 79, 80, 84, 85, 112, 149):
        ce.read_timescale(path).extend(group.between(30 * DAY, day * DAY)).save(path)
        now = cases.published(ce.read_timescale(path))
        assert same(now[: len(before), :, : before.shape[2]], before)
        before = now
    whole = first.extend(group)
    assert same(cases.published(whole), before) and whole.jumps == ce.read_timescale(path).jumps
    joiner = whole.clocks["324"]
    assert (
        not joiner.weight[:80].any()
        and joiner.weight[-1] > 0.2
        and not whole.clocks["323"].weight[110:].any()
    )
    np.testing.assert_allclose(
        joiner.offset[55:] - whole.clocks["601"].offset[55:], group["324"].x, rtol=0, atol=1e-15
    )
    np.testing.assert_allclose(sum(clock.weight for clock in whole.clocks.values()), 1)


def test_a_newcomer_can_be_shown_before_it_is_fitted():
    group = changing_group()
    scale = ce.timescale(group.between(None, 39 * DAY), drift=False).extend(group.between(None, 55 * DAY))
    assert scale.clocks["324"].model is None and "not yet fitted" in repr(scale)
    assert len(scale.to_pandas().query("clock == '324'")) == 1 and scale.plot()


def test_a_change_to_a_clock_moves_the_scale_by_less_than_its_noise():
    assert max(moved.max() for moved in cases.disturbances(0).values()) < 1


def test_a_refit_makes_no_step_though_the_clocks_rates_are_far_apart():
    truth = {
        name: replace(x, x=x.x + k * 1e-9 * x.t) for k, (name, x) in enumerate(papers_clocks(1, 260).items())
    }
    bends = np.diff(cases.continued_error(truth), 2)
    assert np.abs(bends[190:210]).max() < 4 * bends[5:190].std()


def test_a_frozen_fit_keeps_the_past_of_a_longer_group():
    group = ce.example("caesium")
    short = ce.timescale(group.between(None, 200 * DAY), drift=True)
    assert same(cases.published(ce.timescale(group, short.fit))[..., : len(short.t)], cases.published(short))


def test_a_scale_goes_on_when_too_few_clocks_are_left_for_a_fit(monkeypatch):
    monkeypatch.setattr("clockest.analysis.ensemble.continuing._WINDOW", 40)
    truth = papers_clocks(0, 150)
    group = read({"601": truth["601"], "167": truth["167"], "137": truth["137"].take(DAYS < 45)})
    scale = ce.timescale(group.between(None, 39 * DAY), drift=False).extend(group)
    assert np.isfinite(scale.to_record().x).sum() == 150 and any(
        "old models were kept" in note for note in scale.notes
    )


def test_revised_readings_are_reported_and_another_epoch_is_no_revision():
    group = ce.example("caesium").select("167", "137")
    scale = ce.timescale(group.between(None, 99 * DAY), drift=False)
    expected = cases.published(scale.extend(group))
    later = {name: replace(r, t=r.t - 50 * DAY, epoch=r.epoch + timedelta(50)) for name, r in group.items()}
    assert same(cases.published(scale.extend(ce.Ensemble(later, "601", group.sign))), expected)
    revised = {**group, "137": replace(group["137"], x=group["137"].x + 1e-9 * (group["137"].t == 20 * DAY))}
    with pytest.warns(ce.ClockestWarning, match="1 of 137"):
        assert same(cases.published(scale.extend(ce.Ensemble(revised, "601", group.sign))), expected)
    with pytest.raises(ce.ClockestError, match="different kinds"):
        scale.extend(changing_group())


def test_files_of_frequencies_are_joined_in_phase():
    y = np.random.default_rng(0).normal(1e-9, 1e-11, (2, 70))

    def group(start, end):
        t = np.arange(start, end, dtype=float)
        return ce.Ensemble(
            {name: ce.Record.from_frequency(own[start:end], t=t) for name, own in zip("AB", y, strict=True)}
        )

    first = ce.timescale(group(0, 50), ce.WhiteFM(1e-22))
    joined, whole = first.extend(group(50, 70)), first.extend(group(0, 70))
    np.testing.assert_allclose(joined.clocks["A"].offset, whole.clocks["A"].offset, rtol=0, atol=1e-18)


def test_a_scale_of_format_1_opens_whole_and_goes_on():
    scale, answers = (
        ce.read_timescale(FIXTURES / "version_1/scale.json"),
        json.loads((FIXTURES / "version_1/answers.json").read_text()),
    )
    assert (
        scale.to_dict()["clocks"] == answers["clocks"]
        and [jump.kind for jump in scale.jumps] == answers["jumps"]
    )
    longer = scale.extend(ce.read_ensemble(FIXTURES / "version_1/newer.csv"))
    np.testing.assert_allclose(longer.to_record().x[-5:], answers["next"], rtol=1e-7)


def test_the_command_keeps_a_scale(tmp_path, capsys, monkeypatch):
    state = tmp_path / "scale.json"
    command = [
        "ensemble",
        "--example",
        "caesium",
        "--clock",
        "167,137",
        "--state",
        str(state),
        "--drift",
        "none",
    ]
    assert run([*command, "--to", "+99d"]) == 0
    saved = state.read_bytes()
    with sole_use(state):
        assert run(command) == 2 and "Another run" in capsys.readouterr().err
    assert run([*command, "--threshold", "4"]) == 2 and "another --threshold" in capsys.readouterr().err
    with monkeypatch.context() as patch:
        patch.setattr("os.fsync", lambda _: (_ for _ in ()).throw(OSError(28, "No space left on device")))
        assert run(command) == 2
    assert state.read_bytes() == saved
    capsys.readouterr()
    assert run([*command[:-2], "--json"]) == 0
    shown, group = json.loads(capsys.readouterr().out), ce.example("caesium").select("167", "137")
    expected = ce.timescale(group.between(None, 99 * DAY), drift=False).extend(group)
    assert shown["clocks"]["601"]["offset"] == expected.to_record().x[expected.t > 99 * DAY].tolist()
    assert run([*command, "--json"]) == 0 and json.loads(capsys.readouterr().out)["t"] == []
    state.write_bytes(saved[:-50])
    assert run(command) == 2 and "damaged" in capsys.readouterr().err and state.read_bytes() == saved[:-50]
