"""The experiments on the live tracker that the benchmarks run at length and the tests in brief."""

import io
import json
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import TextIO

import numpy as np
from scipy.special import ndtr

import clockest as ce
from clockest.cli.app import run
from clockest.recursive import RationalNoise

MARKOV = ce.WhitePM(1e-20) + ce.WhiteFM(2e-21) + ce.RandomWalkFM(1e-26)

# Each is a model and a drift in 1/s, read once a second.
CLOCKS = {
    "white PM, white and random-walk FM": (MARKOV, 0.0),
    "the same, drifting": (MARKOV, 1e-13),
    "white FM": (ce.WhiteFM(2e-21), 0.0),
    "white PM and flicker FM": (ce.WhitePM(1e-20) + ce.FlickerFM(1e-23), 0.0),
}

MODELS = {
    "power laws": MARKOV,
    "flicker FM": MARKOV + ce.FlickerFM(1e-22),
    "flicker PM": MARKOV + ce.FlickerPM(1e-19, width=1.0),
    "random-run FM": MARKOV + ce.RandomRunFM(1e-31),
    "flicker-walk FM": MARKOV + ce.FlickerWalkFM(1e-28),
    "fractional": ce.FractionalBrownian(1e-21, 1.2) + ce.WhitePM(1e-21, name="counter"),
    "stationary terms": MARKOV
    + ce.Periodic(1e-19, period=90.0)
    + ce.GaussMarkovPM(1e-20, tau=20.0)
    + ce.GaussMarkovFM(1e-22, tau=40.0),
    "rational": MARKOV + RationalNoise(1e-20, (2.0, 1.0), (30.0, 4.0, 1.0)),
}


def uneven_times(count: int, rng: np.random.Generator) -> np.ndarray:
    return np.cumsum(rng.choice([1.0, 1.0, 1.0, 2.0, 3.5, 20.0], count))


def distance_from_predict(model: ce.NoiseModel, drift: bool | None, count: int, seed: int) -> float:
    """The largest gap between the tracker's forecast or its error and `predict`'s, in standard errors."""
    rng = np.random.default_rng(seed)
    clock = model.simulate(uneven_times(count, rng), rng, phase=1e-3, frequency=1e-9)
    tracker = ce.Tracker(model, drift=drift)
    tracker.extend(clock)
    at = clock.t[-1] + np.array([1.0, 10, 100, 1000])
    live, batch = tracker.predict(at=at), ce.predict(clock, at=at, model=model, drift=drift)
    return float(np.max(np.abs([live.x - batch.x, live.std - batch.std]) / batch.std))


def learning_trial(name: str, seed: int, horizons: tuple[int, ...]) -> np.ndarray:
    """After 2000 readings, by horizon: the learner's mean square error, the true model's, the chance that the learner's
    95% interval holds, and whether it held.

    Given the past and the true drift, a future reading is Gaussian, with the mean and variance that the batch filter gives
    for the true noise. The first three are exact averages over that, and so need far fewer clocks than counting does.
    """
    (model, drift), later = CLOCKS[name], 1999 + np.array(horizons)
    steady = model.simulate(np.arange(2000.0 + max(horizons)), seed, frequency=1e-9)
    parabola, at = drift * steady.t**2 / 2, steady.t[later]
    past = ce.Record(steady.t, steady.x + parabola).take(slice(2000))
    future = ce.predict(steady.take(slice(2000)), at=at, model=model)
    mean, outcome = future.x + parabola[later], (steady.x + parabola)[later]
    learner = ce.Tracker()
    learner.extend(past)
    learnt, best = learner.predict(at=at), ce.predict(past, at=at, model=model, drift=bool(drift))
    lower, upper = learnt.interval(0.95)
    chance = ndtr((upper - mean) / future.std) - ndtr((lower - mean) / future.std)
    squares = [(each.x - mean) ** 2 + future.std**2 for each in (learnt, best)]
    return np.array([*squares, chance, (lower <= outcome) & (outcome <= upper)])


