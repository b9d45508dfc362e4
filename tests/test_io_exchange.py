"""RINEX clock and tempo2 files, as other programs will read them."""

import gzip
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np
import pytest

import clockest as ce
from clockest.cli.app import run
from tests.oracles.exchange_peers import gnssanalysis_agrees, pint_agrees

pytestmark = pytest.mark.filterwarnings("error::clockest.ClockestWarning")
IN_GPS_TIME = {"epoch": "2023-02-25", "time_system": "GPS"}
NOISE = ce.WhiteFM(2e-22)


def close(value, rel=1e-12):
    return pytest.approx(value, rel=rel, abs=0)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "out.clk"


def group(station="HILL"):
    rng, t = np.random.default_rng(0), 30.0 * np.arange(40)
    return {
        name: ce.Record(
            t, 1e-4 * rng.normal() + 1e-10 * rng.normal(size=40), name=name, sign=f"{name} - BASE",
            uncertainty=2.5e-11, **IN_GPS_TIME,
        )
        for name in ("G01", "E07", station)
    }  # fmt: skip


def dish(sign="UTC(GPS) - UTC(DISH)"):
    days = 60000.5 + np.arange(40)
    return ce.Record.from_mjd(days, 150 + np.sin(days), "ns", name="DISH", sign=sign)


def body(path):
    return path.read_text().partition("END OF HEADER")[2].splitlines()[1:]


