"""Files as other programs, instruments and laboratories write them. All values are invented."""

import csv
import io
from datetime import datetime, time

import numpy as np
import openpyxl
import pytest

import clockest as ce
from benchmarks.file_forms import FORMS, Clock
from clockest.cli.app import run
from clockest.io.stream import TableStream

NS = [1.5e-9, 2.5e-9]
PTP = "master offset {} s2 freq +12 path delay 900\n"


def read(text, **options):
    return ce.read(io.StringIO(text), **options)


@pytest.mark.parametrize(
    ("head", "row", "options"),
    [
        ("date,time,x_ns\n", "2023-02-25 00:00:00,13:3{}:00,{}", {}),
        ("date,time,x_ns\n", "20230225,133{}00,{}", {}),
        ("MJD STTIME x_ns\n", "60000 133{}00 {}", {}),
        ("time,x_ns\n", "20230225133{}00,{}", {}),
        ("time,x_ns\n", "2023-056T13:3{}:00,{}", {}),
        ("", "Sat Feb 25 13:3{}:00 UTC 2023,{}e-9", {}),
        ("", "Sat Feb 25 13:3{}:00 2023 {}e-9", {}),
        ("", "2023 2 25 13 3{} 0 {}e-9", {}),
        ("year,doy,sod,x_ns\n", "2023,56,486{2}0,{1}", {}),
        ("", "60000 486{2}0 {1}e-9", {"time_column": "1,2"}),
        ("gps time,x_ns\n", "13613670{2}0,{1}", {"time_unit": "gps"}),
    ],
)
def test_spellings_of_one_time(head, row, options):
    record = read(head + row.format(0, 1.5, 0) + "\n" + row.format(1, 2.5, 6) + "\n", **options)
    assert (str(record.epoch.date()), record.t.tolist()) == ("2023-02-25", [48600, 48660])
    np.testing.assert_allclose(record.x, NS, rtol=1e-15)


@pytest.mark.parametrize(
    "text",
    [
        "Cs1 against the maser, in nanoseconds\nmjd,value\n60000,1.5\n60001,2.5\n",
        "mjd,value\n60000,1.5\n60001,2.5\nAll values are in ns.\n",
        "mjd,offset_ns\n,-\n60000,1.5\n60001,2.5\n\nSlope,1.0\n",
        "mjd,offset_ns,delay_ns\n60000,1.5,90\n60001,2.5,91\n",
        "date,offset_ns\n0001-01-01,7\n2023-02-25,1.5\n2023-02-26,2.5\n",
        "# The jitter is in ps\nSource: ptp4l: eth0\nmjd,offset\n60000,1.5e-9\n60001,2.5e-9\n",
        "# tau0 = 1 s\nChannel 1 ns\n1.5\n2.5\n",
        "Tau = 100 ms\n1.5e-9\n2.5e-9\n",
        'DBL 0x00000001 "Sample Interval" 0.1\nDBL 0x00000001 "MJD" 60000.5\nTIC 2\n1.5e-9\n2.5e-9\n',
        "# tau0 = 1 s\n0.001,5 us\n2.5 ns\n",
        "# tau0 = 1 s\n0.000000001500 TI(A->B)\n0.000000002500 TI(A->B)\n",
        "# tau0 = 1 s\n+1.5E-009,+2.5E-009,+9.91E+037,+9.91E+037\n",
        "# UTC(DISH) UTC 1 an old receiver\n60000.5 1.5e-9\n60001.5 2.5e-9\n",
        "60000 0.500 0.0000000015 1.500 0.0003 0.002 -1\n60000 1.000 0.0000000025 1.500 0.0003 0.002 -1\n",
        "MJD           48000  48010\nLaboratory k  UTC-UTC(k) (1 microsecond)\nAB (C)(AB MC) 0.0015 0.0025\n",
    ],
)
def test_the_readings_and_their_unit_are_found(text):
    np.testing.assert_allclose(read(text).x, NS, rtol=1e-14)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t_s,frequency error (Hz)\n0,0.0012\n1,0.0015\n2,0.0014\n", "nominal="),
        ("mjd,A,,mjd,B\n60000,1,,60100,2\n60001,2,,60101,3\n", "different times"),
        ("gps time,x\n1361367000,1\n1361367001,2\n", 'time_unit="gps"'),
        ("Feb 25 13:30:00 1.5\nFeb 25 13:31:00 2.5\n", "lack a year"),
        ("time,offset\n2023-02-25,1.5 ns\n2023-02-26,2.5 ns\n", "unit in the column's heading"),
        ("#  AF  Thêo1 Tau  Thêo1\n10 7.5 8e-2\n12 9.0 7e-2\n", "stability results"),
        ("phc2sys[1.000]: CLOCK_REALTIME rms 82 max 90 freq +1 +/- 2\n", "Summaries"),
        (
            "   Date (UTC) Time   Refid  DP L P  Raw offset\n2023-02-25 00:00:00 PPS 1 N 1 1e-6\n",
            "banner of a chrony log",
        ),
        ("2023-02-25 00:01:05 127.127.1.1 10 -3.500 0.075 0.000e+00 N 0\n", "no source"),
        ("60000 1.5\n60001 2.5\n" + "\0" * 500 + "60002 3.5\n60003 4.5\n", "line 3"),
    ],
)
def test_what_would_be_misread_is_refused(text, message):
    with pytest.raises(ce.ClockestError, match=message):
        ce.read_ensemble(io.StringIO(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# MJD offset (ns)\n60000 1.5\n60001 1.9\n# MJD offset (us)\n60002 0.002\n", "line 4 speaks of us"),
        ("mjd,offset\n60000,1.5e-9\n# offsets in ns from here\n60001,1.9\n", "line 3 speaks of ns"),
        ("mjd,offset_ns\n60000,1.5\n60001,-9999\n60002,2.5\n", "line 3: -9999"),
        ("Scale factor: 1e-9\nmjd,offset\n60000,1.5\n", "scale factor"),
    ],
)
def test_doubts_are_warnings(text, message):
    with pytest.warns(ce.ClockestWarning, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Time (CET),x_ns\n2023-02-25 10:00,1\n", "time zone"),
        ("Date;Heure;x_ns\n25/02/2023;10h30;1\n", "not used: Heure"),
        ("t_s,rate_ppb,sigma\n0,1,0.1\n1,2,0.1\n", "not used: sigma"),
        ("60000 0 1e-9\n60000 30 2e-9\n60000 60 3e-9\n", "time of day"),
        ("ptp4l[1.000]: " + PTP.format(5) + "ptp4l[2.000]: rms 7 max 14 freq -5 +/- 8\n", "Summary lines"),
    ],
)
def test_what_is_set_aside_or_guessed_is_noted(text, note):
    assert note in " ".join(read(text).notes)


