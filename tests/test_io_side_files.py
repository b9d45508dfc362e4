"""Tables of steps, masks and inputs, saved in the ways that people save them."""

import gzip
import re
from datetime import datetime

import numpy as np
import openpyxl
import pytest

import clockest as ce
from clockest.cli.app import run
from clockest.io.mask_table import read_mask
from clockest.io.step_log import append_step
from clockest.io.step_table import read_steps

DAY = 86400.0
CLOCK = ce.Record.from_mjd([60300, 60500], [0, 1], unit="ns")
STEPS = {
    "plain": "date,kind,size\n2024-03-01,frequency_step,2e-15\n2024-04-21,phase_step,-25ns\n",
    "titles": (
        "Log of 2024,,\nKept by the lab,,\n"
        ",,\nDate,Kind,Size\n2024-03-01,frequency step,2e-15\n2024-04-21,Phase step,-25 ns\n"
    ),
    "remarks like headings": (
        "date,kind,size,note\n2024-03-01,frequency_step,2e-15,time\n2024-04-21,phase_step,-25ns,second\n"
    ),
    "spaced": (
        "date, kind, size, note\n2024-03-01, frequency_step, 2e-15, second\n"
        "2024-04-21, phase_step, -25ns, cable\n"
    ),
    "not available": "mjd,frequency_step,phase_step\n60370,2e-15,NA\n60421,NA,-25ns\n",
    "sep": "sep=|\nsize|date|kind\n2e-15|2024-03-01|frequency_step\n-25ns|2024-04-21|phase_step\n",
    "units below": "date;frequency step;phase step\nUTC;ns/d;ns\n01.03.2024;0,1728;\n21.04.2024;;-25\n",
    "month first": "Date (UTC),step_frequency_ppt,phase_step_ns\n3/1/2024,0.002,0\n4/21/2024,0,-25\n",
    "day first": (
        "who\tdate\ttype\tsize\n#1\t\t\t\n"
        "A\t01/03/2024\tfrequency_step\t2E-15\nB\t21/04/2024\tphase_step\t−25 ns\n"
    ),
    "month names": (
        'date,kind,size,remark\n1-Mar-24,frequency_step,2e-15,"tuned, see #3"\n'
        "21-Apr-24,phase_step,-25ns,\nEnd of log\n"
    ),
    "aligned": "MJD    frequency step (ns/d)  phase step\n-----\n60370  0.1728  -\n60421  -  -25 ns\n",
    "days": "t (d),frequency_step,phase_step (us)\n70,2e-15,\n121,,-0.025\n",
    "headings again": "mjd,frequency_step\n60370,2e-15\nmjd;phase_step (ps)\n60421;-25000\n",
}
MASKS = {
    "bare": "0.5 2.5e-9\n300 3e-8\n",
    "units in cells": "500 ms 2.5 ns\n5 min 30 ns\n",
    "headed": "tau,limit_ns\n0.5,2.5\n300,30\n",
    "reversed": "limit (ns),tau (s)\n2.5,0.5\n30,300\n",
    "titles": "Acceptance limits 2024,\nRevision,3\n\nτ [s],MTIE [µs]\n0.5,0.0025\n300,0.03\nSigned\n",
    "sep and units": "sep=;\ntau;limit;remark\ns;ns;\n0,5;2,5;short\n300;30;long\n",
    "indexed": ",observation interval (s),TDEV (ns),MTIE (ns)\n0,0.5,1,2.5\n1,300,3,30\n",
    "commented": "# tau limit(ns)\n0.5 2.5  # short\n300 30\n",
    "shifted": ",tau,limit\n,0.5,2.5 ns\n,300,30 ns\n",
    "typed": "tau limit\n0.5, 2.5ns\n300, 30ns\n",
}
SAVED = {
    "utf-8": str.encode,
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "no last line ending": lambda text: text.rstrip("\n").encode(),
}


@pytest.fixture
def saved(tmp_path):
    def save(text, way="utf-8"):
        (path := tmp_path / "side.csv").write_bytes(SAVED[way](text))
        return path

    return save


def assert_the_two_steps(steps):
    assert [(step.kind, step.t / DAY) for step in steps] == [("frequency_step", 70), ("phase_step", 121)]
    np.testing.assert_allclose([step.size for step in steps], [2e-15, -25e-9], rtol=1e-12)


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("form", STEPS)
def test_steps(saved, form, way):
    assert_the_two_steps(read_steps(saved(STEPS[form], way), CLOCK))


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("form", MASKS)
def test_masks(saved, form, way):
    points = read_mask(saved(MASKS[form], way), "mtie", True)
    np.testing.assert_allclose(points, [(0.5, 2.5e-9), (300, 3e-8)], rtol=1e-12)


