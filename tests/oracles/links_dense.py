"""A clock read through several links, by generalized least squares on the whole covariance matrix, in ns and days."""

import numpy as np

import clockest as ce

NS, DAY = 1e-9, 86400.0
WHITE, DIFFUSION, WALK, OWN_WANDER, OWN_TAU = 0.04, 0.09, 1e-4, 0.25, 8.0
CLOCK = ce.WhitePM(WHITE * NS**2) + ce.WhiteFM(2 * DIFFUSION * NS**2 / DAY)
CLOCK += ce.RandomWalkFM(WALK * NS**2 / DAY**3 / (2 * np.pi**2))
OF_FIRST = ce.GaussMarkovPM(OWN_WANDER * NS**2, OWN_TAU * DAY)  # the first record's own measurement noise


def _of_clock(a, b):
    early, late = np.minimum.outer(a, b), np.maximum.outer(a, b)
    return DIFFUSION * early + WALK * early**2 * (3 * late - early) / 6


def _of_errors(model, t):
    lags = np.abs(np.subtract.outer(t, t)) * DAY
    return sum(
        term.level / NS**2 * (np.exp(-lags / term.tau) if term.parameters else lags == 0) for term in model
    )


def dense(first, links, times, weights=None):
    """The means and standard deviations, in seconds, of the clock's phase at `times`, and then of each link's bias.

    `links` holds pairs of a record and the model of its errors. Rows of `weights` ask for sums of the phases instead.
    """
    parts = [(first, ce.WhitePM(WHITE * NS**2) + OF_FIRST), *links]
    t, x = (np.concatenate([getattr(record, name) for record, _ in parts]) for name in "tx")
    t, times, columns, start = t / DAY, np.asarray(times) / DAY, [], 0
    K = _of_clock(t, t)
    for record, model in parts:
        own = np.arange(start, start := start + len(record))
        K[np.ix_(own, own)] += _of_errors(model, t[own])
        columns.append(np.isin(np.arange(len(t)), own))
    A = np.column_stack([np.ones(len(t)), t, *columns[1:]])
    weights = np.eye(len(times)) if weights is None else weights
    wanted = np.vstack(
        [
            weights @ np.column_stack([times**0, times, np.zeros((len(times), len(links)))]),
            np.eye(A.shape[1])[2:],
        ]
    )
    cross = np.vstack([weights @ _of_clock(times, t), np.zeros((len(links), len(t)))])
    prior = np.append(np.diag(weights @ _of_clock(times, times) @ weights.T), np.zeros(len(links)))
    bordered, right = np.block([[K, A], [A.T, np.zeros((A.shape[1],) * 2)]]), np.hstack([cross, wanted]).T
    solved = np.linalg.solve(bordered, right)
    return solved[: len(t)].T @ x, np.sqrt(prior - (solved * right).sum(axis=0)) * NS


def worst_difference(seed):
    """The largest difference between clockest and the dense route, over phases, a mean frequency and biases, in errors."""
    rng, days = np.random.default_rng(seed), np.arange(0, 240, 0.25)
    truth = (CLOCK["white_fm"] + CLOCK["random_walk_fm"]).simulate(days * DAY, rng, frequency=1e-13)

    def read(name, kept, model, bias):
        t = truth.t[kept]
        return ce.Record(t, truth.x[kept] + model.simulate(t, rng).x + bias, name=name)

    wandering = ce.WhitePM((0.4 * NS) ** 2) + ce.GaussMarkovPM((0.7 * NS) ** 2, 10 * DAY)
    first = read("first", slice(0, 800, 20), CLOCK["white_pm"] + OF_FIRST, 0)
    others = (
        read("daily", slice(120, 900, 4), wandering, 30 * NS),
        read("offset", slice(201, None, 7), wandering, -4e-6),
    )
    fit = ce.fit(ce.combine(first, *others), model=CLOCK, measurement=OF_FIRST)
    links, times = (
        [(each, fit.links[each.name].model) for each in others],
        np.array([2, 50, 51, 120.1, 210, 239, 260]) * DAY,
    )
    smoothed, biases = fit.smooth(times), [fit.links[each.name].bias for each in others]
    rate = fit.mean_frequency(100 * DAY, 220 * DAY)
    found = np.array(
        [
            [*smoothed.x, *(b.value for b in biases), rate.value],
            [*smoothed.std, *(b.std for b in biases), rate.std],
        ]
    )
    slope = np.array(dense(first, links, [100 * DAY, 220 * DAY], np.array([[-1.0, 1]])))[:, :1] / (120 * DAY)
    exact = np.hstack([dense(first, links, times), slope])
    return float((np.abs(found - exact) / exact[1]).max())
