"""Stable32's tables, and simulated records whose true deviations are known."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import clockest as ce
from clockest.base.errors import Floats

MIXTURES = {
    "white PM and FM": ce.WhitePM(1e-20) + ce.WhiteFM(6e-21),
    "white and random-walk FM": ce.WhiteFM(2e-22) + ce.RandomWalkFM(2e-26),
    "white PM and flicker FM": ce.WhitePM(1e-20) + ce.FlickerFM(2e-22),
    "four noises": ce.WhitePM(1e-20) + ce.WhiteFM(1e-20) + ce.FlickerFM(2e-22) + ce.RandomWalkFM(3e-25),
}
STATISTICS = ("adev", "oadev", "mdev", "tdev", "hdev", "ohdev", "three_sample")
FACTORS = (1, 2, 4, 8, 16, 32, 64, 128)


def counter_record(data: Path, folder: str) -> ce.Record:
    """The readings behind the tables in one folder of counter data."""
    path = next(path for path in (data / "counter" / folder).iterdir() if path.suffix in (".gz", ".DAT"))
    values = np.loadtxt(path)
    return (
        ce.Record.from_frequency(values, 1, 1e7)
        if folder == "ocxo"
        else ce.Record(np.arange(len(values)), values)
    )


def table_errors(data: Path, folder: str) -> Iterator[tuple[Floats, bool]]:
    """For each of Stable32's tables: the relative error of each row, and whether the counts of terms agree."""
    record = counter_record(data, folder)
    for path in sorted((data / "counter" / folder).glob("*.txt")):
        named = set(path.stem.split("_")) & set(STATISTICS)
        # The OCXO's octave tables were made from other input, and disagree with its remaining tables.
        if named and not (folder == "ocxo" and "octave" in path.stem):
            table = np.loadtxt(path)
            found = ce.stability(record, named.pop(), table[:, 0])
            yield np.abs(found.deviation / table[:, 5] - 1), np.array_equal(found.count, table[:, 2])


def true_deviation(model: ce.NoiseModel, statistic: str, m: int) -> float:
    """The deviation at `m` seconds for readings 1 s apart, from the weights of one term written out in full."""
    weights = np.zeros((3 if statistic in ("hdev", "ohdev", "three_sample") else 2) * m + 1)
    weights[::m] = [1, -2, 1] if len(weights) == 2 * m + 1 else [-1, 3, -3, 1]
    if statistic in ("mdev", "tdev"):
        weights = np.convolve(weights, np.ones(m) / m)
    variance = np.correlate(weights, weights, "full") @ model.gacv(np.arange(1 - len(weights), len(weights)))
    divisor = {"tdev": 6, "hdev": 6 * m**2, "ohdev": 6 * m**2, "three_sample": 9 * m**2}.get(
        statistic, 2 * m**2
    )
    return float(np.sqrt(variance / divisor))


def coverage(model: ce.NoiseModel, gaps: bool, seeds: range) -> Floats:
    """Whether each 95% interval held the truth, by record, statistic and factor. NaN marks one with no terms."""
    truth = np.array([[true_deviation(model, name, m) for m in FACTORS] for name in STATISTICS])
    held = np.full((len(seeds), *truth.shape), np.nan)
    for row, seed in zip(held, seeds, strict=True):
        rng, t = np.random.default_rng(seed), np.arange(1000.0)
        if gaps:
            start = rng.integers(100, 800)
            t = np.delete(t, [*range(start, start + 100), *rng.integers(1, 999, 8)])
        record = model.simulate(t, rng)
        fit = ce.fit(record)
        for k, name in enumerate(STATISTICS):
            result = ce.stability(record, name, model=fit)
            shown = result.tau <= FACTORS[-1]
            columns, (lower, upper) = np.searchsorted(FACTORS, result.tau[shown]), result.interval(0.95)
            row[k, columns] = (lower[shown] <= truth[k, columns]) & (truth[k, columns] <= upper[shown])
    return held
