"""Every option is used or refused, every remedy works, and seeded traps catch nothing."""

import io
import json
import re
import sys
from dataclasses import fields
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

import clockest as ce
from benchmarks.file_forms import FORMS, Clock
from benchmarks.misreads import TRIALS, attempt
from clockest.cli.app import build_app, run
from clockest.io.detect import READERS, is_log
from clockest.io.options import Options
from clockest.io.text import Text

INPUTS = Path(__file__).parent / "fixtures/inputs"
CLOCK = Clock.invented(0)
SAMPLES = {form.format: (form.write(CLOCK), form.options) for form in reversed(FORMS.values())}
del SAMPLES["xlsx table"]
SAMPLES |= {
    "kk": ((INPUTS / "kk_counter.txt").read_text(), {}),
    "ticc": ((INPUTS / "ticc_timestamps.txt").read_text(), {}),
    "counter": ("# tau0 = 1 s\n1.5 ns\n2.5 ns\n", {}),
    "clockest": (
        '# clockest,record,format_version,1\n# about,{"epoch": null, "columns": ["t_s", "offset_s"]}\n'
        '# clock,{"name": "H1", "label": "", "sign": "", "readings": 2, "extras": {}, "notes": []}\n'
        "t_s,offset_s\n0,1e-9\n1,2e-9\n",
        {},
    ),
}
# Each contradicts every sample, so it must change the record or be refused.
CONTRARY = {
    "clock": "nonsense", "column": "nonsense", "unit": "fs", "kind": "period", "tau0": 0.37, "nominal": 3e6,
    "format": "nonsense", "time_column": "nonsense", "time_unit": "ms", "date_order": "mdy", "decimal": ",",
    "encoding": "utf-16", "sheet": "nonsense", "signal": "nonsense", "wrap": "32-bit",
}  # fmt: skip
PERMISSIONS = {"skip_bad", "keep_predicted", "keep_placeholders", "keep_flagged"}


def read(*texts, **options):
    return ce.read([io.StringIO(text) for text in texts], **options)


def values(record):
    return record.t.tolist(), record.x.tolist(), record.breaks.tolist(), record.epoch


def test_the_matrix_is_whole():
    assert SAMPLES.keys() == READERS.keys()
    assert CONTRARY.keys() | PERMISSIONS == {field.name for field in fields(Options)}


@pytest.mark.parametrize("format", READERS)
def test_every_option_is_used_or_refused(format):
    text, needed = SAMPLES[format]
    plain = read(text, **needed)
    assert plain.source.format == format
    for name, value in CONTRARY.items():
        if name == "decimal" and format in ("table", "stable32"):
            continue  # among decimal commas a table may have points; its notebooks test the option
        found, _ = attempt(ce.read, text, **needed | {name: value})
        assert isinstance(found, ce.ClockestError) or values(found) != values(plain), name
    assert values(read(text, **needed, **dict.fromkeys(PERMISSIONS, True))) == values(plain)


@pytest.mark.parametrize("format", [name for name in READERS if is_log(name) and name != "ticc"])
def test_every_number_of_a_log_can_be_chosen(format):
    text, needed = SAMPLES[format]
    extras = read(text, **needed).extras
    for number, field in enumerate(READERS[format](Text.of(text)).fields, 1):
        if field.name in extras:
            options = {} if field.unit else {"unit": "s"}
            by_name, by_number = (read(text, column=column, **options) for column in (field.name, number))
            assert values(by_name) == values(by_number)
            frequency = by_name.source.kind == "frequency"
            first = (
                (by_name.x[1] - by_name.x[0]) / (by_name.t[1] - by_name.t[0]) if frequency else by_name.x[0]
            )
            assert first == pytest.approx(extras[field.name][0], rel=1e-9, abs=0)


