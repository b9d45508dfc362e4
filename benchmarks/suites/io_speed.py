"""Reading files: speed, size and limits

Tables of 1 s readings are written to a temporary folder. The million-row tables have every digit of their values, and
are timed beside `pandas.read_csv` with its defaults (which leave dates as text, and do not round every number correctly).
Both use every core. They take turns, and each time is the best of twelve.
The year is read in a fresh process, beside a tenth of it; memory is the peak of that process. Each input past a limit is
also given to a fresh process, whose time and peak memory include starting Python.
"""

import gzip
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import clockest as ce
from benchmarks.harness import Figure, best_time, peak_megabytes

YEAR = 365 * 86400
RINEX = "rinex_clk/GRG0MGXFIN_20201770000_01D_30S_CLK.CLK.gz"


def _write_table(path: Path, count: int) -> None:
    from pyarrow import csv, table

    rng = np.random.default_rng(0)
    columns = {
        "unix": 1_700_000_000 + np.arange(count),
        "offset_ns": rng.normal(size=count).cumsum().round(3),
    }
    csv.write_csv(table(columns), path)


def _beside_pandas(folder: Path):
    count, path = 1_000_000, folder / "million.csv"
    x = np.random.default_rng(0).normal(size=count).cumsum()
    dates = np.datetime_as_string(np.datetime64("2024-01-01T00:00:00") + np.arange(count))
    tables = {
        "MJD and ns": {"mjd": 60000 + np.arange(count) / 86400, "offset_ns": x},
        "whole seconds and three decimals": {"t_s": np.arange(count), "offset_ns": x.round(3)},
        "ISO dates": {"date": dates, "offset_ns": x},
    }
    for name, columns in tables.items():
        pd.DataFrame(columns).to_csv(path, index=False)
        calls = lambda: ce.read(path), lambda: pd.read_csv(path)
        ratio = np.divide(*np.min([[best_time(call, 3) for call in calls] for _ in range(4)], axis=0))
        yield Figure(
            f"A million rows ({name}): time over pandas.read_csv's", f"{ratio:.2f}", "at most 2", ratio <= 2
        )


def _in_a_fresh_process(program: str) -> tuple[float, float]:
    start = time.perf_counter()
    megabytes = peak_megabytes(f"import clockest as ce\n{program}")
    return time.perf_counter() - start, megabytes


def _year(folder: Path):
    costs, path = [], folder / "year.csv"
    for count in (YEAR // 10, YEAR):
        _write_table(path, count)
        costs.append(_in_a_fresh_process(f"assert len(ce.read({str(path)!r})) == {count}"))
    path.unlink()
    slower, larger = np.divide(costs[1], costs[0])
    measured = f"{costs[1][0]:.1f} s and {costs[1][1]:.0f} MB: {slower:.1f} and {larger:.1f} times a tenth's"
    yield Figure("A year of 1 s readings", measured, "at most 12 times", max(slower, larger) <= 12)


def _limits(folder: Path):
    names = "".join(f"60000,clock{k},1.5\n" for k in range(1_000_000))
    inputs = {
        "5 GB in a gzip file": gzip.compress((b"#" * 9999 + b"\n") * 1000) * 500,
        "500 million lines in a gzip file": gzip.compress(b"1\n" * 5_000_000) * 100,
        "a 1 GB line in a gzip file": gzip.compress(b"1" * 10_000_000) * 100,
        "a million clocks": f"mjd,clock,offset_ns\n{names}".encode(),
    }
    path = folder / "too_much"
    for name, content in inputs.items():
        path.write_bytes(content)
        program = f"try: ce.read_ensemble({str(path)!r})\n"
        program += "except ce.ClockestError as e: assert 'limit' in str(e)\nelse: 1 / 0"
        seconds, megabytes = _in_a_fresh_process(program)
        measured = f"{seconds:.1f} s, {megabytes:.0f} MB"
        yield Figure(f"Refusing {name}", measured, "under 10 s and 300 MB", seconds < 10 and megabytes < 300)


def _beside_gnssanalysis(folder: Path, data: Path):
    from gnssanalysis.gn_io.clk import read_clk

    path = folder / "day.clk"  # unpacked for both, because gnssanalysis 0.0.58 fails on gzip
    path.write_bytes(gzip.decompress((data / RINEX).read_bytes()))
    ratio = best_time(lambda: ce.read_ensemble(path)) / best_time(lambda: read_clk(str(path)))
    yield Figure(
        "The 215,999-record RINEX file: time over gnssanalysis's", f"{ratio:.2f}", "at most 1", ratio <= 1
    )


def run(data):
    with tempfile.TemporaryDirectory() as folder:
        for part in (_beside_pandas, _year, _limits):
            yield from part(Path(folder))
        if data is not None:
            yield from _beside_gnssanalysis(Path(folder), data)