def test_hertz():
    assert read("t_s,beat (mHz)\n0,20\n1,20\n", nominal=1e7).x[1] == pytest.approx(2e-9, rel=1e-12, abs=0)
    assert read("T_S,FREQ_MHZ\n0,10.00001\n1,10.00001\n").x[1] == pytest.approx(1e-6, rel=1e-9, abs=0)
    stream = TableStream(unit="Hz", tau0=1)  # the last reading alone has no evident nominal frequency
    readings = [reading for line in ["32768.0", "32768.0", "32784.384"] for reading in stream.feed(line)]
    assert readings[-1].x == pytest.approx(5e-4, rel=1e-9, abs=0)


def test_a_workbook_with_dates_beside_times():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Date", "Time", "Offset (ns)"])
    for day, x in [(25, 1.5), (26, 2.5)]:
        book.active.append([datetime(2023, 2, day), time(10, 30), x])
    book.active.append(["Total", None, 4.0])
    book.save(saved)
    assert ce.read(io.BytesIO(saved.getvalue())).t.tolist() == [37800, 86400 + 37800]


@pytest.mark.parametrize(
    ("opening", "start"),
    [
        ("2023-02-25T01:00:0{whole}+0100 host ptp4l[812]: [{tag:.3f}] ", 0),
        ("2023-02-25T00:00:0{k:.6f}Z host ptp4l[812]: ", 0),
        ("[  999.123456] host ptp4l[812]: [{tag:.3f}] ", 100),
        ("[{tag:.3f}] ", 100),
        ("ts2phc[1.000]: eth0 master offset 7 s2 freq +1\nptp4l[{tag:.3f}]: [ptp4l.0.config:6] ", 100),
    ],
)
def test_ptp4l_four_times_a_second(opening, start):
    t = np.arange(12) / 4
    record = read("".join(opening.format(whole=int(k), k=k, tag=100 + k) + PTP.format(int(4 * k)) for k in t))
    assert record.t.tolist() == (start + t).tolist()
    np.testing.assert_allclose(record.x, 4e-9 * t, rtol=1e-15)