@pytest.mark.parametrize("format", [name for name in READERS if is_log(name) or name == "bipm-clock"])
def test_a_log_under_a_title_and_another_encoding(format):
    text, needed = SAMPLES[format]
    titled = ("Bench 2, März 2025\n\n" + text).replace("\n", "\r\n")
    for encoding in ("utf-16", "cp1252", "utf-8-sig"):
        assert values(ce.read(io.BytesIO(titled.encode(encoding)), **needed)) == values(read(text, **needed))


def table(heading, row, count=30):
    return heading + "\n" + "".join(f"{row(k)}\n" for k in range(count))


PTP = "ptp4l[{:.3f}]: master offset {} s{} freq +1 path delay 700"
TWO_PROGRAMS = table(
    "", lambda k: PTP.format(k, 0, 2) + f"\nphc2sys[{k}.500]: eth0 sys offset {k} s2 freq +1 delay 5"
)


@pytest.mark.parametrize(
    ("text", "advice", "options", "rate"),
    [
        (table("t_s,phase (deg)", lambda k: f"{k},{k * 3.6}"), "nominal=", {"nominal": 1e7}, 1e-9),
        (
            table("t_s,phase_cycles", lambda k: f"{k},{(k * 0.11) % 1:.2f}"),
            "nominal=",
            {"nominal": 11e7},
            1e-9,
        ),
        (table("t_s,range_m", lambda k: f"{k},{k * 0.299792458}"), 'unit="m"', {"unit": "m"}, 1e-9),
        (
            table("ticks,x_ns", lambda k: f"{k * 512},{k}"),
            'time_column="none" with tau0=',
            {"time_column": "none", "tau0": 1},
            1e-9,
        ),
        (table("time,ns,diff_ns", lambda k: f"{k},{k},1"), "column=", {"column": "ns"}, 1e-9),
        (
            table("# MJD clock offset ns", lambda k: f"{60000 + k} {k * 86400}"),
            "unit=",
            {"unit": "ns", "column": 2},
            1e-9,
        ),
        (
            table("t_s,period_ms", lambda k: f"{k},{1e3 / 1234.5678 / (1 + 1e-6)}"),
            "nominal=",
            {"nominal": 1234.5678},
            1e-6,
        ),
        (table("t_s,x_ns", lambda k: f"{(k + 3590) % 3600},{k}"), "wrap=", {"wrap": "1h"}, 1e-9),
        (
            table("t_s,x_ns", lambda k: f"{k},{(k + 80) % 100 + 30 + k * k % 7 * 1e-7}", 99),
            'wrap="1e-07s"',
            {"wrap": "1e-07s"},
            1e-9,
        ),
        (
            table("t_s,x_ns,flag", lambda k: f"{k},{k},{int(k == 3)}"),
            "keep_flagged=True",
            {"keep_flagged": True},
            1e-9,
        ),
        (
            table("time,x_ns", lambda k: f"{k // 5},{k}"),
            'time_column="none" with tau0=',
            {"time_column": "none", "tau0": 1},
            1e-9,
        ),
        (TWO_PROGRAMS, 'format="phc2sys"', {"format": "phc2sys"}, 1e-9),
        (TWO_PROGRAMS, "phc2sys", {"clock": "eth0"}, 1e-9),
    ],
)
def test_the_remedy_works(text, advice, options, rate):
    found, warned = attempt(ce.read, text)
    assert advice in (str(found) if isinstance(found, Exception) else " ".join([*warned, *found.notes]))
    record, warned = attempt(ce.read, text, **options)
    assert not warned
    np.testing.assert_allclose(np.diff(record.x) / np.diff(record.t), rate, rtol=1e-5)


