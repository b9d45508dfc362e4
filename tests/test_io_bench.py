"""Files from the bench, and seeded files of the same kinds. All values are invented."""

import io
import json
import re
from pathlib import Path

import numpy as np
import pytest

import clockest as ce
from clockest.cli.app import run

INPUTS = Path(__file__).parent / "fixtures/inputs"


@pytest.fixture(autouse=True)
def among_the_inputs(monkeypatch):
    monkeypatch.chdir(INPUTS)


@pytest.fixture
def answer(capsys):
    def command(*words):
        assert run([*map(str, words), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return command


def read(rows, **options):
    return ce.read(io.StringIO("".join(f"{row}\n" for row in rows)), **options)


@pytest.mark.parametrize(
    ("name", "options", "tau", "deviation"),
    [
        ("full_bias.csv", {}, 1, 8.12e-10),
        ("late_start.txt", {"unit": "fractional"}, 2, 3.77e-17),
        ("late_start.txt", {"unit": "fractional", "tau0": 2}, 2, 3.77e-17),
        ("period_mean.csv", {}, 600, 1.98e-6),
        ("software_loop.csv", {}, 1.06, 3.04e-12),
    ],
)
def test_allan_deviation(name, options, tau, deviation):
    result = ce.stability(ce.read(name, **options))
    np.testing.assert_allclose([result.tau[0], result.deviation[0]], [tau, deviation], rtol=3e-3)


def test_stamps_beside_the_computers_time():
    clock = ce.read("host_and_stamp.csv")
    assert (len(clock), clock.source.counts) == (600, {"stale": 4})
    np.testing.assert_allclose(np.polyfit(clock.t - clock.t[0], clock.x, 1)[0], 2e-8, rtol=1e-3)
    np.testing.assert_allclose(np.std(np.diff(clock.x, 2)) / 6**0.5, 0.15e-9, rtol=0.1)


@pytest.mark.parametrize(
    "options",
    [
        "--column TUNE --input TBOARD",
        "--column 2 --input 3",
        "--clock TUNE --input TBOARD",
        "--column TUNE --input 3=telemetry.csv",
    ],
)
def test_any_column_is_an_input(capsys, options):
    assert run(["fit", "telemetry.csv", "--unit", "ppt", *options.split()]) == 0
    value, error = map(
        float, re.search(r"coefficient +\((\S+) ± (\S+)\)e-12", capsys.readouterr().out).groups()
    )
    assert abs(value - 3) < 2 * error < 0.1


@pytest.mark.parametrize(
    ("words", "format", "names", "count", "kind"),
    [
        ("heather_rate.log --column frequency", "lady-heather", ["heather_rate"], 21, "frequency"),
        ("false_column.csv", "table", ["false_column"], 81, "frequency"),
        ("kk_beats.txt", "kk", ["channel 1", "channel 2"], 61, "frequency"),
        ("kk_resync.txt", "kk", ["channel 1", "channel 2"], 21, "frequency"),
        ("brackets.dat", "table", ["2", "3", "4"], 2100, "phase"),
        ("ts2phc_free_running.log", "ts2phc", ["/dev/ptp1"], 20, "phase"),
        ("ticc_timelab_mode.txt", "ticc", ["chA", "chB", "chC"], 20, "phase"),
        ("ticc_timelab_2017.txt", "ticc", ["chA", "chB", "chC"], 20, "phase"),
        ("ticc_names_digits.txt", "ticc", ["ch0"], 20, "phase"),
        ("heather_sro.log", "lady-heather", ["heather_sro"], 20, "phase"),
        ("heather_rftg.log", "lady-heather", ["heather_rftg"], 20, "phase"),
        ("heather_prs10.log", "lady-heather", ["heather_prs10"], 20, "phase"),
        ("chronyc_e.csv", "chronyc-tracking", ["local"], 20, "phase"),
        ("bipm_clock_footer.txt", "bipm-clock", ["1350761", "1400702"], 7, "phase"),
    ],
)
def test_info(answer, words, format, names, count, kind):
    found = answer("info", *words.split())
    assert found["format"] == format
    assert [(each["name"], each["readings"], each["kind"]) for each in found["clocks"]] == [
        (name, count, kind) for name in names
    ]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("kk_resync.txt", "passed over: 1"),
        ("bipm_clock_footer.txt", "passed over: 1"),
        ("kk_beats.txt", "channel 2 cannot be used"),
        ("ts2phc_free_running.log", "ran free"),
    ],
)
def test_info_says_what_was_decided(answer, name, words):
    assert words in " ".join(answer("info", name)["notes"])


@pytest.mark.parametrize("name", ["heather_sro.log", "heather_rftg.log", "heather_prs10.log"])
def test_lady_heathers_other_offsets(name):
    rows = [line.split() for line in Path(name).read_text().splitlines() if line[:1].isdigit()]
    np.testing.assert_allclose(ce.read(name).x, [float(row[2]) for row in rows], rtol=1e-12)


def in_seconds(nanoseconds, mark="."):
    whole, rest = divmod(abs(nanoseconds), 10**9)
    return f"{'-' if nanoseconds < 0 else ''}{whole}{mark}{rest:09}"


