"""Saving and loading a tracker."""

import json
import pickle
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

import clockest as ce
from benchmarks import tracker_cases as cases
from benchmarks.tracker_cases import MARKOV
from clockest.noise import ladder
from clockest.noise.stationary import Steered

FIXTURES = Path(__file__).parent / "fixtures" / "tracker" / "version_1"


@pytest.mark.parametrize("name", [None, "power laws", "flicker FM", "rational"])
def test_stopping_changes_no_bit(name, tmp_path):
    assert cases.resumes_exactly(cases.MODELS.get(name), cases.troubled_clock(120, seed=0), 1, tmp_path)


def test_every_kind_of_term_is_saved(tmp_path):
    for model in [*cases.MODELS.values(), Steered(1e-18, 50.0, 5.0, name="loop")]:
        tracker = ce.Tracker(model)
        tracker.extend(MARKOV.simulate(np.arange(5.0), rng=0))
        tracker.save(tmp_path / "state.json")
        loaded = ce.Tracker.load(tmp_path / "state.json")
        assert loaded.model == model and loaded.update(5.5, 0) == tracker.update(5.5, 0)


def test_a_foreign_term_is_tracked_but_not_saved(tmp_path):
    @dataclass(frozen=True, repr=False)
    class Mine(ce.WhiteFM):
        pass

    tracker = ce.Tracker(Mine(1e-22))
    tracker.extend(ce.Record([0, 1], [0, 1e-9]))
    with pytest.raises(ce.ClockestError, match="holds a Mine"):
        tracker.save(tmp_path / "state.json")
    assert tracker.ready and not list(tmp_path.iterdir())


def test_it_survives_pickling():
    tracker = ce.Tracker()
    tracker.extend(MARKOV.simulate(np.arange(30.0), rng=0))
    assert pickle.loads(pickle.dumps(tracker)).update(30, 0) == tracker.update(30, 0)


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (lambda text: text[: len(text) // 2], "not whole JSON"),
        (lambda text: text.replace('"count":40', '"count":41'), "checksum"),
        (lambda text: text.replace('"format_version":1', '"format_version":99'), "Upgrade clockest"),
        (lambda text: "[1, 2]", "no format_version"),
        (lambda text: "mjd,x\n60000,1\n", "not a tracker's state"),
    ],
)
def test_a_bad_file_is_refused_and_kept(harm, message, tmp_path):
    (path := tmp_path / "state.json").write_text(text := harm((FIXTURES / "given.json").read_text()))
    for action in (ce.Tracker.load, ce.Tracker().save):
        with pytest.raises(ce.ClockestError, match=message):
            action(path)
    assert path.read_text() == text


@pytest.mark.parametrize("name", ["given.json", "learnt.json"])
def test_a_state_outlives_the_layout_of_the_flicker_ladder(name, monkeypatch):
    def going_on():
        tracker = ce.Tracker.load(FIXTURES / name)
        return tracker.update(tracker.t + 2, 0), tracker.holdover("100 ns")

    before, size = going_on(), ce.FlickerFM(1).state_space(1, 1e4).size
    monkeypatch.setattr(ladder, "_RATIO", 3.0)
    assert ce.FlickerFM(1).state_space(1, 1e4).size > size and going_on() == before


def test_version_1_can_still_undo_its_leap():
    tracker = ce.Tracker.load(FIXTURES / "leap.json")
    _, t, x, _ = np.transpose(json.loads((FIXTURES / "leap.json").read_text())["state"]["memory"][:-1])
    back, expected = tracker.update(10, 0), ce.predict(ce.Record(t, x), 1, model=MARKOV)
    assert back.status == "rewound" and back.z == pytest.approx(-expected.x[0] / expected.std[0])


def test_version_1_with_a_model_goes_on_as_predict_would():
    tracker = ce.Tracker.load(FIXTURES / "given.json")
    _, t, x, _ = np.transpose(json.loads((FIXTURES / "given.json").read_text())["state"]["memory"])
    assert tracker.update(40.0, x[-1]).status == "ok" and tracker.count == 41
    clock = ce.Record(np.append(t, 40), np.append(x, x[-1]), epoch="2024-01-01")
    live, batch = tracker.predict(20), ce.predict(clock, 20, model=tracker.model, drift=True)
    assert live.epoch == batch.epoch and tracker.model["counter"].level == 1e-20
    assert (np.abs([live.x - batch.x, live.std - batch.std]) < 0.05 * batch.std).all()


def test_version_1_without_a_model_finishes_the_step_it_was_holding():
    tracker = ce.Tracker.load(FIXTURES / "learnt.json")
    last = json.loads((FIXTURES / "learnt.json").read_text())["state"]["held"][-1][2]
    assert tracker.update(tracker.t + 1, last + 1e-9).status == "phase_step"
    assert abs(tracker.frequency.value - 1e-9) < 3 * tracker.frequency.std < 1e-10