def test_headings_that_do_not_fit_their_columns():
    assert read(table('"time","x_ns"', lambda k: f"{k + 1},{60000 + k},2")).mjd[0] == 60000
    assert read(table("time,x_ns", lambda k: f"2023-02-25,10:00:{k:02},2")).x[0] == 2e-9
    assert read(table("t_s\t\tx_ns\tdac", lambda k: f"{k}\t2\t7")).x[0] == 2e-9
    with pytest.raises(ce.ClockestError, match="3 headings"):
        read(table("t_s,temp,x_ns", lambda k: f"{k},2"))
    with pytest.warns(ce.ClockestWarning, match="fewer headings"):
        read(table("t_s,x_ns", lambda k: f"{k},21.5,2.5"))
    assert list(ce.read_ensemble(io.StringIO("t_s,rb_a,rb_c,rb_v\n0,1,2,3\n1,1,2,3\n"))) == [
        "rb_a",
        "rb_c",
        "rb_v",
    ]


def test_times_of_day_through_midnight():
    def clock(k, spelling):
        return f"{datetime(2025, 3, 4, 23, 59, 50) + timedelta(seconds=k):{spelling}},{k * k}"

    assert read(table("utc,x_ns", lambda k: clock(k, "%H%M%S.00"))).t.tolist() == list(range(86390, 86420))
    stale = table("date,time,x_ns", lambda k: clock(k, "2025-03-04,%H:%M:%S"))
    with pytest.warns(ce.ClockestWarning, match="passes midnight"):
        read(stale)
    assert read(stale, time_column="time").t.tolist() == list(range(86390, 86420))


def test_a_wrap_is_not_counted_across_a_long_gap():
    x = 20 + 3.3 * np.arange(120) + np.random.default_rng(0).normal(0, 0.5, 120)
    record = read(table("t_s,x_ns", lambda k: f"{k + 5000 * (k > 40)},{x[k] % 100}", 120))
    assert record.breaks.tolist() == [41]
    np.testing.assert_allclose(np.diff(record.x[41:]) * 1e9, np.diff(x[41:]), rtol=1e-9)


def _input(name):
    return (INPUTS / name).read_text()


def _process(number, start, level):
    row = "Mar 04 10:00:00 host ptp4l[{}]: [{:.3f}] master offset {} s2 freq +1 path delay 700"
    return table("", lambda k: row.format(number, start + k, level + k))


@pytest.mark.parametrize(
    "parts",
    [
        *(
            [_input(a), _input(b)]
            for a, b in [
                ("e1.sp3", "e2.sp3"),
                ("as.clk", "ms.clk"),
                ("ms.clk", "as.clk"),
                ("a_gps.clk", "b_utc.clk"),
            ]
        ),
        re.split(r"(?m)^(?=.*RINEX VERSION)", _input("cat_refs.clk"))[1:],
        [_input("e1.sp3"), _input("e2.sp3").replace(" GPS ", " UTC ")],
        [_input("heather.log"), _input("heather.log").replace(" UTC ", " GPS ")],
        [_process(31, 0, 0), _process(32, 0.5, 9000)],
        [_process(31, 0, 0), _process(32, 50, 9000)],
        [PTP.format(1, 900, 1) + "\n", PTP.format(2, 5, 2) + "\n"],
        [
            table("", lambda k, s=s: f"60000 {2 * k + s}.000 0.00000{k % 9}000 1.500 0.000003 0.002 4")
            for s in (0, 1)
        ],
        ["# UTC(A) UTC(GPS)\n60000 1e-9\n", "# UTC(B) UTC(GPS)\n60001 2e-9\n"],
        [FORMS["CGGTTS 2E"].write(CLOCK), FORMS["CGGTTS 2E"].write(CLOCK).replace("HILL", "LIHL")],
        *(
            [form.write(Clock(CLOCK.days[part], CLOCK.ns[part])) for part in (slice(6), slice(6, None))]
            for form in FORMS.values()
            if is_log(form.format)
        ),
    ],
)
def test_files_one_by_one_and_concatenated(parts):
    def outcome(*texts):
        found, warned = attempt(ce.read_ensemble, *texts)
        if isinstance(found, Exception):
            return re.sub(r"^(The set of 2 files|input)", "", str(found))
        return {name: (*values(record), record.sign) for name, record in found.items()}, warned

    assert outcome(*parts) == outcome("".join(parts))


