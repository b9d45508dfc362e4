"""Records that people really take: simulated

Each kind in `benchmarks/gallery.py` is drawn at three to five sizes, 20 times each, with 600 readings. The default
forecast is made 1, 10, 100 and 500 readings ahead. Coverage is pooled over the sizes and horizons. The RMS error is
divided by the better of a least-squares line's and that of the release e470f1b, with the sizes pooled in units of the
line's error, and the worst horizon is given. Rounding is bounded, so a Gaussian interval for it covers more than it
claims.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from benchmarks.gallery import KINDS, all_misses, coverage, error_ratios
from benchmarks.harness import Figure
from benchmarks.releases import RELEASES, in_release

RUNS = 20


def run(data: Path | None) -> Iterator[Figure]:
    found = Parallel(n_jobs=-1)(delayed(all_misses)(kind, RUNS) for kind in KINDS)
    for kind, ours in zip(KINDS, found, strict=True):
        covered, worst = (
            coverage(ours),
            error_ratios(ours, in_release(RELEASES[0], all_misses, kind, RUNS)).max(),
        )
        yield Figure(
            f"{kind.capitalize()}: 95% intervals cover, and the error ratio",
            f"{covered:.1%}, {worst:.2f}",
            "at least 88%, at most 1.5",
            covered >= 0.88 and worst <= 1.5,
        )
    pooled = coverage(np.concatenate(found))
    yield Figure("Pooled", f"{pooled:.1%}", "92 to 98%", 0.92 <= pooled <= 0.98)
