"""The best mean frequency from readings with dead time, by dense algebra on the generalized autocovariance."""

import numpy as np

import clockest as ce


def dense_mean(model: ce.NoiseModel, y: np.ndarray, tau0: float) -> tuple[float, float]:
    """The mean over all the slots, and its standard error. `y` has a reading or NaN for each slot of `tau0` seconds."""
    edges, read = tau0 * np.arange(len(y) + 1), np.isfinite(y)
    covariance = np.diff(np.diff(model.gacv(edges[:, None] - edges), axis=0), axis=1)
    size = np.abs(covariance).max()
    ones, whole = np.ones(read.sum()), np.full(len(y), 1 / len(y))
    bordered = np.block([[covariance[np.ix_(read, read)] / size, ones[:, None]], [ones, 0]])
    weights = np.zeros(len(y))
    weights[read] = np.linalg.solve(bordered, np.append(covariance[read] @ whole / size, 1))[:-1]
    return float(weights[read] @ y[read]), float(
        np.sqrt((weights - whole) @ covariance @ (weights - whole)) / tau0
    )