@pytest.mark.parametrize("name", TRIALS)
def test_seeded_traps(name):
    verdicts = [TRIALS[name](seed) for seed in range(66)]
    assert "wrong" not in verdicts
    assert verdicts.count("refused" if "damaged" in name else "right") >= 52


def test_flags_and_extras_on_the_bulk_route():
    count = 30_000
    record = read(table("t_s,x_ns,temp,valid", lambda k: f"{k},{k},{20 + k % 3},{k % 10 > 0}", count))
    kept = np.flatnonzero(np.arange(count) % 10)
    assert record.t.tolist() == kept.tolist() and record.source.counts == {"flagged": count // 10}
    assert record.extras["temperature"].tolist() == (20 + kept % 3).tolist()


def test_every_command_takes_from_and_to():
    import typer.main

    for command in typer.main.get_command(build_app()).commands.values():
        assert {"--from", "--to"} <= {flag for parameter in command.params for flag in parameter.opts}


@pytest.mark.parametrize("bounds", [["+2d", "-4d"], ["2023-02-27", "mjd60005"]])
def test_from_and_to(bounds, tmp_path, capsys):
    (path := tmp_path / "two.csv").write_text(table("mjd,A,B", lambda k: f"{60000 + k},{k},{k * k}", 10))
    cut = [str(path), "--from", bounds[0], "--to", bounds[1], "--json"]
    assert run(["info", *cut]) == 0
    found = json.loads(capsys.readouterr().out)
    assert [(c["start"], c["readings"]) for c in found["clocks"]] == [("2023-02-27", 4)] * 2
    assert found["left_out"] == {"outside": 12}
    assert run(["track", *cut, "--clock", "A"]) == 0
    assert [json.loads(line)["x"] for line in capsys.readouterr().out.splitlines()] == [2, 3, 4, 5]


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (["--from", "soon"], "Cannot read --from"),
        (["--from", "+9y"], "No reading"),
        (["--from", "+9d", "--to", "+1d"], "later"),
    ],
)
def test_bounds_that_keep_nothing(more, cause, capsys):
    assert run(["info", str(INPUTS / "bipm_clock.dat"), *more]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("name", ["phc2sys.log", "chrony_column.log", "ticc_timestamps.txt", "heather.log"])
def test_a_piped_log_is_taken_with_or_without_its_format(name, monkeypatch, capsys):
    def piped(*more):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO((INPUTS / name).read_bytes())))
        return run(["track", "-", "--json", *more]), capsys.readouterr()

    clock = ce.read(INPUTS / name)
    for status, printed in (piped(), piped("--format", clock.source.format)):
        assert (
            status == 0 and [json.loads(line)["x"] for line in printed.out.splitlines()] == clock.x.tolist()
        )


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("week_rollover.txt", {}),
        ("wrap_100ns.csv", {"wrap": "100ns"}),
        ("link_flags.dat", {}),
        ("period.csv", {"tau0": "1s"}),
    ],
)
def test_track_reads_a_table_as_read_does(name, options, capsys):
    assert run(["track", str(INPUTS / name), "--json", *(f"--{k}={v}" for k, v in options.items())]) == 0
    lines, record = (
        [json.loads(line) for line in capsys.readouterr().out.splitlines()],
        ce.read(INPUTS / name, **options),
    )
    np.testing.assert_allclose([line["x"] for line in lines], record.x, rtol=1e-9)
    np.testing.assert_allclose([line["t"] for line in lines], record.t, atol=0.05, rtol=0)


def test_a_nominal_frequency_on_a_log_of_phases_is_named_as_the_fault():
    with pytest.raises(ce.ClockestError, match="Leave nominal= out"):
        ce.read(INPUTS / "phc2sys.log", nominal=1e7)
