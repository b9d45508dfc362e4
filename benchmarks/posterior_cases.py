"""Questions about the clock behind the readings, on simulated clocks whose truth is known."""

import warnings
from dataclasses import replace

import numpy as np

import clockest as ce
from tests.oracles.dead_time import dense_mean

HOUR, SLOTS = 3600.0, 720
NOISES = {
    "white FM": ce.WhiteFM(1e-26),
    "flicker FM": ce.WhiteFM(1e-26) + ce.FlickerFM(1e-30),
    "random-walk FM": ce.WhiteFM(1e-26) + ce.RandomWalkFM(3e-36),
}
PATTERNS, UP_TIMES = ("daily", "both ends", "first days", "random runs"), (0.05, 0.2, 0.8)


def is_up(pattern: str, share: float, rng: np.random.Generator) -> np.ndarray:
    """Which hours of a month have a frequency reading."""
    hours = np.arange(SLOTS)
    if pattern == "daily":
        return hours % 24 < max(round(24 * share), 1)
    if pattern == "both ends":
        return np.minimum(hours, SLOTS - 1 - hours) < share * SLOTS / 2
    if pattern == "first days":
        return hours < share * SLOTS
    return np.repeat(rng.permutation(SLOTS // 6) < share * SLOTS / 6, 6)


def _month(noise: str, pattern: str, share: float, seed: int) -> tuple[np.ndarray, float]:
    rng = np.random.default_rng(seed)
    y = np.diff(NOISES[noise].simulate(HOUR * np.arange(SLOTS + 1), rng, frequency=3e-14).x) / HOUR
    return np.where(is_up(pattern, share, rng), y, np.nan), float(y.mean())


def mean_beside_dense(noise: str, pattern: str, share: float) -> float:
    """The larger of the differences in the mean and in its error, over the dense calculation's error."""
    y, _ = _month(noise, pattern, share, 0)
    with warnings.catch_warnings(action="ignore", category=ce.ClockestWarning):
        found = ce.fit(ce.Record.from_frequency(y, HOUR), model=NOISES[noise]).mean_frequency(0, SLOTS * HOUR)
    mean, error = dense_mean(NOISES[noise], y, HOUR)
    return max(abs(found.value - mean), abs(found.std - error)) / error


def mean_is_covered(noise: str, pattern: str, share: float, seed: int) -> bool:
    """Whether the 95% interval of the month's mean frequency holds the truth, with the noise fitted."""
    y, truth = _month(noise, pattern, share, seed)
    with warnings.catch_warnings(action="ignore", category=ce.ClockestWarning):
        lower, upper = ce.fit(ce.Record.from_frequency(y, HOUR)).mean_frequency(0, SLOTS * HOUR).interval()
    return lower <= truth <= upper


def smooth_beside_weights(seed: int) -> float:
    """The worst difference from Greenhall's weights, in the phase or its error, over that error."""
    rng = np.random.default_rng(seed)
    jitter = ce.WhitePM(10 ** rng.uniform(-22, -18))
    model = (
        jitter
        + ce.WhiteFM(1e-22)
        + ce.RandomWalkFM(10 ** rng.uniform(-30, -26))
        + ce.GaussMarkovFM(1e-24, 300)
    )
    clock = model.simulate(np.cumsum(rng.uniform(10, 100, 60)), rng, frequency=1e-10)
    times, worst = rng.uniform(clock.t[0] - 300, clock.t[-1] + 300, 8), 0.0
    smoothed = ce.smooth(clock, times, model=model)
    for time, x, std in zip(times, smoothed.x, smoothed.std, strict=True):
        best = ce.predictor(model, clock.t, time)
        error = np.sqrt(best.mse - jitter.level)
        worst = max(worst, abs(x - best.weights @ clock.x) / error, abs(std / error - 1))
    return worst


OSCILLATOR, JITTER, LIMIT = ce.WhiteFM(1e-20) + ce.RandomWalkFM(1e-23), ce.WhitePM(1e-12), 1.5e-6


def holdover_behind_jitter(seed: int, readings: int = 3000, given: bool = False) -> tuple[float, bool, bool]:
    """The holdover time, and whether the clock's true error passed the limit at it, and before that for `throughout`."""
    rng = np.random.default_rng(seed)
    truth = OSCILLATOR.simulate(10.0 * np.arange(readings + 500), rng, frequency=1e-8)
    past = truth.take(slice(readings))
    with warnings.catch_warnings(action="ignore", category=ce.ClockestWarning):
        fitted = ce.fit(
            replace(past, x=past.x + JITTER.simulate(past.t, rng).x),
            model=OSCILLATOR + JITTER if given else None,
        )
        at_the_end, throughout = (ce.holdover(fitted, LIMIT, throughout=each).time for each in (False, True))
        later = truth.take(slice(readings, None))
        errors = np.abs(fitted.predict(at=later.t, free_running=True).x - later.x)
    ahead = later.t - past.t[-1]
    return (
        at_the_end,
        np.interp(at_the_end, ahead, errors) > LIMIT,
        (errors[ahead <= throughout] > LIMIT).any(),
    )


RECEIVER = (
    ce.WhitePM(4e-18) + ce.GaussMarkovPM(2e-17, tau=100) + ce.GaussMarkovPM(1e-17, tau=2000, name="slow")
)
CLOCKS = {
    "crystal": ce.WhiteFM(2e-22) + ce.FlickerFM(2e-23) + ce.RandomWalkFM(3e-26),
    "rubidium": ce.WhiteFM(8e-20) + ce.RandomWalkFM(1e-28),
    "caesium": ce.WhiteFM(1e-22),
}


def deviation_behind_receiver(clock: str, seed: int, readings: int = 6000) -> tuple[np.ndarray, np.ndarray]:
    """The fitted clock's Allan deviation over the truth where that is above the floor; and elsewhere its upper limit's.

    The receiver's noise is known only from a record of its own.
    """
    rng, t = np.random.default_rng(seed), 10.0 * np.arange(readings)
    alone, both = RECEIVER.simulate(t, rng), (CLOCKS[clock] + RECEIVER).simulate(t, rng, frequency=1e-9)
    taus = 10.0 * 2 ** np.arange(np.log2(readings / 20))
    with warnings.catch_warnings(action="ignore", category=ce.ClockestWarning):
        floor = ce.fit(alone)
        own, measured = (
            ce.fit(both, measurement=floor).clock_model,
            ce.stability(both, taus=taus, measurement=floor),
        )
        truth, upper = CLOCKS[clock].adev(taus), measured.clock_interval()[1]
    above = truth > RECEIVER.adev(taus)
    return (own.adev(taus) / truth)[above], (upper / truth)[~above]


def shares_inside(prediction: ce.Prediction, count: int) -> np.ndarray:
    """The shares of sample paths inside the 50% and the 95% interval, at each time."""
    paths, intervals = prediction.sample(count, rng=0), map(prediction.interval, (0.5, 0.95))
    return np.array([np.mean((lower <= paths) & (paths <= upper), axis=0) for lower, upper in intervals])


def tracker_beside_its_forecast(clock: ce.Record, polled: bool) -> float:
    """The worst difference of the tracker's estimates from those that its forecast implies, in standard errors."""
    tracker = ce.Tracker()
    for t, x in zip(clock.t, clock.x, strict=True):
        tracker.update(t, x)
        if polled:
            tracker.to_dict()
    phase, frequency, drift = tracker.phase, tracker.frequency, tracker.drift
    with warnings.catch_warnings(action="ignore", category=ce.ClockestWarning):
        forecast = tracker.predict(at=clock.t[-1] + clock.span * np.array([1e-9, 1e3, 2e3]))
    means, step = forecast._mixture.mean(), 1e3 * clock.span
    misses = [
        (means[0] - phase.value) / phase.std,
        (forecast.frequency.value - frequency.value) / frequency.std,
        forecast.frequency.std / frequency.std - 1,
        (np.diff(means, 2)[0] / step**2 - drift.value) / (drift.std or np.inf),
    ]
    return float(np.abs(misses).max())