@pytest.mark.parametrize(
    ("station", "version", "label", "wider", "sigma"),
    [("HILL", "     3.00", 60, 0, slice(60, 79)), ("HILL00XYZ", "3.04", 65, 5, slice(66, 85))],
)
def test_rinex_has_its_versions_fixed_columns(path, station, version, label, wider, sigma):
    ce.write(clocks := group(station), path, "rinex-clock")
    header = {line[label:].strip(): line[:label] for line in path.read_text().splitlines()[:-120]}
    assert header["RINEX VERSION / TYPE"].startswith(version) and header["TIME SYSTEM ID"][:6] == "   GPS"
    assert header["PRN LIST"].split() == ["E07", "G01"] and "END OF HEADER" in header
    rows = body(path)
    assert [row[: 7 + wider].split() for row in rows[:3]] == [["AR", station], ["AS", "G01"], ["AS", "E07"]]
    for k, row in enumerate(rows):
        *_, minute, second = map(float, row[8 + wider : 34 + wider].split())
        assert (60 * minute + second, int(row[34 + wider : 37 + wider])) == (30 * (k // 3), 2)
        assert float(row[40 + wider : 59 + wider]) == close(clocks[row[3 : 7 + wider].strip()].x[k // 3])
        # RTKLIB-EX takes the sigma from 20 columns after the bias, in either version.
        assert float(row[sigma]) == float(row[60 + wider : 79 + wider]) == 2.5e-11


@pytest.mark.parametrize("station", ["HILL", "HILL00XYZ"])
def test_gnssanalysis_reads_it(path, station):
    pytest.importorskip("gnssanalysis")
    ce.write(clocks := group(station), path, "rinex-clock")
    assert gnssanalysis_agrees(path, clocks)
    assert not gnssanalysis_agrees(path, clocks | {"G01": -clocks["G01"]})


def test_pint_adds_the_reference_less_the_clock(path):
    pytest.importorskip("pint.observatory")
    for record in (dish(), -dish()):
        ce.write(record, path, "tempo2")
        assert pint_agrees(path, record.mjd, dish().x) and not pint_agrees(path, record.mjd, -dish().x)


def test_either_way_round_gives_the_same_file(path):
    for record in (dish(), -dish()):
        ce.write(record, path, "tempo2")
        assert path.read_text().startswith("# UTC(DISH) UTC(GPS)\n")
        np.testing.assert_array_equal(np.loadtxt(path), np.c_[record.mjd, dish().x])
        ce.write(record, path, "rinex-clock")
        again = ce.read(path)
        assert (again.sign, again.time_system, again.x) == ("DISH - UTC(GPS)", "UTC", close(-dish().x))


def test_a_group_against_utc_is_turned_to_clock_minus_reference(path):
    labs = {k: ce.Record.from_mjd([60000, 60005], [1, 2], "ns", name=k, sign=f"UTC - UTC({k})") for k in "AB"}
    ce.write(ce.Ensemble(labs, "UTC", -1), path, "rinex-clock")
    again = ce.read_ensemble(path)
    assert (again.reference, again.sign, again["B"].x) == ("UTC", 1, close([-1e-9, -2e-9]))


@pytest.mark.parametrize("format", ["rinex-clock", "tempo2"])
def test_a_prediction_is_marked_and_has_its_sigma(path, format):
    with pytest.warns(ce.ClockestWarning, match="misfits"):  # the record is a bare sine
        prediction = ce.predict(dish(), "5d", model=NOISE, drift=False, detect=False)
    ce.write(prediction, path, format)
    with pytest.warns(ce.ClockestWarning, match="predicted values"):
        again = ce.read(path)
    assert again.mjd == close(60039.5 + np.arange(1, 6)) and abs(again.x) == close(prediction.x)
    assert again.extras["sigma"] == close(prediction.std, 1e-4)


def test_a_groups_predictions_share_one_file(path):
    predictions = ce.predict_ensemble(ce.Ensemble(group(), "BASE"), "5min")
    ce.write(predictions, path, "rinex-clock")
    again = ce.read_ensemble(path, keep_predicted=True)
    assert (again.reference, set(again), again["G01"].time_system) == ("BASE", set(predictions), "GPS")
    for name, prediction in predictions.items():
        assert again[name].x == close(prediction.x)
        assert again[name].times_from(prediction.epoch) == close(prediction.t)


@dataclass
class Estimate:
    """The least that a smoothed result must have."""

    record: ce.Record
    t: np.ndarray

    def interval(self, level=0.95):
        half = NormalDist().inv_cdf((1 + level) / 2) * 3e-10
        return self.record.x - half, self.record.x + half

    def to_record(self):
        return self.record


@pytest.mark.parametrize("format", ["rinex-clock", "tempo2"])
def test_any_result_with_to_record_is_written(path, format):
    ce.write(Estimate(dish(), dish().t), path, format)
    again = ce.read(path)
    assert abs(again.x) == close(dish().x) and again.extras["sigma"] == close(np.full(40, 3e-10), 1e-9)
    assert any("estimates" in note for note in again.notes)


def test_a_smoothed_correction_fills_the_gaps(path):
    gappy = dish().take(np.r_[0:15, 20:40])
    with pytest.warns(ce.ClockestWarning, match="misfits"):  # the record is a bare sine
        smoothed = ce.smooth(gappy, at=dish().t, model=NOISE + ce.WhitePM(1e-20), detect=False)
    ce.write(smoothed, path, "tempo2")
    mjd, correction, sigma = np.loadtxt(path).T
    assert path.read_text().startswith("# UTC(DISH) UTC(GPS)\n") and "ESTIMATED" in path.read_text()
    assert mjd == close(dish().mjd) and correction == close(smoothed.x) and sigma == close(smoothed.std, 1e-4)
    assert sigma[17] > sigma[10]


@pytest.mark.parametrize("name", ["out.clk", "OUT.CLK.gz", "igs.clk_30s", "out.sp3"])
def test_a_name_that_suggests_a_format_gets_csv_and_a_warning(tmp_path, name):
    with pytest.warns(ce.ClockestWarning, match="written as CSV"):
        ce.write(dish(), tmp_path / name)
    assert ce.read(tmp_path / name).source.format == "clockest"
    ce.write(dish(), tmp_path / name, "csv")


def test_a_name_that_ends_in_gz_is_compressed(tmp_path):
    ce.write(dish(), tmp_path / "out.clk.gz", "tempo2")
    assert gzip.decompress((tmp_path / "out.clk.gz").read_bytes()).startswith(b"# UTC(DISH) UTC(GPS)\n")


@pytest.mark.parametrize(
    ("result", "format", "message"),
    [
        (dish(sign=""), "tempo2", "No sign is stated"),
        (replace(dish(), breaks=[5]), "rinex-clock", "phase steps"),
        (group()["G01"], "tempo2", "takes them as UTC"),
        (replace(dish("maser - GPS"), name="hydrogen maser 2"), "rinex-clock", "shortened"),
    ],
)
def test_what_a_format_cannot_say_gives_a_warning(path, result, format, message):
    with pytest.warns(ce.ClockestWarning, match=message):
        ce.write(result, path, format)


@pytest.mark.parametrize(
    ("result", "format", "message"),
    [
        (group(), "tempo2", "holds one clock"),
        (ce.Record([0, 1], [0, 0]), "rinex-clock", "needs dates"),
        (group() | {"DISH": dish()}, "rinex-clock", "mix time systems"),
        ({"maser no. 10": dish(), "maser no. 11": dish()}, "rinex-clock", "Rename"),
        (ce.Record([0, 1e-7], [0, 0], sign="A - B", **IN_GPS_TIME), "rinex-clock", "1 µs"),
        (dish() + dish("A - B"), "tempo2", "not one clock less one reference"),
        (NOISE, "tempo2", "has none"),
        (dish(), "sp3", "rinex-clock"),
    ],
)
def test_a_refusal_leaves_the_old_file(path, result, format, message):
    path.write_text("old")
    with pytest.raises(ce.ClockestError, match=message):
        ce.write(result, path, format)
    assert [each.read_text() for each in path.parent.iterdir()] == ["old"]


def test_the_commands_convert_and_predict_into_a_format(path, tmp_path, capsys):
    ce.write(dish(), source := tmp_path / "dish.csv")
    assert run(["info", str(source), "-o", str(path), "--output-format", "tempo2"]) == 0
    np.testing.assert_array_equal(ce.read(path).x, dish().x)
    predicting = ["predict", str(source), "--horizon", "3d", "-o", str(path)]
    assert run([*predicting, "--output-format", "rinex-clock"]) == 0
    assert "PREDICTED" in path.read_text() and len(body(path)) == 3
    assert run(predicting) == 0 and len(ce.read_result(path)) == 3
    assert "written as CSV" in capsys.readouterr().err
    assert run(["info", str(source), "-o", str(source)]) == 2 and len(ce.read(source)) == 40
