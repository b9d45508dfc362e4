"""Written files in other programs, and common view

Real products and clock records, and predictions and smoothed values made from them, are written as RINEX clock and
tempo2 files. gnssanalysis must find the same names, epochs, values and sigmas, to the 13 printed digits. It cannot open
a file with no GPS satellite. PINT must find the same dates, and apply the same correction at each, to 14 digits. The
common view is of two receivers that NMI Australia ran on one reference for a day. The plain loop reads, screens and
matches their tracks by itself.
"""

import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

import clockest as ce
from benchmarks.harness import Figure
from tests.oracles.exchange_peers import beside_a_plain_loop, gnssanalysis_agrees, pint_agrees

NEEDS_DATA = True
PRODUCTS = [
    "gnss_week/gbm19970.clk.Z",
    "gnss_week/igs19970.clk.Z",
    "rinex_clk/igr20226.clk.gz",
    "sp3/igs_2011/igs16295.sp3.gz",
]
ONE_SIGMA = 0.682689492137086


def _with_sigma(prediction: ce.Prediction) -> ce.Record:
    lower, upper = prediction.interval(ONE_SIGMA)
    return ce.Record(prediction.t, prediction.x, epoch=prediction.epoch, uncertainty=(upper - lower) / 2)


def _rinex_cases(data: Path):
    """What is written, and the records that its file should hold."""
    for name in PRODUCTS:
        group = ce.read_ensemble(data / name)
        yield group, {key: replace(r, uncertainty=r.extras.get("sigma")) for key, r in group.items()}
    # A station's long name calls for version 3.04.
    pair = ce.read_ensemble(data / PRODUCTS[2], clock="G01,BRUX")
    renamed = {"G01": pair["G01"], "BRUX00BEL": pair["BRUX"]}
    yield renamed, {key: replace(r, uncertainty=r.extras["sigma"]) for key, r in renamed.items()}
    predictions = ce.predict_ensemble(ce.read_ensemble(data / PRODUCTS[2], clock="G0?,BRUX"), "6h")
    yield predictions, {key: _with_sigma(each) for key, each in predictions.items()}


def _tempo2_cases(data: Path):
    """What is written, with its dates and the correction. Each of these records is its reference less its clock."""
    for path in [*sorted(data.glob("observatory/*.clk*")), *sorted(data.glob("utc_k/*.csv"))]:
        record = ce.read(path)
        yield record, record.mjd, record.x
    for name in ("observatory/gbt2gps.clk", "utc_k/PTB.csv"):
        prediction = ce.predict(ce.read(data / name).take(slice(-300, None)), "30d")
        yield prediction, _with_sigma(prediction).mjd, prediction.x
        smoothed = ce.smooth(ce.read(data / name).take(slice(-300, None)))
        yield smoothed, smoothed.to_record().mjd, smoothed.x


def _written(data: Path, path: Path):
    verdicts, values = [], 0
    for result, expected in _rinex_cases(data):
        ce.write(result, path, "rinex-clock")
        verdicts.append(gnssanalysis_agrees(path, expected))
        values += sum(map(len, expected.values()))
    yield "RINEX clock files that gnssanalysis reads as they were meant", verdicts, values
    verdicts, values = [], 0
    for result, mjd, correction in _tempo2_cases(data):
        ce.write(result, path, "tempo2")
        verdicts.append(pint_agrees(path, mjd, correction))
        values += len(mjd)
    yield "tempo2 files that PINT reads as they were meant", verdicts, values


def run(data):
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        outcomes = list(_written(data, Path(folder) / "written.clk"))
    for what, verdicts, values in outcomes:
        yield Figure(
            what, f"{sum(verdicts)} of {len(verdicts)}, with {values:,} values", "all", all(verdicts)
        )
    sites = data / "cggtts/v1_javad/57490.cctf", data / "cggtts/v1_trimble/57490.cctf"
    for method, title in {"common": "Common view", "all": "All-in-view"}.items():
        count, largest = beside_a_plain_loop(*sites, method)
        what = f"{title} beside a plain loop: the largest difference"
        yield Figure(what, f"{largest:.0e} s, over {count} readings", "under 1e-18 s", largest < 1e-18)
        scatter = np.std(ce.common_view(*sites, method).x)
        yield Figure(f"{title} of the two receivers: RMS about the mean", f"{scatter * 1e9:.2f} ns")
    scatter = np.std((ce.read(sites[0]) - ce.read(sites[1])).x)
    yield Figure(
        "The two files read as records and subtracted: RMS about the mean", f"{scatter * 1e9:.2f} ns"
    )