def test_gnss_products_of_other_centres():
    clock = Clock([0, 1], [1.5, 2.5])
    comment = f"{'THE COMBINED CLOCKS ARE ALIGNED TO GPS TIME':60}COMMENT\nBASE"
    assert (
        read(FORMS["RINEX clock 3.00"].write(clock).replace("BASE", comment), clock="E07").sign
        == "E07 - GPS time"
    )
    finer = (
        FORMS["SP3-d"]
        .write(clock)
        .replace("  12345.678901  -2345.678901  23456.789012", " 12345.6789012" * 3)
    )
    np.testing.assert_allclose(read(finer, clock="G07").x, NS, rtol=1e-14)


def test_a_reference_in_lower_case_and_sp3_clocks_of_zero():
    clock = Clock([0, 1], [1.5, 0.0])
    product = FORMS["RINEX clock 3.00"].write(clock).replace("BASE", "hill")
    assert read(product, clock="E07").sign == "E07 - hill time scale"
    assert read(FORMS["SP3-c"].write(clock), clock="G07").source.counts == {"missing": 1}


def test_files_that_alternate_are_not_joined_in_silence(tmp_path):
    for name, start in {"a": 0, "b": 0.5}.items():
        (tmp_path / f"{name}.csv").write_text("t_s,x\n" + "".join(f"{start + k},1\n" for k in range(20)))
        (tmp_path / f"{name}.log").write_text(
            "".join(f"ptp4l[{start + k:.3f}]: {PTP.format(1)}" for k in range(20))
        )
    with pytest.raises(ce.ClockestError, match="2 clocks"):
        ce.read(sorted(tmp_path.glob("*.csv")))
    with pytest.raises(ce.ClockestError, match="different hosts"):
        ce.read(sorted(tmp_path.glob("*.log")))


@pytest.mark.parametrize(("fraction", "zone"), [("", ""), ("", "Z"), (".25", "+00:00"), (".123456789", "")])
def test_long_files_with_iso_dates_and_crlf(fraction, zone):
    dates = np.datetime_as_string(np.datetime64("2023-02-25T00:00:00") + np.arange(12_000))
    x = np.random.default_rng(0).normal(size=len(dates))
    record = read(
        "date,x\r\n" + "".join(f"{d}{fraction}{zone},{v}\r\n" for d, v in zip(dates, x, strict=True))
    )
    assert record.x.tolist() == x.tolist() and str(record.epoch.date()) == "2023-02-25"
    np.testing.assert_allclose(record.t, np.arange(len(x)) + float("0" + fraction), rtol=1e-15)


def resave(path, arrange=list):
    """As a spreadsheet with decimal commas would, after `arrange` has changed each row of the table."""
    rows = [
        row if row[0].startswith("#") else arrange(row) for row in csv.reader(path.read_text().splitlines())
    ]
    with path.open("w", newline="", encoding="utf-8-sig") as file:
        for row in rows:
            cells = [cell.replace(".", ",") if cell.lstrip("-")[:1].isdigit() else cell for cell in row]
            csv.writer(file, delimiter=";").writerow(cells + [""] * (9 - len(cells)))


def test_saved_files_survive_a_spreadsheet(tmp_path):
    record = ce.Record([0, 0.5, 2], [1.5e-9, -2.5e-9, 3e-9], name="007", uncertainty=1e-10, breaks=[2])
    ce.write(ce.Ensemble({"007": record}, "UTC"), path := tmp_path / "group.csv")
    resave(path, lambda row: row[::-1])
    again = ce.read_ensemble(path)["007"]
    for field in ("t", "x", "uncertainty", "breaks"):
        assert getattr(again, field).tolist() == getattr(record, field).tolist()
    table = record.to_pandas().reset_index(drop=True).to_frame("level")
    ce.write(table, path)
    with pytest.raises(ce.ClockestError, match="saved result"):
        ce.read(path, tau0=1)
    resave(path)
    assert ce.read_result(path).equals(table)


def test_commands_on_a_file_of_several_clocks(tmp_path, capsys):
    (path := tmp_path / "two.csv").write_text("mjd,A,B\n60000,1,2\n60001,2,3\n")
    assert run(["info", str(path), "--csv"]) == 0
    assert "A,2,2023-02-25 00:00:00+00:00," in capsys.readouterr().out
    assert run(["predict", str(path), "--horizon", "1d"]) == 2
    assert (
        "A, B. Pick one with --clock or --column. To predict them all, give --all." in capsys.readouterr().err
    )
