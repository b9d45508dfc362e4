"""Simulated clock products, whose constellations are aligned anew each day, and the scores of a product's forecasts."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

import clockest as ce

DAY, NS = 86400.0, 1e-9
ORBITS = {"G": 43082.0, "R": 40544.0, "E": 50682.0}
# For each system: its clocks' white FM; the scatter of its datum's daily phase (ns) and rate (ns/d); and its mean rate.
_SYSTEMS = {"G": (5e-24, 0.5, 0.3, 0.0), "R": (1e-22, 2.0, 5.0, 25.0), "E": (1e-24, 0.5, 1.5, 0.0)}


def product(
    seed: int, systems: str = "GRE", each: int = 10, days: int = 7, adds_up: bool = False
) -> ce.Ensemble:
    """Satellite clocks at 15 min. Each day's datum starts afresh or, if it `adds_up`, from the last one's end."""
    rng, t = np.random.default_rng(seed), np.arange(days * 96) * 900.0
    day, records = (t // DAY).astype(int), {}
    for letter in systems:
        white, phase, rate, mean_rate = _SYSTEMS[letter]
        starts, rates = rng.normal(0, phase * NS, days), rng.normal(mean_rate * NS, rate * NS, days)
        if adds_up:
            starts = np.cumsum(starts + np.append(0, rates[:-1]))
        datum = starts[day] + rates[day] * (t / DAY - day)
        for number in range(1, each + 1):
            model = ce.WhitePM((0.01 * NS) ** 2) + ce.WhiteFM(white * rng.uniform(0.5, 2))
            x = model.simulate(t, rng, phase=rng.normal(0, 1e-4), frequency=rng.normal(0, 3e-12)).x
            swing = rng.uniform(0, 0.4) * NS * np.sin(2 * np.pi * (t / ORBITS[letter] + rng.random()))
            own_steps = rng.normal(0, 0.15 * NS, days)[day]
            records[f"{letter}{number:02}"] = ce.Record(t, x + swing + own_steps + datum, epoch="2024-07-01")
    return ce.Ensemble(records)


@dataclass
class Scores:
    """For each system's letter, a row for each forecast and a column for each epoch ahead."""

    errors: dict[str, list[np.ndarray]] = field(
        default_factory=lambda: defaultdict(list)
    )  # less the system's median
    relative: dict[str, list[np.ndarray]] = field(
        default_factory=lambda: defaultdict(list)
    )  # whether covered
    plain: dict[str, list[np.ndarray]] = field(
        default_factory=lambda: defaultdict(list)
    )  # from midnight only
    reach: dict[str, list[np.ndarray]] = field(
        default_factory=lambda: defaultdict(list)
    )  # of the relative interval

    def add(self, group: ce.Ensemble, origin: float, ahead: Sequence[float]) -> None:
        """Predict the times `ahead` of `origin`, in seconds, from all the readings before it."""
        times = origin + np.asarray(ahead)
        plain = ce.predict_ensemble(group.between(end=origin - 1), at=times)
        relative = plain._relative()  # as `relative=True` gives them, without fitting again
        for letter in dict.fromkeys(name[0] for name in group):
            names = [name for name in group if name[0] == letter]
            truth = np.array([group[name].x[np.searchsorted(group[name].t, times)] for name in names])
            errors = np.array([plain[name].x for name in names]) - truth
            common = np.median(errors, axis=0)
            lower, upper = np.swapaxes([relative[name].interval(0.95) for name in names], 0, 1)
            self.errors[letter].append(errors - common)
            self.relative[letter] += list((lower <= truth + common) & (truth + common <= upper))
            self.reach[letter] += list((upper - lower) / 2)
            if origin % DAY == 0:
                lower, upper = np.swapaxes([plain[name].interval(0.95) for name in names], 0, 1)
                self.plain[letter] += list((lower <= truth) & (truth <= upper))


def typical_rms(errors: Sequence[np.ndarray]) -> float:
    """The geometric mean over the satellites of each one's RMS, from a table of errors for each origin."""
    return float(np.exp(np.log(np.mean(np.hstack(errors) ** 2, axis=1)).mean() / 2))


def percentages(shares: np.ndarray) -> str:
    """Such as "95%, 91%"."""
    return ", ".join(f"{share:.0%}" for share in shares)
