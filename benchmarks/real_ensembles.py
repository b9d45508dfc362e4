"""The real groups of clocks, and measures of a fit and of a time scale that use none of the ensemble's own code."""

import warnings
from collections.abc import Iterable
from itertools import combinations
from pathlib import Path

import numpy as np

import clockest as ce

SPACING = 300.0
LAGS = 2 ** np.arange(8)  # from 5 min to a tenth of the week
SECOND_RECEIVERS = ("YEL2", "KOKB")  # on the same masers as YELL and KOKV


def hadamard(x: np.ndarray, lags: Iterable[int], spacing: float) -> np.ndarray:
    """The overlapping Hadamard deviation of phases with NaN in their gaps."""
    thirds = (
        (x[3 * m :] - 3 * x[2 * m : -m] + 3 * x[m : -2 * m] - x[: -3 * m]) / (m * spacing) for m in lags
    )
    return np.sqrt([np.nanmean(each**2) / 6 for each in thirds])


def masers(data: Path) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """The IGS week's times, and each station read at 80% of them whose median scatter at 1 h is a maser's."""
    with warnings.catch_warnings(action="ignore", category=ce.ClockestWarning):
        group = ce.read_ensemble(sorted((data / "gnss_week").glob("igs*")), clock="????")
    t, table = group.table()
    found = {}
    for name, x in zip(group, table.T, strict=True):
        if name not in ("GPST", *SECOND_RECEIVERS) and np.isfinite(x).mean() > 0.8:
            thirds = x[36:] - 3 * x[24:-12] + 3 * x[12:-24] - x[:-36]
            if 1.4826 * np.nanmedian(np.abs(thirds)) / 6**0.5 / 3600 < 2e-14:
                found[name] = x
    return t, found


def drawn(t: np.ndarray, phases: dict[str, np.ndarray], seed: int) -> ce.Ensemble:
    """Seven of the masers at random, against the first drawn."""
    reference, *others = np.random.default_rng(seed).choice(sorted(phases), 7, replace=False).tolist()
    return ce.Ensemble({name: ce.Record(t, phases[name] - phases[reference]) for name in others}, reference)


def less_jumps(t: np.ndarray, x: np.ndarray, jumps: Iterable[ce.Jump]) -> np.ndarray:
    """One clock's phases without its `jumps`."""
    for jump in jumps:
        shapes = {
            "outlier": t == jump.t,
            "phase_step": t >= jump.t,
            "frequency_step": (t - jump.t).clip(min=0),
        }
        x = x - jump.size * shapes[jump.kind]
    return x


def cleaned(t: np.ndarray, phases: dict[str, np.ndarray], fit: ce.EnsembleFit) -> dict[str, np.ndarray]:
    """The members' phases without the jumps of the `fit`, at the epochs when its reference was read."""
    unread = 0 * phases[fit.reference]
    return {
        name: less_jumps(t, phases[name] + unread, [jump for jump in fit.jumps if jump.clock == name])
        for name in fit.clocks
    }


def pair_ratios(clean: dict[str, np.ndarray], fit: ce.EnsembleFit) -> np.ndarray:
    """The modelled Hadamard deviation over the measured one: a row for each pair, and a column for each of `LAGS`."""
    own = {name: clock.model.hdev(LAGS * SPACING) for name, clock in fit.clocks.items()}
    return np.array(
        [
            np.hypot(own[a], own[b]) / hadamard(clean[a] - clean[b], LAGS, SPACING)
            for a, b in combinations(own, 2)
        ]
    )


def yardstick(others: Iterable[np.ndarray]) -> np.ndarray:
    """The phase of a mean of other masers. A change that is far from their median change is left out."""
    changes = np.ma.masked_invalid(np.diff(list(others)))
    along = np.arange(changes.shape[1])
    for row in changes:  # each loses its own rate and drift, so that a gap does not move the mean
        apart = row - np.ma.median(row)
        usual = np.ma.filled(np.abs(apart) < 10 * np.ma.median(np.abs(apart)), False)
        row -= np.polyval(np.polyfit(along[usual], row[usual], 1), along)
    apart = changes - np.ma.median(changes, axis=0)
    sigmas = 1.4826 * np.ma.median(np.abs(apart), axis=1)[:, None]
    wild = np.abs(apart) > 4 * sigmas
    wander = [hadamard(np.cumsum(row), [32], SPACING)[0] for row in np.ma.masked_where(wild, apart).filled(0)]
    mean = np.ma.average(np.ma.masked_where(wild, changes), axis=0, weights=np.array(wander) ** -2.0)
    return np.append(0, np.cumsum(mean.filled(0)))


def scale_ratios(
    t: np.ndarray, phases: dict[str, np.ndarray], scale: ce.TimeScale, clean: dict[str, np.ndarray]
) -> np.ndarray:
    """At each of `LAGS`, the scale's Hadamard deviation over the least of its members', all against the other masers."""
    outside = yardstick(x for name, x in phases.items() if name not in scale.clocks)
    offset = np.full(len(t), np.nan)
    offset[np.searchsorted(t, scale.t)] = scale.to_record().x
    best = np.min([hadamard(x - outside, LAGS, SPACING) for x in clean.values()], axis=0)
    return hadamard(phases[scale.reference] - offset - outside, LAGS, SPACING) / best


def optical_clocks(data: Path) -> ce.Ensemble:
    """The three measured ratios of the Al+, Yb and Sr clocks."""
    with warnings.catch_warnings(action="ignore", category=ce.ClockestWarning):
        return ce.Ensemble(
            {
                f"{a} - {b}": ce.read(
                    data / f"optical/20250227-{a}{b}.txt.gz",
                    unit="fractional",
                    time_unit="mjd",
                    time_column=1,
                )
                for a, b in (("Al", "Sr"), ("Al", "Yb"), ("Yb", "Sr"))
            }
        )
