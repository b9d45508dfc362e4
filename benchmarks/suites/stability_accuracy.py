"""Stability: agreement with Stable32.

Every row of Stable32's tables of the Allan and Hadamard families, the four total deviations, Theo1, MTIE and the RMS
time-interval error, as distributed with AllanTools for four records. The tables print five digits. Four of them carry a
bias correction, which is undone first. The OCXO's octave tables are left out, since they disagree with Stable32's other
tables for that record. One MTIE table counts its windows differently, and its counts are not compared.
The statistics outside the Allan family are also set beside plain loops over their definitions.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import clockest as ce
from benchmarks.harness import Figure
from clockest.base.grid import on_grid
from tests.oracles.stability_definitions import STATISTICS, worst_error
from tests.oracles.stability_reference import table_errors

NEEDS_DATA = True
RECORDS = {"cs5071a": "Caesium", "ocxo": "OCXO", "keysight53230a": "Counter noise", "phasedat": "PHASE.DAT"}


def run(data: Path) -> Iterator[Figure]:
    for folder, name in RECORDS.items():
        errors, counts = zip(*table_errors(data, folder), strict=True)
        worst, what = (
            np.concatenate(errors).max(),
            f"{name}, {sum(map(len, errors))} rows in {len(errors)} tables",
        )
        measured = f"{worst:.1e}; counts of terms {'agree' if all(counts) else 'differ'}"
        yield Figure(f"{what}: worst relative difference", measured, "1e-4", worst <= 1e-4)
    for gaps, case in ((False, "without gaps"), (True, "with gaps and a phase break")):
        worst = max(worst_error(name, gaps) for name in STATISTICS)
        yield Figure(
            f"Nine statistics beside their definitions, {case}", f"{worst:.1e}", "1e-10", worst <= 1e-10
        )
    log = ce.read(data / "ptp/ptp4l_wifi.log.gz")
    curve, strays = ce.stability(log), len(on_grid(log, allow_strays=True).strays)
    measured = f"{len(curve.tau)} points to {curve.tau[-1]:.0f} s; {strays} of {len(log):,} readings astray"
    yield Figure("A `ptp4l` log over Wi-Fi, whose stamps jitter", measured, "a curve", len(curve.tau) > 1)
