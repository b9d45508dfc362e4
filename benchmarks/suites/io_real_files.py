"""Reading files: the real ones

Every clock file in the data folder is read with no options, except those with no headings. Its readings, and the
rows reported as merged or left out, must add up to the rows that a plain pattern counts in its text. None of these files
wraps or mixes clocks, so no note may say that one does. The joined Circular T is compared
with the per-laboratory tables as pandas reads them, and RINEX clock and SP3 values with gnssanalysis's.
"""

import gzip
import logging
import re
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import clockest as ce
from benchmarks.harness import Figure

NEEDS_DATA = True
ROW = r"^ *[-+]?\d"
# Where the files are, what one of their rows looks like, and the options that they need.
FILES = [
    ("utc_k*/*.csv", ROW, {}),
    ("utcr/*", ROW, {}),
    ("timescales/*", ROW, {}),
    ("observatory/*", ROW, {}),
    ("rinex_clk/**/*.*", r"^(AS|AR|CR|DR) \S+ +\d{4} ", {}),
    ("sp3/*/*", r"^P[A-Z ][ \d]\d ", {}),
    ("cggtts/**/*.*", r"^[A-Z ][ \d]\d \w\w \d{5} ", {}),
    ("ntp/*", ROW, {}),
    ("ptp/*", r"master offset", {}),
    ("counter/*/*_phase.txt.gz", ROW, {"tau0": 1}),
    ("counter/phasedat/PHASE.DAT", ROW, {"tau0": 1}),
    ("counter/ocxo/ocxo_frequency.txt.gz", ROW, {"tau0": 1, "unit": "Hz"}),
    ("crystal/*", ROW, {"column": 3, "unit": "ppm"}),
    ("nustar/clock_offsets*", ROW, {"column": 3}),
    ("rapid_utc/*", ROW, {}),
    ("ticc/*.ticcA.*", ROW, {}),
    ("ticc/*.timTpA.*", ROW, {"column": "qErr", "unit": "ps"}),
    ("optical/*", ROW, {"unit": "fractional"}),
    ("circular_t/*", None, {}),
]
J2000 = pd.Timestamp("2000-01-01T12:00Z")


def quietly(path, **options) -> ce.Ensemble:
    with warnings.catch_warnings(action="ignore", category=ce.ClockestWarning):
        return ce.read_ensemble(path, **options)


def _unpacked(path: Path) -> bytes:
    return gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()


def _bulletin_cells(text: str) -> int:
    """A cell for each laboratory and date in section 1."""
    cells = dates = 0
    for line in text.split("\n2 - ")[0].splitlines():
        dates = len(re.findall(r"\d{5}", line)) if " MJD " in line else dates
        cells += dates * bool(re.match(r"[A-Z]\w+ *\(", line))
    return cells


def adds_up(path: Path, row: str | None, options: dict) -> bool:
    text = _unpacked(path).decode("latin-1")
    group = quietly(path, **options)
    kept = sum(
        len(record) - (1 + len(record.breaks)) * (record.source.kind == "frequency")
        for record in group.values()
    )
    rows = len(re.findall(row, text, re.MULTILINE)) if row else _bulletin_cells(text)
    return kept + sum(group.source.counts.values()) == rows


def is_left_alone(path: Path, options: dict) -> bool:
    return not re.search("wrap|several clocks|alternate", " ".join(quietly(path, **options).notes))


def circular_t_matches(data: Path) -> tuple[int, int]:
    """How many values of the laboratories' tables the bulletin has on the same date, and how many either has."""
    group = quietly(data / "circular_t/section1_2011-2024.txt.gz")
    ours = {(name, mjd, x) for name, r in group.items() for mjd, x in zip(r.mjd, r.x, strict=True)}
    tables = {path.stem: pd.read_csv(path) for path in data.glob("utc_k/*.csv")}
    theirs = {(name, mjd, ns * 1e-9) for name, table in tables.items() for mjd, ns in table.to_numpy()[:, :2]}
    return len(ours & theirs), len(ours | theirs)


def _peer_values(path: Path) -> pd.Series:
    """gnssanalysis's clock values in seconds, by seconds from J2000 and name."""
    from gnssanalysis.gn_io import clk, sp3

    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder) / path.name.removesuffix(".gz")  # version 0.0.58 fails on gzip
        plain.write_bytes(_unpacked(path))
        if "sp3" not in path.parts:
            return clk.read_clk(str(plain))["EST"].droplevel(0)
        values = sp3.read_sp3(str(plain))["EST"]["CLK"].dropna()
    return values[values < 999_999] * 1e-6


def equals_the_peer(path: Path) -> bool | None:
    """Whether both have the same readings, to rounding; None if gnssanalysis cannot read the file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            theirs = _peer_values(path)
    except Exception:  # whatever stops the peer, the file is not one that it can read
        return None
    group = quietly(path, keep_predicted=True)
    start = (group.epoch - J2000).total_seconds()
    ours = {(start + t, name): x for name, r in group.items() for t, x in zip(r.t, r.x, strict=True)}
    if not len(theirs):
        return None
    mine = [ours.get(key, np.nan) for key in theirs.index]
    return len(ours) == len(theirs) and np.allclose(mine, theirs, rtol=1e-15, atol=0)


def run(data):
    sums = [
        adds_up(path, row, options) for pattern, row, options in FILES for path in sorted(data.glob(pattern))
    ]
    yield Figure("Files whose rows are all accounted for", f"{sum(sums)} of {len(sums)}", "all", all(sums))
    alone = [is_left_alone(path, options) for pattern, _, options in FILES for path in data.glob(pattern)]
    what = "Files in which no wrap or mixture of clocks is found or suspected"
    yield Figure(what, f"{sum(alone)} of {len(alone)}", "all", all(alone))
    equal, total = circular_t_matches(data)
    what = "Circular T values equal to the laboratories' tables, on the same dates"
    yield Figure(what, f"{equal:,} of {total:,}", "all 44,326", equal == total == 44_326)
    logging.disable(logging.CRITICAL)
    for name, pattern in {"RINEX clock": "rinex_clk/**/*.*", "SP3": "sp3/*/*"}.items():
        verdicts = [equals_the_peer(path) for path in sorted(data.glob(pattern))]
        compared = [verdict for verdict in verdicts if verdict is not None]
        measured = f"{sum(compared)} of the {len(compared)} that it reads, of {len(verdicts)}"
        yield Figure(
            f"{name} files with values equal to gnssanalysis's",
            measured,
            "all",
            bool(compared) and all(compared),
        )
    logging.disable(logging.NOTSET)
