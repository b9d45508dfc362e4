"""What a laboratory downloads from the BIPM, and the sums that it makes of them. The values are invented."""

import io
import json
import re

import numpy as np
import pytest

import clockest as ce
from benchmarks.file_forms import Clock, bipm_json, circular_t, circular_t_section_4

CLOCK = Clock(list(range(7)), [1.5, 2.5, -0.5, 3.0, 4.5, 1.0, 2.0])
BULLETIN = circular_t(Clock(CLOCK.days[:6], CLOCK.ns[:6])) + circular_t_section_4(CLOCK)


def close(value):
    return pytest.approx(value, rel=1e-12, abs=0)


def read(text, **options):
    return ce.read(io.StringIO(text), **options)


def reply(*series):
    return json.dumps({"success": True, "errorcode": 0, "data": series}, indent=1)


def test_section_4_is_read_only_when_a_system_is_asked_for():
    assert set(ce.read_ensemble(io.StringIO(BULLETIN))) == {"HILL", "PORT"}
    galileo = read(BULLETIN, clock="GAL")
    assert (galileo.sign, galileo.x * 1e9) == ("UTC - bUTC_GAL", close(CLOCK.ns))
    assert galileo.extras["u"] == close(np.full(7, 5e-9)) and galileo.uncertainty is None
    with pytest.raises(ce.ClockestError, match="calls that system GAL"):
        read(BULLETIN, clock="Galileo")


def test_section_4_of_a_real_issue(real_data):
    path = real_data / "circular_t/cirt.464"
    table = np.loadtxt(re.findall(r"(?m)^\d{4}-\d\d-\d\d +(\d{5} .*)", path.read_text()))
    for name, column in zip(["GPS", "GLO", "GAL", "BDS"], table.T[1:], strict=True):
        record = ce.read(path, clock=name)
        assert len(record) == 31 and record.mjd == close(table[:, 0]) and record.x * 1e9 == close(column)


def test_the_weekly_file_of_rapid_utc():
    weekly = circular_t(Clock(CLOCK.days[:6], CLOCK.ns[:6])).replace("[UTC-", "[UTCr-")
    weekly = re.sub(r" +uA.*| +0\.[34] +(NC|2\.0).*", "", weekly)
    record = read(f"UTCr_2309\n{weekly}", clock="HILL")
    assert (record.sign, record.x * 1e9, record.calibration) == (
        "UTCr - UTC(HILL)",
        close(CLOCK.ns[:6]),
        None,
    )


def test_a_reply_with_several_series():
    days = {"x": [60000, 60001], "y": [1.5, -2], "unc": ["CirT.1", None]}
    names = ["UTC-UTC(HILL)", "UTCR-UTC(HILL)", "UTC-GLONASS_Time"]
    group = io.StringIO(reply(*({"name": name, **days} for name in names)))
    for name, sign in {
        "HILL": "UTC - UTC(HILL)",
        "HILL (UTCr)": "UTCr - UTC(HILL)",
        "GLO": "UTC - bUTC_GLO",
    }.items():
        record = read(group.getvalue(), clock=name)
        assert (record.sign, record.x, record.uncertainty) == (sign, close([1.5e-9, -2e-9]), None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"success": false, "errorcode": 2, "message": "no such lab"}', "no such lab"),
        ('{"labo": ["HILL"]}', "holds no series"),
        (reply({"name": "UTC-UTC(HILL)", "x": [60000, 60005], "y": [1]}), "differ in length"),
        (reply({"name": "UTC-UTC(HILL)", "x": [60000], "y": ["many"]}), "value 1"),
        (reply({"name": "other", "x": [60000], "y": [1]}), "cannot tell"),
        *((bipm_json(CLOCK)[:-lost], "cut short") for lost in (2, 30, 100)),
    ],
)
def test_a_reply_that_cannot_be_used_is_refused(text, message):
    with pytest.raises(ce.ClockestError, match=message):
        read(text)


def test_the_calibration_is_read_and_saved(tmp_path):
    port, hill = read(BULLETIN, clock="PORT"), read(BULLETIN, clock="HILL")
    assert port.calibration == close(np.full(7, 2e-9)) and port.uncertainty == close(np.full(7, 0.4e-9))
    assert np.isnan(hill.calibration).all()  # its uB is NC
    ce.write(port, tmp_path / "port.csv")
    np.testing.assert_array_equal(ce.read(tmp_path / "port.csv").calibration, port.calibration)
    table = read("mjd,utc_minus_utck_ns,uA_ns,uB_ns\n60000,1.0,0.2,1.4\n60005,2.0,0.2,1.0\n")
    assert table.calibration == close([1.4e-9, 1e-9]) and (-table).calibration == close([1.4e-9, 1e-9])
    assert (port - table).calibration == close(np.hypot(2e-9, [1.4e-9, 1e-9]))


def test_steering_knows_the_clock_after_any_arithmetic():
    days, walk = 60000 + np.arange(60), np.random.default_rng(0).normal(size=(2, 60)).cumsum(axis=1)
    direct = ce.Record.from_mjd(days, 40 + walk[0], "ns", name="LAB", sign="UTC - UTC(LAB)")
    system = ce.Record.from_mjd(days, walk[1], "ns", name="GPS", sign="UTC - bUTC_GPS")
    receiver = ce.Record(direct.t, system.x - direct.x, epoch=direct.epoch, sign="UTC(LAB) - GPS time")
    options = {"model": ce.WhiteFM(2e-23), "drift": False, "detect": False}
    wanted = ce.steer(direct, **options).clock_step
    for record in (system + -receiver, -receiver + system, system - receiver, receiver - system, -direct):
        assert record.sign in ("UTC - UTC(LAB)", "UTC(LAB) - UTC")
        assert ce.steer(record, **options).clock_step == pytest.approx(wanted, rel=1e-6, abs=0)


def test_smoothing_brings_a_record_to_the_others_epochs():
    days, rng = 60000 + np.arange(40), np.random.default_rng(0)
    bulletin = ce.Record.from_mjd(days[1:-1], rng.normal(size=38), "ns", name="GPS", sign="UTC - bUTC_GPS")
    receiver = ce.Record.from_mjd(days + 0.3, rng.normal(size=40), "ns", sign="UTC(LAB) - GPS time")
    estimated = ce.smooth(receiver, at=bulletin.to_pandas().index, model=ce.WhiteFM(2e-23)).to_record()
    assert ((total := bulletin + -estimated).sign, total.mjd) == ("UTC - UTC(LAB)", close(bulletin.mjd))


def test_records_on_different_grids_are_not_added():
    daily, other = (ce.Record.from_mjd(60000 + step * np.arange(50), np.zeros(50)) for step in (1, 0.7))
    with pytest.raises(ce.ClockestError, match="different epochs.*smooth"):
        daily + other
    assert len(daily + daily.take(slice(None, None, 5))) == 10
