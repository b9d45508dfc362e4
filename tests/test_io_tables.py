"""What is decided about untidy, ambiguous and oversized files."""

import gzip
import io

import numpy as np
import pytest

import clockest as ce
from benchmarks.file_forms import FORMS, Clock
from clockest.io import unpack

HEAD = "mjd,offset_ns\n"


def read(text, **options):
    return ce.read(io.StringIO(text), **options)


@pytest.mark.parametrize(
    ("text", "options", "t", "x"),
    [
        (",mjd,offset_ns\n0,60000,1.5\n1,60001,2.5\n", {}, [0, 86400], [1.5e-9, 2.5e-9]),
        (",0\n0,1.5\n1,2.5\n", {"tau0": 10}, [0, 10], [1.5, 2.5]),
        ("1,5\n1,7\n", {"tau0": "2 min", "unit": "us"}, [0, 120], [1.5e-6, 1.7e-6]),
        ("mjd,offset_ns\n-,-\n60000,1\n60001,2\nTotal,3\n", {}, [0, 86400], [1e-9, 2e-9]),
        ("mjd,H1\n,ps\n60000,1\n60001,2\n", {}, [0, 86400], [1e-12, 2e-12]),
        ("mjd,value,unit\n60000,1,ns\n60001,2,ns\n", {}, [0, 86400], [1e-9, 2e-9]),
        (
            "Date,Time,x (ns)\n2023-02-25,10:00:00,1\n2023-02-25,10:00:01,2\n",
            {},
            [36000, 36001],
            [1e-9, 2e-9],
        ),
        ("60000 10 1.5\n60000 20 2.5\n", {"time_column": "1,2"}, [10, 20], [1.5, 2.5]),
        ("time,x\n1700000000.1,1\n1700000000.2,2\n", {}, [80000.1, 80000.2], [1, 2]),
        ("date,x\n01/02/2024,1\n02/02/2024,2\n", {"date_order": "mdy"}, [0, 31 * 86400], [1, 2]),
        ("date,x\n44982.5,1\n44983,2\n", {"time_unit": "excel"}, [43200, 86400], [1, 2]),
        ("0 1\n30000 2\n60000 3\n", {}, [0, 30000, 60000], [1, 2, 3]),
        ("mjd,A,F\n60000,1,2\n60001,1,3\n", {"clock": "F"}, [0, 86400], [2, 3]),
        ("1.5\nabc\n2.5\nNaN\n3.5\nEnd\n", {"tau0": 1, "skip_bad": True}, [0, 2, 4], [1.5, 2.5, 3.5]),
        ("t_s,freq_hz\n0,5000000.5\n2,5000001\n", {}, [0, 2, 4], [0, 2e-7, 6e-7]),
        ("t_s,rate (ns/d)\n0,86400\n1,86400\n", {}, [0, 1, 2], [0, 1e-9, 2e-9]),
    ],
)
def test_layouts(text, options, t, x):
    record = read(text, **options)
    assert record.t.tolist() == t
    np.testing.assert_allclose(record.x, x, rtol=1e-12)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        (HEAD, "no readings"),
        (HEAD + "6000x,1\n60001,2\n60002,3\n", "line 2.*skip_bad"),
        (HEAD + "words\n60001,2\n60002,3\n", "line 2"),
        (HEAD + "60000,1\n60001,2,5\n60002,3\n", "line 3"),
        (HEAD + "60000,1\n60001,2\n60002,inf\n", "line 4.*infinite"),
        (HEAD + "60000,1,5\n60001,2,5\n", "more cells than the header"),
        ("mjd,a,b\n60000,1,2\n", "a, b.*column="),
        ("date,x\n01/02/2024,1\n02/02/2024,2\n", "date_order="),
        ("date,x\n44982,1\n44983,2\n", "time_unit="),
        ("date,a,b\n2024-01-01 00:00 CET,1,2\n2024-01-02 00:00 CET,2,3\n", "cannot read the time"),
        ("mjd,offset (0.1 ns)\n60000,1\n", "unknown unit"),
        ("mjd,value,unit\n60000,1,ns\n60001,2,ns\n60002,3,us\n", "line 4"),
        ("1.5\n2.5\n", "tau0="),
        ("# AF Tau # Sigma\n1 1.0 99 1e-11\n2 2.0 49 7e-12\n", "stability results"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(ce.ClockestError, match=message):
        read(text)


def test_a_dirty_record_accounts_for_every_row():
    rows = "-5,0\n60002,3\n60000,1\n60001,9\n60001,2\n60000,1\n60003,\n60003,4x\n60004,5\n"
    text = HEAD + rows + "99999,0\n# Extrapolation starts here\n60005,6\n"
    with pytest.warns(ce.ClockestWarning, match="line 5 by line 6"):
        record = read(text, skip_bad=True)
    np.testing.assert_allclose(record.x, [1e-9, 2e-9, 3e-9, 5e-9], rtol=1e-15)
    counts = {"placeholder": 2, "superseded": 1, "repeated": 1, "missing": 1, "corrupt": 1, "predicted": 1}
    assert record.source.counts == counts
    assert len(record.notes) == len(counts) + 1  # and one for the sorting
    with pytest.warns(ce.ClockestWarning):
        assert len(read(text, skip_bad=True, keep_predicted=True, keep_placeholders=True)) == 7


def test_stable32_gaps():
    record = read("Stable32 frequency data\nTau: 10\n1e-12\n0\n3e-12\n1e-99\n")
    assert (record.t.tolist(), record.breaks.tolist()) == ([0, 10, 20, 30, 40], [2])
    assert read("Stable32 phase data\n0\n1\n0\n2\n0\n", tau0=1).t.tolist() == [0, 1, 3, 4]
    assert len(read("phase\n0\n1.23456\n0\n2.34567\n3.45678\n", tau0=1)) == 5


def test_laboratory_files_are_a_group_and_parts_of_one_clock_are_not(tmp_path):
    for name, rows in {
        "AAA": "60000,1\n60005,2\n",
        "BBB": "60000,3\n60005,4\n",
        "later": "60010,5\n",
    }.items():
        (tmp_path / f"{name}.csv").write_text("mjd,utc_minus_utck_ns\n" + rows)
    first, second, later = sorted(tmp_path.iterdir())
    group = ce.read_ensemble([first, second])
    assert (list(group), group.reference, group.sign) == (["AAA", "BBB"], "UTC", -1)
    assert len(ce.read([later, first])) == 3
    with pytest.raises(ce.ClockestError, match="AAA, BBB"):
        ce.read([first, second])


def test_truncation_and_checksums_warn():
    clock = Clock.invented(0)
    with pytest.warns(ce.ClockestWarning, match="truncated"):
        assert len(read(FORMS["no header"].write(clock)[:-5])) == len(clock.days) - 1
    with pytest.warns(ce.ClockestWarning, match="truncated: it has no EOF"):
        read(FORMS["SP3-c"].write(clock)[:-4], clock="G07")
    with pytest.warns(ce.ClockestWarning, match=r"checksums: 1 \(line 7\)"):
        read(FORMS["CGGTTS 2E"].write(clock).replace(" 450 ", " 451 ", 1))


def test_cggtts_through_one_satellite():
    clock = Clock.invented(0)
    np.testing.assert_allclose(
        read(FORMS["CGGTTS 2E"].write(clock), clock="G04").x * 1e9, np.add(clock.ns, 400)
    )


def test_rinex_files_with_different_references_join_with_a_warning():
    days = [FORMS["RINEX clock 3.00"].write(Clock([day], [1.0])) for day in (0, 1)]
    with pytest.warns(ce.ClockestWarning, match="different references"):
        group = ce.read_ensemble([io.StringIO(days[0]), io.StringIO(days[1].replace("BASE", "PEAK"))])
    assert (group.reference, len(group["E07"])) == ("BASE/PEAK", 2)


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_LINES"])
def test_size_limits(monkeypatch, limit):
    monkeypatch.setattr(unpack, limit, 5000)
    with pytest.raises(ce.ClockestError, match="more than the limit"):
        ce.read(io.BytesIO(gzip.compress(b"1.5\n" * 6000)), tau0=1)


def test_clock_limits():
    def names(count):
        return io.StringIO("mjd,clock,x\n" + "".join(f"60000,c{k},1\n" for k in range(count)))

    assert len(ce.read_ensemble(names(501), clock="c1?")) == 10
    for count, limit in [(501, 500), (2001, 2000)]:
        with pytest.raises(ce.ClockestError, match=f"limit of {limit}"):
            ce.read_ensemble(names(count))


def test_a_record_that_was_read_holds_plain_read_only_arrays(tmp_path):
    (path := tmp_path / "clock.csv").write_text("t_s,offset_s\n0,1e-9\n1,2e-9\n2,4e-9\n")
    clock = ce.read(path)
    assert [(type(a), a.flags.writeable) for a in (clock.t, clock.x)] == [(np.ndarray, False)] * 2
