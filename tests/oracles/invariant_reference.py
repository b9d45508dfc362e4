"""Greenhall's equations solved as printed in 80-digit arithmetic, and random problems to put to them."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import mpmath as mp
import numpy as np

import clockest as ce
from clockest.base.errors import Floats

DAY = 86400.0


def _gacv(term: ce.Term, t: mp.mpf) -> mp.mpf:
    """The paper's Table I and the talk's table, written out afresh."""
    h, p = mp.mpf(term.level), {name: mp.mpf(value) for name, value in term.parameters.items()}

    def u(t: mp.mpf) -> mp.mpf:
        return t**2 * mp.log(abs(t)) if t else mp.mpf(0)

    def flicker_pm(w: mp.mpf) -> mp.mpf:
        return (1.5 - (u(t + w) - 2 * u(t) + u(t - w)) / (2 * w**2)) / (4 * mp.pi**2)

    def fractional(d: mp.mpf) -> mp.mpf:
        return (2 * mp.pi) ** (2 * d - 2) * t ** (2 * d - 1) / (4 * mp.cospi(d) * mp.gamma(2 * d))

    shapes = {
        "power_law": lambda: fractional(1 - p["alpha"] / 2),
        "white_pm": lambda: int(t == 0),
        "flicker_pm": lambda: flicker_pm(p["width"]),
        "white_fm": lambda: -t / 4,
        "fractional_brownian": lambda: fractional(p["delta"]),
        "flicker_fm": lambda: u(t) / 2,
        "random_walk_fm": lambda: mp.pi**2 * t**3 / 6,
        "flicker_walk_fm": lambda: -(mp.pi**2) * t**2 * u(t) / 6,
        "random_run_fm": lambda: -(mp.pi**4) * t**5 / 30,
        "gauss_markov_pm": lambda: mp.exp(-t / p["tau"]),
        "gauss_markov_fm": lambda: -p["tau"] * (t + p["tau"] * mp.exp(-t / p["tau"])),
        "periodic": lambda: mp.exp(-t / p["tau"]) * mp.cospi(2 * t / p["period"]),
    }
    return h * shapes[term.kind]()


def _eliminate(rows: list[list[mp.mpf]]) -> list[mp.mpf]:
    """Solve the augmented system `rows` with partial pivoting. It is several times quicker than `mp.lu_solve`."""
    done = []
    while rows:
        pivot = rows.pop(max(range(len(rows)), key=lambda i: abs(rows[i][0])))
        done.append([value / pivot[0] for value in pivot[1:]])
        rows = [[a - row[0] * b for a, b in zip(row[1:], done[-1], strict=True)] for row in rows]
    solution: list[mp.mpf] = []
    for row in reversed(done):
        solution.insert(0, row[-1] - mp.fdot(row[:-1], solution))
    return solution


class Case(NamedTuple):
    """A phase at `target`, or a trend if that is None."""

    model: ce.NoiseModel
    t: Floats
    target: float | None
    order: int

    def solve(self, solver: str = "auto") -> "ce.invariant.Estimator":
        """clockest's answer."""
        if self.target is None:
            return ce.trend_estimator(self.model, self.t, self.order, solver=solver)
        return ce.predictor(self.model, self.t, self.target, self.order, solver=solver)

    def exact(self) -> tuple[Floats, float]:
        """The weights and the mean square error from the bordered matrix."""
        with mp.workdps(80):
            origin, span, known = mp.mpf(self.t[0]), mp.mpf(np.ptp(self.t)), {}

            def s(lag: mp.mpf) -> mp.mpf:
                if (lag := abs(lag)) not in known:
                    known[lag] = sum(_gacv(term, lag) for term in self.model.terms)
                return known[lag]

            t, d = [mp.mpf(each) - origin for each in self.t], self.order
            if self.target is None:
                s0, r, g = 0, [0] * len(t), [0] * d + [math.factorial(d) / span**d]
            else:
                at = mp.mpf(self.target) - origin
                s0, r, g = s(mp.mpf(0)), [s(at - u) for u in t], [(at / span) ** j for j in range(d)]
            G = [[(u / span) ** j for u in t] for j in range(len(g))]
            rows = [[*(s(u - v) for v in t), *(row[i] for row in G), r[i]] for i, u in enumerate(t)]
            solution = _eliminate(rows + [[*row, *[0] * len(g), g[j]] for j, row in enumerate(G)])
            return np.array(solution[: len(t)], dtype=float), float(s0 - mp.fdot(r + g, solution))


def errors(found: "ce.invariant.Estimator", weights: Floats, mse: float) -> tuple[float, float]:
    """The error in the weights as a share of the largest, and the relative error in the mean square error."""
    return np.abs(found.weights - weights).max() / (np.abs(weights).max() or 1), abs(found.mse / mse - 1)


