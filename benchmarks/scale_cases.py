"""Simulated groups for the chosen terms, the cornered hat and the time scale that continues."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import signal

import clockest as ce
from benchmarks.ensemble_cases import DAY, papers_clocks, read
from clockest.analysis.ensemble.history import QUANTITIES
from clockest.noise.examples import tryon_jones_model

SERVOED = Path(__file__).parent.parent / "tests/fixtures/inputs/three_servoed.csv"
QUARTZ = {
    "A": ce.WhiteFM(2e-24) + ce.FlickerFM(2e-25) + ce.RandomWalkFM(1e-30),
    "B": ce.WhiteFM(8e-24) + ce.FlickerFM(7e-25) + ce.RandomWalkFM(3e-30),
    "C": ce.WhiteFM(2e-23) + ce.FlickerFM(2e-24) + ce.RandomWalkFM(1e-30),
}


def simulated(models: Mapping[str, ce.NoiseModel], count: int, seed: int) -> dict[str, ce.Record]:
    """Each clock against true time, read every second."""
    t, rng = np.arange(float(count)), np.random.default_rng(seed)
    return {name: model.simulate(t, rng) for name, model in models.items()}


def servoed_adev(tau: np.ndarray) -> dict[str, np.ndarray]:
    """The true Allan deviations behind `SERVOED`: white FM through two lags, each of which keeps 0.8 a second."""
    response = signal.lfilter([0.04], [1, -1.6, 0.64], np.eye(1, 200)[0])
    gains = [
        np.sum(np.convolve(response, np.repeat([1, -1], m) / m) ** 2) / 2 for m in tau.round().astype(int)
    ]
    return {
        name: np.sqrt(h / 2 * np.array(gains)) for name, h in {"A": 2e-32, "B": 8e-32, "C": 7.2e-31}.items()
    }


def worst_factor(fit: ce.EnsembleFit, hat: ce.CorneredHat, truth: Mapping[str, np.ndarray]) -> float:
    """How far a fitted Allan deviation is from the `truth` at most, where the hat's interval stays above zero."""
    logs = [
        np.log(fit.clocks[n].model.adev(hat.tau) / truth[n])[own.interval()[0] > 0] for n, own in hat.items()
    ]
    return float(np.exp(np.abs(np.concatenate(logs)).max()))


def hat_covers(
    models: Mapping[str, ce.NoiseModel], seed: int, counter: ce.NoiseModel | None = None
) -> np.ndarray:
    """Whether each clock's 95% interval holds its truth, at 1, 8 and 64 s of 1000. With a `counter`, all pairs are read."""
    truth = simulated(models, 1000, seed)
    group = read(truth)
    if counter:
        noises = simulated(dict.fromkeys(["AB", "BC", "CA"], counter), 1000, seed + 10**6)
        group = {f"{a} - {b}": truth[a] - truth[b] + noise for (a, b), noise in noises.items()}
    hat = ce.cornered_hat(group, taus=[1, 8, 64])
    bounds = np.array([hat[name].interval() for name in models])
    true = np.array([model.adev(hat.tau) for model in models.values()])
    return (bounds[:, 0] <= true) & (true <= bounds[:, 1])


def published(scale: ce.TimeScale) -> np.ndarray:
    """Every number of every clock, by clock, quantity and epoch."""
    return np.array([[getattr(clock, key) for key in QUANTITIES] for clock in scale.clocks.values()])


def continued_error(truth: Mapping[str, ce.Record], days: int = 100) -> np.ndarray:
    """The phase against true time of a scale that starts with so many days, and is then extended."""
    group = read(truth)
    with warnings.catch_warnings(action="ignore", category=ce.ClockestWarning):
        scale = ce.timescale(group.between(None, (days - 1) * DAY), drift=True).extend(group)
    return next(iter(truth.values())).x - scale.to_record().x


def disturbances(seed: int, day: int = 150, lags: tuple[int, ...] = (1, 5, 30)) -> dict[str, np.ndarray]:
    """How far each change to clock 324 moves the scale over each lag, in units of that clock's own noise over the lag.

    The scale is compared with that of the same clocks with no such change. A newcomer is counted from when it first
    has weight, and also from its first reading.
    """
    truth, model = papers_clocks(seed, 260), tryon_jones_model("324")
    clock, days, lag = truth["324"], np.arange(260), np.array(lags)
    noise = 2**0.5 * model.adev(lag * DAY) * lag * DAY
    calm, alone = continued_error(truth), continued_error({n: x for n, x in truth.items() if n != "324"})

    def moved(record: ce.Record, beside: np.ndarray, *starts: int) -> np.ndarray:
        apart = continued_error(truth | {"324": record}) - beside
        return np.max([np.abs(apart[k - 1 + lag] - apart[k - 1]) for k in starts], axis=0) / noise

    far = replace(clock, x=clock.x + 0.1 + 1e-9 * clock.t)
    wild = ce.WhiteFM(1e4 * model["white_fm"].level).simulate(clock.t, seed).x
    return {
        "joins": moved(far.take(days >= day), alone, day, day + 30),
        "leaves": moved(clock.take(days < day), calm, day),
        "steps by 1 ms": moved(replace(clock, x=clock.x + 1e-3 * (days >= day)), calm, day),
        "steps by 1e-11": moved(
            replace(clock, x=clock.x + 1e-11 * (clock.t - (day - 1) * DAY).clip(min=0)), calm, day
        ),
        "grows 100 times as noisy": moved(
            replace(clock, x=clock.x + (wild - wild[day - 1]) * (days >= day)), calm, day
        ),
    }
