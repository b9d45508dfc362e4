"""Loops and frozen hosts, replayed with none of clockest's filters."""

import io
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import signal

import clockest as ce
from benchmarks import servo_logs

# An oscillator, its reference, and the seconds between updates.
PAIRS = {
    "OCXO, GNSS receiver": (
        ce.WhiteFM(1e-23) + ce.FlickerFM(2e-23) + ce.RandomWalkFM(4e-27),
        ce.WhitePM(9e-18) + ce.GaussMarkovPM(16e-18, tau=300),
        1.0,
    ),
    "TCXO, white jitter": (ce.WhiteFM(2e-20) + ce.RandomWalkFM(1e-22), ce.WhitePM(4e-16), 1.0),
    "crystal, network": (servo_logs.CRYSTAL, ce.WhitePM(1e-8) + ce.GaussMarkovPM(1e-9, tau=200), 16.0),
    "OCXO, caesium clock": (ce.FlickerFM(1e-24) + ce.RandomWalkFM(1e-27), ce.WhiteFM(2e-22), 1.0),
}


def locked(free: np.ndarray, reference: np.ndarray, kp: float, ki: float, tau0: float) -> np.ndarray:
    """The clock under a PI servo, as a difference equation. It starts from the line through the first offsets."""
    offsets, k = free - reference, np.arange(len(free))
    start = np.polyval(np.polyfit(k[: len(k) // 50], offsets[: len(k) // 50], 1), k)
    a, b = kp * tau0, ki * tau0
    return free - start - signal.lfilter([0, a + b, -a], [1, a + b - 2, 1 - a], offsets - start)


class Replay(NamedTuple):
    """A loop's RMS error, the least in hindsight and its time constant, and claimed over measured Allan deviations."""

    rms: float
    least: float
    best_time_constant: float
    adev_ratios: np.ndarray


def replay(loop: ce.Discipline, free: np.ndarray, reference: np.ndarray) -> Replay:
    """The first tenth is left for settling, and the reference's mean is a delay that would be calibrated."""
    tau0, settled = loop.tau0, slice(len(free) // 10, None)
    reference = reference - reference[settled].mean()

    def rms(kp: float, ki: float) -> float:
        return float(np.sqrt(np.mean(locked(free, reference, kp, ki, tau0)[settled] ** 2)))

    samples = np.geomspace(1, len(free) / 10, 120)
    errors = [rms((1 - theta**2) / tau0, (1 - theta) ** 2 / tau0) for theta in np.exp(-1 / samples)]
    x = locked(free, reference, loop.kp, loop.ki, tau0)[settled]
    factors = 2 ** np.arange(int(np.log2(len(free) / 20)) + 1)
    measured = [
        np.sqrt(np.mean((x[2 * m :] - 2 * x[m:-m] + x[: -2 * m]) ** 2) / 2) / (m * tau0) for m in factors
    ]
    ratios = loop.adev(factors * tau0) / measured
    return Replay(rms(loop.kp, loop.ki), min(errors), tau0 * samples[np.argmin(errors)], ratios)


def simulated(name: str, seed: int, readings: int, from_records: bool) -> tuple[ce.Discipline, Replay]:
    """A loop that is designed from the true models, or from a record of each, and replayed on new readings."""
    *models, tau0 = PAIRS[name]
    rng, t = np.random.default_rng(seed), tau0 * np.arange(readings)
    free, reference = (model.simulate(t, rng=rng).x for model in models)
    known = [model.simulate(t, rng=rng) for model in models] if from_records else models
    loop = ce.discipline(*known, tau0)
    return loop, replay(loop, free, reference)


def receivers(data: Path) -> dict[str, ce.Record]:
    """The real receiver's pulse, as it comes and with its own sawtooth correction."""
    pulse = ce.read(data / "ticc/baseline2.ticcA.csv.gz")
    correction = ce.read(data / "ticc/baseline2.timTpA.csv.gz", column="qErr", unit="ps")
    # Each correction is logged five rows after its stamp.
    corrected = ce.Record(pulse.t[:-5], pulse.x[:-5] + correction.x[5:])
    return {"real receiver": pulse, "real receiver less its sawtooth": corrected}


def share_passed(free: ce.Record, words: np.ndarray, limit: float, time: float) -> float:
    """Of the hosts that froze their word at each epoch, the share that is beyond `limit` after `time` seconds."""
    gained = np.interp(free.t + time, free.t, free.x) - free.x - words * time
    is_inside = np.zeros(len(free), dtype=bool)
    for part in np.split(np.arange(len(free)), free.breaks):
        is_inside[part] = free.t[part] + time <= free.t[part[-1]]
    return float(np.mean(np.abs(gained[is_inside]) > limit))


def simulated_host(servo: str, seed: int, readings: int) -> tuple[ce.Record, ce.Record, np.ndarray]:
    """A daemon's log, its oscillator's true phase at the same readings, and the words with that phase's sign."""
    write, spacing, error = servo_logs.SERVOS[servo]
    rng, t = np.random.default_rng(seed), spacing * np.arange(readings, dtype=float)
    truth = servo_logs.CRYSTAL.simulate(t, rng=rng, frequency=12e-6)
    log = ce.read(io.StringIO(write(t, truth.x + rng.normal(0, error, readings))))
    words = log.extras["frequency"]
    return log, truth.take(slice(readings - len(log), None)), words * np.sign(np.median(words))
