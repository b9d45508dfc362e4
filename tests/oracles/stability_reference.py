"""Stable32's tables, and simulated records whose true deviations are known."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import clockest as ce
from clockest.base.errors import Floats
from tests.oracles import stability_definitions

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


# The tables in which Stable32 has divided the variance by a bias, which depends on the exponent that it names in each row.
_MODIFIED_TOTAL_BIAS = {0: 0.73, 1: 0.83}
_BIASES = {
    "phase_dat_mtotdev": _MODIFIED_TOTAL_BIAS,
    "phase_dat_ttotdev_all": _MODIFIED_TOTAL_BIAS,
    "phase_dat_htotdev_octave": {0: 0.995},
}


def _uncorrected(folder: Path, stem: str, table: Floats) -> Floats:
    """A table's values, with any bias correction undone."""
    values = table[:, 3 if table.shape[1] == 4 else 5]
    if stem == "phase_dat_theo1":  # one factor throughout, which Stable32's own uncorrected table gives
        return values * np.loadtxt(folder / f"{stem}_alpha0.txt", encoding="latin1")[0, 5] / values[0]
    if stem not in _BIASES:
        return values
    bias = np.array([_BIASES[stem][alpha] for alpha in table[:, 3]])
    return values * np.sqrt(np.where(("htotdev" in stem) & (table[:, 0] == 1), 1, bias))


def table_errors(data: Path, folder: str) -> Iterator[tuple[Floats, bool]]:
    """For each of Stable32's tables: the relative error of each row, and whether the counts of terms agree."""
    record = counter_record(data, folder)
    for path in sorted((data / "counter" / folder).glob("*.txt")):
        words = {"tie_rms" if word == "tierms" else word for word in path.stem.split("_")}
        named = words & {*STATISTICS, *stability_definitions.STATISTICS}
        # The OCXO's octave tables were made from other input, and disagree with its remaining tables.
        if named and not (folder == "ocxo" and "octave" in path.stem):
            table, name = np.loadtxt(path, encoding="latin1"), named.pop()
            found = ce.stability(record, name, table[:, 0] * (0.75 if name == "theo1" else 1))
            # Theo1's counts are printed to five digits, and this MTIE table does not count every window.
            counted = np.allclose(found.count, table[:, 2], rtol=5e-5 if name == "theo1" else 0)
            errors = np.abs(found.deviation / _uncorrected(path.parent, path.stem, table) - 1)
            yield errors, counted or path.stem == "mtie_decade"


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


def _times(rng: np.random.Generator, gaps: bool) -> Floats:
    if not gaps:
        return np.arange(1000.0)
    start = rng.integers(100, 800)
    return np.delete(np.arange(1000.0), [*range(start, start + 100), *rng.integers(1, 999, 8)])


def coverage(model: ce.NoiseModel, gaps: bool, seeds: range) -> Floats:
    """Whether each 95% interval held the truth, by record, statistic and factor. NaN marks one with no terms."""
    truth = np.array([[true_deviation(model, name, m) for m in FACTORS] for name in STATISTICS])
    held = np.full((len(seeds), *truth.shape), np.nan)
    for row, seed in zip(held, seeds, strict=True):
        rng = np.random.default_rng(seed)
        record = model.simulate(_times(rng, gaps), rng)
        fit = ce.fit(record)
        for k, name in enumerate(STATISTICS):
            result = ce.stability(record, name, model=fit)
            shown = result.tau <= FACTORS[-1]
            columns, (lower, upper) = np.searchsorted(FACTORS, result.tau[shown]), result.interval(0.95)
            row[k, columns] = (lower[shown] <= truth[k, columns]) & (truth[k, columns] <= upper[shown])
    return held


LONG_TERM = dict.fromkeys(("pdev", "mtotdev", "ttotdev", "htotdev"), (1, 4, 16, 64)) | {
    "totdev": (1, 4, 16, 64, 256),
    "theo1": (3, 12, 48, 192, 600),
    "theoh": (4, 64, 192, 384, 600),
    "mtie": (1, 4, 16, 64, 256),
    "tie_rms": (1, 4, 16, 64, 256),
}


def long_term_coverage(
    model: ce.NoiseModel, gaps: bool, seed: int, fitted: int, further: int
) -> dict[str, Floats]:
    """By statistic, whether each 95% interval held the truth, for each of `fitted` records and each averaging time.

    The true deviation is the root mean square over `further` records. The range of MTIE or of the RMS error should
    hold the record's own value.
    """
    rng = np.random.default_rng(seed)
    t, held = _times(rng, gaps), {}
    others = [model.simulate(t, rng) for _ in range(further)]
    fits = [ce.fit(model.simulate(t, rng)) for _ in range(fitted)]
    for name, taus in LONG_TERM.items():
        results = [ce.stability(fit.record, name, taus, model=fit) for fit in fits]
        lower, upper = np.array([result.interval(0.95) for result in results]).transpose(1, 0, 2)
        if name in ("mtie", "tie_rms"):
            truth = np.array([result.deviation for result in results])
        else:
            truth = np.sqrt(
                np.mean([ce.stability(other, name, taus).deviation ** 2 for other in others], axis=0)
            )
        held[name] = 1.0 * ((lower <= truth) & (truth <= upper))
    return held
