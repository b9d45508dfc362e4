"""What code must know of a record is in its fields, and survives being saved."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import clockest as ce
from clockest.cli.app import run

INPUTS = Path(__file__).parent / "fixtures/inputs"


@pytest.fixture(scope="module")
def satellite():
    model = ce.WhitePM(1e-22) + ce.WhiteFM(1e-22)
    return model.simulate(np.arange(200) * 300.0, 0, epoch="2018-04-15", time_system="GPS")


def test_a_daemons_log_keeps_its_holdover_when_it_is_saved(tmp_path):
    log = ce.read(INPUTS / "disciplined_tracking.log")
    ce.write(log, tmp_path / "log.csv")
    again = ce.read(tmp_path / "log.csv")
    assert again.steered_by == log.steered_by == "chrony-tracking"
    assert ce.holdover(again, "100us").time == ce.holdover(log, "100us").time


def test_the_notes_decide_nothing(tmp_path):
    log = ce.read(INPUTS / "disciplined_tracking.log")
    free = ce.unsteer(replace(log, notes=()))
    np.testing.assert_array_equal(free.x, ce.unsteer(log).x)
    ce.write(replace(free, notes=()), tmp_path / "free.csv")
    with pytest.raises(ce.ClockestError, match="already been taken out"):
        ce.unsteer(ce.read(tmp_path / "free.csv"))


def test_a_product_gives_its_time_system():
    assert {record.time_system for record in ce.read_ensemble(INPUTS / "e1.sp3").values()} == {"GPS"}
    assert ce.example("utc").time_system == "UTC" and ce.Record([0, 1], [0, 0]).time_system == ""


def test_gps_dates_are_never_written_as_utc(satellite, tmp_path, capsys):
    ahead, tracker = ce.predict(satellite, "1h"), ce.Tracker()
    tracker.extend(satellite)
    ce.write(satellite, tmp_path / "record.csv")
    ce.write(ahead, tmp_path / "ahead.csv")
    ahead.fit.save(tmp_path / "fit.json")
    tracker.save(tmp_path / "tracker.json")
    for path in tmp_path.iterdir():
        assert "+00:00" not in path.read_text() and "GPS" in path.read_text(), path.name
    assert ce.read(tmp_path / "record.csv").time_system == "GPS"
    assert ce.read_fit(tmp_path / "fit.json").record.time_system == "GPS"
    assert ce.Tracker.load(tmp_path / "tracker.json").predict("1h").to_dict()["time_system"] == "GPS"
    pd.testing.assert_frame_equal(ce.read_result(tmp_path / "ahead.csv"), ahead.to_pandas())
    assert run(["predict", str(tmp_path / "record.csv"), "--horizon", "1h", "--json"]) == 0
    fields = json.loads(capsys.readouterr().out)
    assert (fields["epoch"], fields["time_system"]) == ("2018-04-15T00:00:00", "GPS")