def learning_scores(trials: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """By horizon: the ratio of RMS errors, the coverage, and its standard error."""
    learnt, best, chance, _ = np.transpose(trials, (1, 0, 2))
    return np.sqrt(learnt.mean(0) / best.mean(0)), chance.mean(0), chance.std(0) / len(chance) ** 0.5


def troubled_clock(count: int, seed: int, model: ce.NoiseModel = MARKOV) -> ce.Record:
    """Uneven readings with an outlier, a step of a second, a frequency step and a rise in noise."""
    rng = np.random.default_rng(seed)
    clock, k = model.simulate(uneven_times(count, rng), rng), np.arange(count)
    x = clock.x + 1e-7 * (k == count // 5) + 1.0 * (k >= 2 * count // 5)
    x += 1e-8 * np.maximum(clock.t - clock.t[3 * count // 5], 0)
    return ce.Record(clock.t, x + 2e-9 * (k >= 4 * count // 5) * rng.normal(size=count))


def resumes_exactly(model: ce.NoiseModel | None, clock: ce.Record, every: int, folder: Path) -> bool:
    """Whether saving and loading at every so many readings changes no update, and no byte of the last state."""
    steady, stopping, same = ce.Tracker(model), ce.Tracker(model), True
    for k, reading in enumerate(zip(clock.t, clock.x, strict=True)):
        if k % every == 0:
            stopping.save(folder / "stopping.json")
            stopping = ce.Tracker.load(folder / "stopping.json")
        same &= steady.update(*reading) == stopping.update(*reading)
    steady.save(folder / "steady.json")
    stopping.save(folder / "stopping.json")
    same &= np.array_equal(steady.predict(100).x, stopping.predict(100).x)
    return bool(same and (folder / "steady.json").read_bytes() == (folder / "stopping.json").read_bytes())


def _track_into(descriptor: int, arguments: list[str]) -> None:
    with open(descriptor, "w") as sys.stdout, open(os.devnull, "w") as sys.stderr:
        run(["track", "--json", *arguments])


@contextmanager
def _tracking(arguments: list[str]) -> Iterator[tuple[BaseProcess, TextIO]]:
    """The command and its output. It is forked, which spares each run the second that Python takes to start."""
    reading, writing = os.pipe()
    child = multiprocessing.get_context("fork").Process(target=_track_into, args=(writing, arguments))
    child.start()
    os.close(writing)
    with open(reading) as output:
        yield child, output
        child.join()


def survives_kills(kills: int, folder: Path, seed: int) -> tuple[int, int, bool]:
    """Kill the command, which saves at every reading, again and again, and then let it finish.

    Returns how many kills struck a running command, how often the state then loaded, and whether the last line and
    state are those of one unbroken run.
    """
    rng, log = np.random.default_rng(seed), folder / "log.csv"
    clock = troubled_clock(20 * kills + 200, seed)
    log.write_text("t (s),x (s)\n" + "".join(f"{t},{x}\n" for t, x in zip(clock.t, clock.x, strict=True)))
    broken, whole = folder / "broken.json", folder / "whole.json"
    struck = loaded = 0
    with redirect_stdout(io.StringIO()):  # loads the modules and compiled code, once for all the runs
        run(["track", str(log), "--state", str(folder / "warm.json")])
    for _ in range(kills):
        with _tracking([str(log), "--state", str(broken), "--save-every", "0"]) as (child, output):
            for _ in range(rng.integers(2, 12)):
                output.readline()
            time.sleep(rng.uniform(0, 0.02))
            child.kill()
        struck += child.exitcode == -signal.SIGKILL
        loaded += ce.Tracker.load(broken).count > 0
    last_lines = []
    for state in (broken, whole):
        with _tracking([str(log), "--state", str(state)]) as (_, output):
            last_lines.append(json.loads(output.readlines()[-1]))
    return struck, loaded, last_lines[0] == last_lines[1] and broken.read_bytes() == whole.read_bytes()
