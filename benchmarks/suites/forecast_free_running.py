"""Forecasts of free-running clocks

The default forecast on three real free-running records, 1, 10 and 100 readings ahead, from up to 150 evenly spread
origins with no look-ahead. The simple rules are holding the last value, and two points, a least-squares line and a
least-squares parabola over windows of 1, 3, 10 and 30 horizons, wherever the history is long enough. Each horizon's best
rule is chosen with hindsight. The figure is our RMS error over that rule's, averaged over the three horizons.
To bound the run time, each history is the latest 6000 readings, twice the longest window.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

import clockest as ce
from benchmarks.harness import Figure

NEEDS_DATA = True
RECORDS = {
    "TA(NIST)": ("timescales/nist2tai.clk", {}),
    "caesium": ("counter/cs5071a/5071A_phase.txt.gz", {"tau0": 1}),
    "OCXO": ("counter/ocxo/ocxo_frequency.txt.gz", {"tau0": 1, "kind": "frequency", "nominal": 10e6}),
}


def simple_rules(x: np.ndarray, steps: int) -> dict[str, float]:
    """Each rule's forecast of the change from the last reading."""
    rules = {"hold": 0.0}
    for horizons in (1, 3, 10, 30):
        if (window := horizons * steps) < len(x):
            recent, t = x[-window - 1 :] - x[-1], np.arange(-window, 1) / window
            rules[f"two points over {horizons}"] = -recent[0] / horizons
            for degree, name in enumerate(("line", "parabola")[:window], start=1):
                rules[f"{name} over {horizons}"] = np.polyval(np.polyfit(t, recent, degree), 1 / horizons)
    return rules


def ratio_to_best(clock: ce.Record, steps: int) -> tuple[float, str]:
    first = min(3001, max(len(clock) // 3, 30 * steps + 1 if 30 * steps < len(clock) / 2 else 0))
    errors: dict[str, list[float]] = {}
    ends = np.unique(np.linspace(first, len(clock) - steps, 150).astype(int))
    for end in ends:
        history, target = clock.take(slice(max(end - 6000, 0), end)), end - 1 + steps
        ours = ce.predict(history, at=clock.t[target]).x[0] - history.x[-1]
        for name, change in ({"ours": ours} | simple_rules(history.x, steps)).items():
            errors.setdefault(name, []).append(change - (clock.x[target] - history.x[-1]))
    rms = {name: np.sqrt(np.mean(np.square(each))) for name, each in errors.items() if len(each) == len(ends)}
    ours = rms.pop("ours")
    best = min(rms, key=rms.__getitem__)
    return ours / rms[best], best


def run(data: Path) -> Iterator[Figure]:
    for name, (path, options) in RECORDS.items():
        clock = ce.read(data / path, **options)
        results = Parallel(n_jobs=-1)(delayed(ratio_to_best)(clock, steps) for steps in (1, 10, 100))
        mean = np.mean([ratio for ratio, _ in results])
        details = "; ".join(f"{ratio:.2f} of {rule}" for ratio, rule in results)
        yield Figure(
            f"{name}: RMS error over the best rule's", f"{mean:.3f} ({details})", "at most 1.05", mean <= 1.05
        )
