"""What is written reads back unchanged, in this release and in later ones."""

import csv
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import clockest as ce
from benchmarks.file_forms import damaged
from benchmarks.suites.io_accuracy import survives

SAVED = Path(__file__).parent / "fixtures" / "saved"
MASER = ce.Record(
    [0.1, 86400.2, 4e8],
    [1e-9 / 3, 0.0, -2.5e-7],
    name="=H1",
    epoch="2023-02-25T01:02:03.000004",
    sign="H1 - UTC",
    breaks=[2],
    uncertainty=[1e-10, np.nan, 2e-10],
    extras={"frequency": [-1e-13, 0, 1e-13]},
    notes=("Invented; for tests, only.",),
)
OTHER = ce.Record([5.0, 6.0], [1e-6, 2e-6], epoch=MASER.epoch)
GROUP = ce.Ensemble({"=H1": MASER, "007": OTHER, "601": OTHER}, "UTC", -1, notes=("A group.",))
RESULT = pd.DataFrame(
    {"level": [1 / 3, np.nan], "count": [1, 2], "kept": [True, False], "word": ["", "-x"]},
    index=pd.Index(["007", "601"], name="clock"),
)


def facts(saved):
    if isinstance(saved, ce.Ensemble):
        return saved.reference, saved.sign, saved.notes, [facts(record) for record in saved.values()]
    arrays = [saved.t, saved.x, saved.breaks, saved.uncertainty, *saved.extras.values()]
    return (
        saved.name,
        saved.epoch,
        saved.sign,
        saved.notes,
        list(saved.extras),
        [a if a is None else a.tobytes() for a in arrays],
    )


def check_folder(folder):
    assert facts(ce.read(folder / "record.csv")) == facts(MASER)
    assert facts(ce.read_ensemble(folder / "ensemble.csv")) == facts(GROUP)
    pd.testing.assert_frame_equal(ce.read_result(folder / "result.csv"), RESULT, check_exact=True)


def write_folder(folder):
    for name, saved in {"record": MASER, "ensemble": GROUP, "result": RESULT}.items():
        ce.write(saved, folder / f"{name}.csv")


def test_round_trip(tmp_path):
    write_folder(tmp_path)
    check_folder(tmp_path)


def test_version_1_still_opens():
    check_folder(SAVED / "version_1")


@settings(max_examples=25)
@given(
    st.lists(st.text(max_size=8), min_size=1, max_size=3, unique=True),
    st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=5),
)
def test_any_names_and_values(tmp_path_factory, names, x):
    path = tmp_path_factory.getbasetemp() / "any.csv.gz"
    group = ce.Ensemble({name: ce.Record(np.arange(len(x)) / 7, x) for name in names}, "a reference")
    ce.write(group, path)
    assert facts(ce.read_ensemble(path)) == facts(group)


def test_long_record(tmp_path):
    record = ce.Record(np.arange(30_000) * 0.1, np.random.default_rng(0).normal(size=30_000) * 1e-9)
    ce.write(record, tmp_path / "long.csv")
    assert facts(ce.read(tmp_path / "long.csv")) == facts(record)


@pytest.mark.parametrize("delimiter", ",;")
def test_no_cell_is_a_formula(tmp_path, delimiter):
    ce.write(ce.Ensemble(dict.fromkeys(["=1+1", "@a", "a;=b", "a,=b"], OTHER)), path := tmp_path / "a.csv")
    cells = [cell for row in csv.reader(path.read_text().splitlines(), delimiter=delimiter) for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "@", "+"))]


def test_damage_and_truncation(tmp_path):
    data, rng = (SAVED / "version_1" / "ensemble.csv").read_bytes(), np.random.default_rng(0)
    assert all(survives(damaged(data, rng), clock="=H1", skip_bad=k % 2 == 1) for k in range(300))
    (path := tmp_path / "cut.csv").write_bytes(data[: data.rindex(b"\n", 0, -1) + 1])
    with pytest.warns(ce.ClockestWarning, match="lacks 1 of the rows"):
        ce.read_ensemble(path)