LARGE = {
    "whole ns": ("t,offset_ns", lambda k, ns: f"{k},{ns}", {}),
    "decimal commas": ("t;offset_s", lambda k, ns: f"{k};{in_seconds(ns, ',')}", {}),
    "seconds": ("t,offset_s", lambda k, ns: f"{k},{in_seconds(ns)}", {}),
    "thousands": ("t,offset_ns", lambda k, ns: f'{k},"{ns:,}"', {}),
    "one column": ("", lambda k, ns: ns, {"unit": "ns", "tau0": 1}),
    "wide": ("t,A (ns),B (ns)", lambda k, ns: f"{k},{ns + 1},{ns}", {"clock": "B"}),
    "counter": ("", lambda k, ns: f"{ns} ns", {"tau0": 1}),
    "ptp4l": ("", lambda k, ns: f"ptp4l[{k}.123]: master offset {ns} s0 freq +0 path delay 500", {}),
    "peerstats": ("", lambda k, ns: f"60000 {k}.000 10.0.0.1 9614 {in_seconds(ns)} 0.001 0.001 0.001", {}),
}


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("form", LARGE)
def test_large_offsets_keep_their_digits(form, seed):
    rng, (head, row, options) = np.random.default_rng(seed), LARGE[form]
    level = int(rng.choice([-1, 1])) * int(10 ** rng.uniform(13, 18.3))
    truth = [level + int(each) for each in rng.normal(0, 20, rng.integers(20, 400)).cumsum()]
    clock = read([head, *(row(k, ns) for k, ns in enumerate(truth))], **options)
    apart = int(clock.extras.get("whole_seconds", [0])[0]) * 10**9
    errors = [round(x * 1e12) - 1000 * (ns - apart) for x, ns in zip(clock.x.tolist(), truth, strict=True)]
    assert max(map(abs, errors)) <= 100  # ps, a tenth of the last digit


@pytest.mark.parametrize("seed", range(40))
def test_empty_rows_may_come_first(seed):
    rng = np.random.default_rng(seed)
    mark, missing = rng.choice(list(",;\t ")), rng.choice(["", "nan", "NaN", "NA", "-", "None"])
    empty, x = int(10 ** rng.uniform(0, 4.3)), rng.normal(size=50).round(4)
    rows = [f"{1_700_000_000 + 2 * k}{mark}{value}" for k, value in enumerate([missing] * empty + list(x))]
    clock = read([f"unix{mark}offset"] * (seed % 2) + rows, unit="ns", tau0=2 if seed % 4 > 1 else None)
    np.testing.assert_allclose(clock.x, x * 1e-9, rtol=1e-12)
    assert list(clock.epoch.timestamp() + clock.t) == list(1_700_000_000 + 2 * (empty + np.arange(50)))


@pytest.mark.parametrize("seed", range(20))
def test_a_wide_table_keeps_every_column(seed):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(30, width := int(rng.integers(3, 300)))).round(3)
    own, names, mark = int(rng.integers(width)), [f"ADC{k}" for k in range(width)], rng.choice(list(",;\t "))
    rows = [["t", *names], *([k, *row] for k, row in enumerate(values))]
    choice = [{"column": names[own]}, {"column": own + 2}, {"clock": names[own]}][seed % 3]
    clock = read([mark.join(map(str, row)) for row in rows], unit="ns", **choice)
    np.testing.assert_allclose(clock.x, values[:, own] * 1e-9, rtol=1e-12)
    for k in set(range(width)) - {own}:
        assert clock.source.extras[k + 2] == names[k] and list(clock.extras[names[k]]) == list(values[:, k])


def test_row_numbers_are_not_read_as_a_clock():
    clock = read([f"{k} {k % 7}" for k in range(30)], unit="ns", tau0=5)
    assert clock.tau0 == 5 and np.isclose(clock.x[-1], 1e-9, rtol=1e-12, atol=0)


@pytest.mark.parametrize("heading", ["mean period (s)", "avg_period_s", "period (s) mean", "periodMean"])
def test_a_period_is_known_by_its_words(heading):
    clock = read([f"t,{heading}", *(f"{k},1.000001" for k in range(20))])
    np.testing.assert_allclose(np.diff(clock.x), 1 / 1.000001 - 1, rtol=1e-8)


@pytest.mark.parametrize("words", [("on", "off"), ("True", "False"), ("False", "False")])
def test_a_switch_is_not_the_readings(words):
    clock = read(["t,offset,measured", *(f"{k},{words[k % 2]},{k % 7}e-9" for k in range(30))])
    np.testing.assert_allclose(clock.x, np.arange(30) % 7 * 1e-9, rtol=1e-12)


def test_messages_are_passed_over_only_among_rows_that_have_times():
    clock = read(["t,offset_ns", "0,1", "1,2", "Lock lost, retrying", "3,4", "4,2"])
    assert list(clock.t) == [0, 1, 3, 4] and "'Lock lost, retrying'" in " ".join(clock.notes)
    for rows in (["1", "2", "Timeout", "4", "2"], ["t,offset_ns", "0,1", "1,2", "now in ps", "3,4", "4,2"]):
        with pytest.raises(ce.ClockestError, match="line [34]"):
            read(rows, tau0=1)