def random_case(seed: int, count: int) -> Case:
    """One to four terms, each of 1 ns somewhere from 0.1 spacing to 10 spans, at MJD epochs in seconds."""
    rng = np.random.default_rng(seed)
    steps = rng.uniform(1, 20, count) if seed % 2 else np.full(count, rng.choice([300 / DAY, 1, 5]))
    t = rng.integers(50_000, 61_000) * DAY + np.cumsum(steps * DAY)
    spacing, span = float(np.diff(t).mean()), float(np.ptp(t))

    def some_time() -> float:
        return float(np.exp(rng.uniform(np.log(spacing / 10), np.log(10 * span))))

    shapes = [ce.WhitePM(1), ce.WhiteFM(1), ce.FlickerFM(1), ce.RandomWalkFM(1), ce.FlickerWalkFM(1)]
    shapes += [
        ce.RandomRunFM(1),
        ce.FlickerPM(1, spacing / 2),
        ce.FractionalBrownian(1, rng.uniform(0.6, 1.4)),
    ]
    shapes += [
        ce.GaussMarkovPM(1, some_time()),
        ce.GaussMarkovFM(1, some_time()),
        ce.Periodic(1, some_time()),
    ]
    terms = [shapes[k] for k in rng.choice(len(shapes), rng.integers(1, 5), replace=False)]
    model = ce.NoiseModel(
        term.with_level((1e-9 / (tau := some_time()) / term.hdev(tau)) ** 2) for term in terms
    )
    reach = some_time()
    target = [t[-1] + reach, t[0] - reach, rng.uniform(t[0], t[-1]), None][seed // 2 % 4]
    return Case(model, t, target, int(rng.integers(model.degree, 4)))


def of_order_4(seed: int, count: int) -> Case:
    """A random problem, posed at order 4."""
    return random_case(seed, count)._replace(order=4)


CLOSED_FORMS = {
    0: ce.WhiteFM,
    -1: ce.FlickerFM,
    -2: ce.RandomWalkFM,
    -3: ce.FlickerWalkFM,
    -4: ce.RandomRunFM,
}


def exponent_errors(alpha: float, seed: int, count: int) -> tuple[float, float]:
    """The relative errors in the mean square error of `PowerLaw` and of `Spectral`, on one random set of times.

    At a whole exponent they are set beside the closed-form term, and between those beside mpmath.
    """
    law = ce.PowerLaw(1e-22 * 1e5**alpha, alpha)
    case = random_case(seed, count)._replace(model=law, order=max(law.degree, 2))
    closed = CLOSED_FORMS.get(alpha)
    exact = case._replace(model=closed(law.h)).solve().mse if closed else case.exact()[1]
    spectral = ce.Spectral(_power(alpha), law.degree, level=law.h)
    return abs(case.solve().mse / exact - 1), abs(case._replace(model=spectral).solve().mse / exact - 1)


@cache
def _power(alpha: float) -> Callable[[Floats], Floats]:
    return lambda f: f**alpha


def published() -> list[tuple[str, float, str]]:
    """The examples of the paper and the talk: what, clockest's value, and the 80-digit value as printed."""
    white, flicker, past, grid = ce.WhiteFM(1), ce.FlickerFM(1), np.arange(-10, 1), np.arange(11)
    many, few = np.arange(-32, 1), [-32, -31, -1, 0]
    rows = []

    def add(what: str, values: object, printed: str) -> None:
        rows.extend((what, float(v), text) for v, text in zip(np.ravel(values), printed.split(), strict=True))

    best = ce.predictor(white, past, 5, 1)
    add("white FM, order 1", [*best.weights, best.mse], "0.0000000000 " * 10 + "1.0000000000 2.5000000000")
    best = ce.predictor(white, past, 5, 2)
    add("white FM, order 2", [*best.weights[[0, -1]], best.mse], "-0.5000000000 1.5000000000 3.7500000000")
    best = ce.predictor(ce.WhiteFM(2) + ce.RandomWalkFM(2.53e-5), np.arange(-50, 1, 10), [10, 100, 1000])
    add(
        "two noises",
        [*best.mse, best.weights[0, -1]],
        "12.9398057001 543.801164815 195200.71129 1.2544818841",
    )
    best = ce.predictor(flicker, many, 8)
    add("flicker FM", best.mse, "138.50363672")
    add("flicker FM", best.weights[[0, 1, -2, -1]], "-0.2972614765 0.1869500611 -2.3702273858 3.9720550476")
    best = ce.predictor(flicker, few, 8)
    add("four points", best.mse, "143.510532005")
    add("four points", best.weights, "-0.0888999494 -0.0496004926 -3.6175863484 4.7560867904")
    add("the talk", [ce.predictor(ce.FlickerFM(1 / np.pi), t, 8).std for t in (many, few)], "6.63981 6.75876")
    add("whole past", ce.predictor(flicker, -np.geomspace(1e-7, 1e6, 400), 1).mse, "2.000")
    add(
        "two points", ce.invariant.mean_square_error(flicker, [-1, 0], [-1, 2], 1) / np.log(2), "4.0000000000"
    )
    add("flicker-walk FM", ce.predictor(ce.FlickerWalkFM(1), past, 5, 3).mse, "16808.5530847")
    add("random-run FM", ce.predictor(ce.RandomRunFM(1), past, 5, 3).mse, "220023.589487")
    best = ce.trend_estimator(white, grid, 1)
    add(
        "frequency", [*best.weights[[0, 5, -1]], best.mse], "-0.100000000 0.000000000 0.100000000 0.050000000"
    )
    drifts = [ce.trend_estimator(noise, grid, 2) for noise in (white, flicker, ce.RandomWalkFM(1))]
    add("drift", [best.mse for best in drifts], "0.00606060606061 0.0840454393922 2.09486765945")
    add("drift", [best.weights[-1] for best in drifts], "0.0545454545 0.0821263325 0.1345646438")
    return rows


def matches(value: float, printed: str) -> bool:
    """Whether `value` rounds to `printed`."""
    return abs(value - float(printed)) <= 0.5 * 10.0 ** -len(printed.partition(".")[2])
