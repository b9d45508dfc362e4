"""The same forecasts from every origin, beside earlier releases

Every reading from row 60 on is an origin, with the 145 spacings before it as the history. The forecasts are 2, 10 and
20 spacings ahead: 10, 50 and 100 days for Circular T, and as many days as spacings for rapid UTC, where every third
reading is an origin. A laboratory counts if it has 300 origins. Mean errors are divided by that of holding the last
value, laboratory by laboratory, and the ratios are averaged geometrically. The releases are run from the project's
history, and are named by their commits.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from benchmarks.every_origin import all_misses, log_ratios, misses, records
from benchmarks.harness import Figure
from benchmarks.releases import RELEASES, in_release

NEEDS_DATA = True


def _figures(folder: Path, every: int, name: str, horizons: list[str], judged: bool) -> Iterator[Figure]:
    found = Parallel(n_jobs=-1)(delayed(misses)(clock, every) for clock in records(folder).values())
    ours = np.exp(np.mean([log_ratios(each)[0] for each in found], axis=0))
    earlier = [in_release(commit, all_misses, folder, every).values() for commit in RELEASES]
    theirs = np.exp([np.mean([log_ratios(each)[0] for each in release], axis=0) for release in earlier])
    _, _, lower, upper = np.concatenate(found, axis=1)
    covered = ((lower <= 0) & (upper >= 0)).sum(axis=0) / np.isfinite(lower).sum(axis=0)
    for k, horizon in enumerate(horizons):
        yield Figure(
            f"{name}, {horizon}: mean error over hold-last; {' and '.join(RELEASES)}; 95% intervals cover",
            f"{ours[k]:.3f}; {theirs[0, k]:.3f} and {theirs[1, k]:.3f}; {covered[k]:.1%}",
            "below both" if judged else "",
            bool(ours[k] < theirs[:, k].min()) if judged else None,
        )
    yield Figure(f"{name}: origins", f"{len(lower):,} from {len(found)} laboratories")


def run(data: Path) -> Iterator[Figure]:
    yield from _figures(data / "utc_k", 1, "Circular T", ["10 days", "50 days", "100 days"], judged=True)
    yield from _figures(data / "rapid_utc", 3, "Rapid UTC", ["2 days", "10 days", "20 days"], judged=False)
