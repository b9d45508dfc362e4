"""Other routes to what clockest writes and to its common view: gnssanalysis, PINT, and a plain loop."""

import math
import statistics
from pathlib import Path

import numpy as np

import clockest as ce

MJD_OF_J2000 = 51544.5
# A RINEX clock file prints 13 digits, so a value is rounded by up to half a unit in the last of them.
RINEX_ROUNDING = 5e-13


def gnssanalysis_agrees(path: Path, expected: dict[str, ce.Record]) -> bool:
    """Whether it finds just the `expected` names, epochs and values, with their uncertainties as the sigmas."""
    from gnssanalysis.gn_io import clk

    table = clk.read_clk(str(path)).droplevel(0)
    found = {name: rows.droplevel(1) for name, rows in table.groupby(level=1)}
    if found.keys() != expected.keys():
        return False
    for name, record in expected.items():
        rows, seconds = found[name], np.round((record.mjd - MJD_OF_J2000) * 86400)
        sigma = np.zeros(len(record)) if record.uncertainty is None else np.nan_to_num(record.uncertainty)
        if not np.array_equal(rows.index, seconds):
            return False
        if not np.allclose(rows[["EST", "STD"]], np.c_[record.x, sigma], rtol=RINEX_ROUNDING, atol=0):
            return False
    return True


def pint_agrees(path: Path, mjd: np.ndarray, correction: np.ndarray) -> bool:
    """Whether it finds just those dates, and would add that `correction` in seconds to a time at each."""
    from astropy.utils import data, iers
    from pint.observatory.clock_file import ClockFile

    with iers.conf.set_temp("auto_download", False), data.conf.set_temp("allow_internet", False):
        file = ClockFile.read(str(path), format="tempo2")
        days, applied = file.time.to_value("pulsar_mjd"), file.evaluate(file.time).to_value("s")
    return (
        len(days) == len(mjd)
        and np.allclose(days, mjd, rtol=0, atol=1e-11)
        and np.allclose(applied, correction, rtol=1e-14, atol=0)
    )


def _good_tracks(path: Path) -> list[tuple[tuple[int, str], str, float, float]]:
    """The start, satellite, REFSYS in ns and sin² of the elevation, for each track that passes the screening."""
    lines = path.read_text().splitlines()
    at = next(k for k, line in enumerate(lines) if "STTIME" in line)
    tracks = []
    for line in filter(str.strip, lines[at + 2 :]):
        row = dict(zip(lines[at].replace("GPS", "SYS").split(), line.split(), strict=True))
        if "99999" in row["SRSV"] or "99999" in row["SRSYS"] or row.get("MSIO", "").lstrip("+-") == "9999":
            continue
        if int(row["TRKL"]) >= 750 and int(row["DSG"]) <= 200:
            weight = math.sin(math.radians(int(row["ELV"]) / 10)) ** 2
            tracks.append(((int(row["MJD"]), row["STTIME"]), line[:3], int(row["REFSYS"]) / 10, weight))
    return tracks


def _mean(pairs: list[tuple[float, float]]) -> float:
    median = statistics.median(value for value, _ in pairs)
    near = [(value, weight) for value, weight in pairs if abs(value - median) <= 100]
    return sum(value * weight for value, weight in near) / sum(weight for _, weight in near)


def by_a_plain_loop(here: Path, there: Path, method: str) -> tuple[np.ndarray, np.ndarray]:
    """The MJD of each track's middle, and the difference in seconds, for two CGGTTS files of one signal."""
    ours, theirs, rows = _good_tracks(here), _good_tracks(there), []
    for day, time in sorted({track[0] for track in ours} & {track[0] for track in theirs}):
        a, b = ([track[1:] for track in site if track[0] == (day, time)] for site in (ours, theirs))
        mjd = day + (int(time[:2]) * 3600 + int(time[2:4]) * 60 + int(time[4:]) + 390) / 86400
        if method == "all":
            rows.append((mjd, _mean([each[1:] for each in a]) - _mean([each[1:] for each in b])))
        elif pairs := [(x - y, v * w / (v + w)) for one, x, v in a for other, y, w in b if one == other]:
            rows.append((mjd, _mean(pairs)))
    days, ns = np.transpose(rows)
    return days, ns * 1e-9


def beside_a_plain_loop(here: Path, there: Path, method: str) -> tuple[int, float]:
    """How many readings `common_view` gives, and its largest difference in seconds; infinite if the dates differ."""
    link, (days, x) = ce.common_view(here, there, method), by_a_plain_loop(here, there, method)
    same_dates = len(link) == len(days) and np.allclose(link.mjd, days, rtol=0, atol=1e-9)
    return len(link), float(np.abs(link.x - x).max()) if same_dates else math.inf
