"""A simulated time scale, with a monthly bulletin and daily links."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

import clockest as ce
from clockest.base.corrections import steps_effect

NS, DAY = 1e-9, 86400.0
CLOCK = ce.WhiteFM(2 * (0.3 * NS) ** 2 / DAY) + ce.RandomWalkFM(3e-38)
BULLETIN_NOISE, LINK_NOISE, LINK_WANDER = 0.2 * NS, 0.4 * NS, ce.GaussMarkovPM((0.7 * NS) ** 2, 15 * DAY)
TODAY = 755
FAULTS = ("a bias", "wander", "a recalibration", "a dead month")


class Case(NamedTuple):
    """The clock on every day, the two records as they are known today, and the bulletin's value for today."""

    truth: ce.Record
    bulletin: ce.Record
    link: ce.Record
    today: float


def link_of(
    truth: ce.Record, rng: np.random.Generator, wanders: bool = True, name: str = "link"
) -> ce.Record:
    """A reading on every day, with a bias of about 10 ns."""
    wander = LINK_WANDER.simulate(truth.t, rng).x if wanders else 0.0
    noise = rng.normal(rng.normal(0, 10 * NS), LINK_NOISE, len(truth))
    return ce.Record(truth.t, truth.x + wander + noise, name=name)


def case(seed: int, fault: str = "wander") -> Case:
    """The bulletin is 30 days old, and the link 5. All but the link with only "a bias" also wander."""
    rng, days = np.random.default_rng(seed), np.arange(TODAY + 1)
    truth = CLOCK.simulate(days * DAY, rng)
    read = ce.Record(truth.t, truth.x + rng.normal(0, BULLETIN_NOISE, len(days)), name="bulletin")
    link, kept = link_of(truth, rng, fault != "a bias"), (days >= TODAY - 370) & (days <= TODAY - 5)
    if fault in ("a recalibration", "a late recalibration"):
        ago = rng.integers(40, 330) if fault == "a recalibration" else rng.integers(7, 30)
        link = replace(link, x=link.x + rng.choice([-1, 1]) * rng.uniform(3, 20) * NS * (days >= TODAY - ago))
    if fault == "a dead month":
        kept &= np.abs(days - (TODAY - rng.integers(22, 200))) > 15
    if fault == "pure noise":
        link = replace(link, x=rng.normal(0, 10 ** rng.uniform(-1, 3) * NS, len(days)))
    if fault == "the wrong sign":
        link = replace(link, x=-link.x)
    return Case(truth, read.take(slice(0, TODAY - 29, 5)), link.take(kept), read.x[-1])


def steered_offsets(seed: int, with_link: bool, months: int = 24) -> np.ndarray:
    """The daily offsets of a clock that follows the advice every 30 days, after a year of running free.

    At each correction the bulletin is 15 days old. The link is published weekly, and is 3 to 9 days old.
    """
    rng, days, start = np.random.default_rng(seed), np.arange(365 + 30 * months), 365
    truth = CLOCK.simulate(days * DAY, rng)
    bulletin = ce.Record(truth.t, truth.x + rng.normal(0, BULLETIN_NOISE, len(days)), name="bulletin")
    link, steps = link_of(truth, rng), list[ce.Event]()
    for today in range(start, len(days), 30):
        added = steps_effect(steps, truth.t)
        known = replace(bulletin, x=bulletin.x + added).take(slice(0, today - 14, 5))
        if with_link:
            known = ce.combine(known, replace(link, x=link.x + added).take(slice(today - 2 - today % 7)))
        steps.append(ce.steer(known, "30d", at=today * DAY, applied=steps, sign=1).step)
    return (truth.x + steps_effect(steps, truth.t))[start + 90 :]  # once it has been brought in
