"""Each family of recursive designs beside an independent route, at random parameters and sampling periods.

Every function draws one problem, and returns the design with the weights that the other route gives.
"""

import math
from typing import Any

import numpy as np
from scipy import linalg, signal

from clockest.base.errors import Floats
from clockest.recursive import Estimator, continuous_wiener, fading_memory, steady_kalman, wiener

COUNT = 60  # weights compared


def _period(rng: np.random.Generator) -> float:
    return float(10 ** rng.uniform(-3, 5))


def _polynomial_problem(rng: np.random.Generator) -> tuple[dict[str, Any], Floats, Floats, Floats]:
    """The design's arguments, the ages, the powers of time at those ages, and what each power should give."""
    degree, theta, tau0, lead = (
        int(rng.integers(4)),
        rng.uniform(0.5, 0.93),
        _period(rng),
        rng.uniform(-3, 10),
    )
    nu, ages, unit = int(rng.integers(degree + 1)), np.arange(900.0), 1 / (1 - theta)
    powers = (-ages[:, None] / unit) ** np.arange(degree + 1)
    wanted = [
        math.perm(p, nu) * (lead / unit) ** max(p - nu, 0) / (unit * tau0) ** nu for p in range(degree + 1)
    ]
    arguments = {"degree": degree, "theta": theta, "tau0": tau0, "derivative": nu, "lead": lead}
    return arguments, theta**ages, powers, np.array(wanted)


def weighted_least_squares(rng: np.random.Generator) -> tuple[Estimator, Floats]:
    arguments, fade, powers, wanted = _polynomial_problem(rng)
    return fading_memory(**arguments), wanted @ np.linalg.pinv(powers * np.sqrt(fade)[:, None]) * np.sqrt(
        fade
    )


def toeplitz_solve(rng: np.random.Generator) -> tuple[Estimator, Floats]:
    arguments, fade, powers, wanted = _polynomial_problem(rng)
    b, a = (np.atleast_1d(np.poly(rng.uniform(-0.7, 0.7, rng.integers(3)))) for _ in range(2))
    colour = signal.lfilter(b, a, np.eye(1, len(fade))[0])
    shapes = linalg.solve_toeplitz(
        np.correlate(colour, colour, "full")[len(fade) - 1 :], powers * fade[:, None]
    )
    return fading_memory(**arguments, noise=(b, a)), shapes @ np.linalg.solve(powers.T @ shapes, wanted)


def _riccati_weights(step: Floats, drive: Floats, output: Floats) -> Floats:
    prior = linalg.solve_discrete_are(step.T, np.eye(len(step), 1), np.outer(drive, drive), 1.0)
    gain = prior[0] / (prior[0, 0] + 1)
    closed = step - np.outer(gain, step[0])
    return np.array([output @ np.linalg.matrix_power(closed, k) @ gain for k in range(COUNT)])


def wiener_riccati(rng: np.random.Generator) -> tuple[Estimator, Floats]:
    order, ratio, tau0, lead = (
        int(rng.integers(1, 6)),
        10 ** rng.uniform(-3, 1),
        _period(rng),
        int(rng.integers(6)),
    )
    nu, step = int(rng.integers(order)), np.triu(np.ones((order, order)))
    output = np.linalg.matrix_power(step, lead)[nu] / tau0**nu
    return wiener(order, ratio, tau0, nu, lead), _riccati_weights(step, np.full(order, ratio), output)


def _chain(order: int, pole: float) -> Floats:
    motion = np.eye(order + bool(pole), k=1)
    motion[-1, -1] = -pole
    return motion


def kalman_riccati(rng: np.random.Generator) -> tuple[Estimator, Floats]:
    order, ratio, tau0, lead = (
        int(rng.integers(1, 4)),
        10 ** rng.uniform(-3, 1),
        _period(rng),
        rng.uniform(0, 5),
    )
    motion = _chain(order, pole := rng.integers(2) * 10 ** rng.uniform(-2, 0.5))
    size, nu = len(motion), int(rng.integers(len(motion)))
    driven = np.eye(size + 1, k=1)
    driven[:size, :size] = motion
    sampled, output = linalg.expm(driven), linalg.expm(motion * lead)[nu] / tau0**nu
    design = steady_kalman(order, ratio / tau0**size, tau0, nu, lead, pole=pole / tau0 or None)
    return design, _riccati_weights(sampled[:size, :size], ratio * sampled[:size, -1], output)


def matrix_exponential(rng: np.random.Generator) -> tuple[Estimator, Floats]:
    """The Kalman-Bucy filter of the same model, sampled by SciPy."""
    order, ratio, tau0, lead = (
        int(rng.integers(1, 4)),
        10 ** rng.uniform(-3, 0),
        _period(rng),
        rng.uniform(0.1, 5),
    )
    pole, zero = rng.integers(2, size=2) * 10 ** rng.uniform(-1.5, 0.3, 2)
    motion, hold = _chain(order, pole), str(rng.choice(["linear", "newest", "previous"]))
    size, one = len(motion), np.eye(len(motion))
    zero *= size > 1
    drive = ratio * ((motion + zero * one) @ one[-1] if zero else one[-1])
    gain = linalg.solve_continuous_are(motion.T, one[:, :1], np.outer(drive, drive), 1.0)[:, :1]
    nu = int(rng.integers(size - bool(zero)))
    system = (motion - gain * one[0], gain, linalg.expm(motion * lead)[[nu]] / tau0**nu, np.zeros((1, 1)))
    step, entry, output, direct, _ = signal.cont2discrete(system, 1.0, "foh" if hold == "linear" else "zoh")
    weights = [direct, *(output @ np.linalg.matrix_power(step, k) @ entry for k in range(COUNT))]
    corners = {"pole": pole / tau0 or None, "zero": zero / tau0 or None}
    design = continuous_wiener(
        order, ratio / tau0 ** (size - bool(zero)), tau0, nu, lead, **corners, hold=hold
    )
    return design, np.ravel(weights)[int(hold == "newest") :]


ROUTES = {
    "Fading memory beside weighted least squares": weighted_least_squares,
    "Fading memory in correlated noise beside a Toeplitz solve": toeplitz_solve,
    "Discrete Wiener beside a Riccati solution": wiener_riccati,
    "Continuous Wiener beside a sampled Kalman-Bucy filter": matrix_exponential,
    "Steady Kalman beside a Riccati solution": kalman_riccati,
}


def worst_disagreement(name: str, draws: int) -> float:
    """The largest difference of any weight, relative to its design's largest weight."""
    rng, worst = np.random.default_rng(0), 0.0
    for _ in range(draws):
        design, weights = ROUTES[name](rng)
        worst = max(worst, np.abs(design.weights(COUNT) - weights[:COUNT]).max() / np.abs(weights).max())
    return worst
