"""The live tracker: stopping, being killed, and running long.

The records for the first two have uneven times, an outlier, a step of a second, a frequency step and a rise in noise. The
command saves at every reading, and gets SIGKILL at random moments. The long runs make their clean readings as they go.
Their memory is the growth of the process's resident size after the first million (Linux only).
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

import clockest as ce
from benchmarks import tracker_cases as cases
from benchmarks.harness import Figure


def _resident_megabytes() -> float:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmRSS")) * 1024 / 1e6


def _long_run(model: ce.NoiseModel | None, count: int) -> tuple[float, float, int]:
    """The growth of memory after the first 10%, the variance of z in the last 1%, and the events flagged."""
    tracker, rng, part = ce.Tracker(model), np.random.default_rng(0), count // 100
    truth = ce.arima.from_noise(cases.MARKOV, 1.0)
    shocks, x, y, sizes, alarms = np.zeros(2), 0.0, 0.0, [], 0
    for first in range(0, count, part):
        shocks = np.append(shocks[-2:], rng.normal(0, truth.variance**0.5, part))
        rates = y + np.convolve(shocks, [1, -truth.theta[0], -truth.theta[1]], "valid").cumsum()
        phases = x + rates.cumsum()
        times, x, y = np.arange(first, first + part, 1.0).tolist(), phases[-1], rates[-1]
        z = np.zeros(part)
        for k, update in enumerate(map(tracker.update, times, phases.tolist())):
            z[k] = update.z or 0.0
            alarms += update.status not in ("ok", "starting", "outlier")
        sizes.append(_resident_megabytes())
    return max(sizes[10:]) - max(sizes[:10]), float(z.var()), alarms


def run(data: Path | None) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        models = (None, cases.MARKOV, cases.MODELS["flicker FM"])
        same = all(cases.resumes_exactly(m, cases.troubled_clock(3000, 0), 29, Path(folder)) for m in models)
        yield Figure(
            "Save, load and go on", "identical" if same else "different", "identical to the last bit", same
        )
        struck, loaded, same = cases.survives_kills(100, Path(folder), seed=0)
        measured = f"{struck} kills, {loaded} loads, {'the same' if same else 'another'} result"
        yield Figure(
            "The command killed", measured, "always loads; the same result", same and struck == loaded == 100
        )
    runs = Parallel(n_jobs=2)(delayed(_long_run)(model, 10_000_000) for model in (cases.MARKOV, None))
    for name, (growth, variance, alarms) in zip(("with", "without"), runs, strict=True):
        measured, met = f"{growth:+.1f} MB, variance {variance:.3f}", growth < 5 and abs(variance - 1) < 0.05
        yield Figure(f"Ten million readings {name} a model", measured, "flat memory; within 5% of 1", met)
        yield Figure(f"Ten million readings {name} a model: false steps and changes of noise", str(alarms))