@pytest.mark.parametrize("form", STEPS)
def test_a_step_is_added_in_the_tables_own_form(saved, form):
    path, step = saved(STEPS[form]), ce.Event("frequency_step", 150 * DAY, 1.234e-15)
    if form == "headings again":
        with pytest.raises(ce.ClockestError, match="no column for a frequency step"):
            append_step(path, step, CLOCK, DAY)
        return
    append_step(path, step, CLOCK, DAY)
    *earlier, added = read_steps(path, CLOCK)
    assert_the_two_steps(earlier)
    np.testing.assert_allclose([added.t, added.size], [step.t, step.size], rtol=1e-11)


def test_a_workbook_is_read_but_not_added_to(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "steps.xlsx"
    book.active.append(["date", "frequency_step", "phase_step (ns)"])
    book.active.append([datetime(2024, 3, 1), 2e-15])
    book.active.append([datetime(2024, 4, 21), None, -25])
    book.save(path)
    assert_the_two_steps(read_steps(path, CLOCK))
    before = path.read_bytes()
    with pytest.raises(ce.ClockestError, match="Nothing was added"):
        append_step(path, ce.Event("frequency_step", 150 * DAY, 1e-15), CLOCK, DAY)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("date,frequency_step\n01/03/2024,2e-15\n", "day or the month.*year first"),
        ("date,frequency_step\nMarch 1 by 2e-15\n2024-04-01,1e-15\n", "line 2"),
        ("date,frequency_step\n2024-03-01,#REF!\n", "line 2.*not a number"),
        ("mjd\tphase_step (ns)\n60370\t1,500\n", "line 2.*decimals or thousands"),
        ("mjd,frequency_step,phase_step\n60370,NaN,0\n", "line 2.*no size"),
        ("mjd,phase_step (ticks)\n60370,3\n", "cannot be in ticks"),
    ],
)
def test_doubtful_steps_are_refused_with_no_option_for_advice(saved, text, cause):
    with pytest.raises(ce.ClockestError, match=cause) as error:
        read_steps(saved(text), CLOCK)
    assert "=" not in str(error.value)


def test_closing_text_that_may_be_a_step_gives_a_warning(saved):
    with pytest.warns(ce.ClockestWarning, match="from line 4 on"):
        assert_the_two_steps(read_steps(saved(STEPS["plain"] + "Tuned by 1e-15 in May\n"), CLOCK))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Limits in ns\n1,25\n100,30\n", "line 1.*speaks of ns"),
        ("tau,limit (1e-9)\n1,25\n100,30\n", "cannot be in 1e-9"),
        ("a,b,c\n1,2,3\n4,5,6\n", "Head them tau and limit"),
        ("tau,limit\nx,2e-9\n10,3e-9\n100,4e-9\n", "x,2e-9.*neither"),
        ("tau,limit\n1,2e-9\n10,\n100,4e-9\n", "line 3"),
        ("tau;limit\n0,1;2e-9\n1.000;3e-9\n", "line 3.*decimals or thousands"),
    ],
)
def test_doubtful_masks_are_refused(saved, text, cause):
    with pytest.raises(ce.ClockestError, match=cause):
        read_mask(saved(text), "mtie", True)


@pytest.mark.parametrize(("size", "seconds"), [("-2.5e-8", -2.5e-8), ("-25", -25e-9), ("0.3", 0.3e-9)])
def test_the_advice_on_a_steps_unit_is_safe_to_follow(saved, tmp_path, capsys, size, seconds):
    with pytest.raises(ce.ClockestError) as error:
        read_steps(saved(f"mjd,phase_step\n60370,{size}\n"), CLOCK)
    advised = re.search(r"write (\S+)\.$", str(error.value))[1]
    (step,) = read_steps(saved(f"mjd,phase_step\n60370,{advised}\n"), CLOCK)
    np.testing.assert_allclose(step.size, seconds, rtol=1e-12)
    (record := tmp_path / "clock.csv").write_text("t,offset_ns\n0,1\n1,3\n2,2\n3,5\n")
    assert run(["fit", str(record), "--event", f"phase_step,2s,{size}"]) == 2
    assert f"write {advised}." in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("date,temperature\n01/03/2024,20\n01/04/2024,21\n", "year first"),
        ("t,north,south\n0,20,21\n1,21,22\n", "north, south. None is 'temperature'"),
        ("t,temperature,wet\n0,20,1\n1,x,2\n2,21,3\n", "line 3"),
    ],
)
def test_an_inputs_file_is_not_advised_the_records_options(saved, capsys, text, cause):
    assert run(["fit", "--example", "maser", "--input", f"temperature={saved(text)}"]) == 2
    message = capsys.readouterr().err
    assert cause in message and not re.search("--(?!input)", message)
