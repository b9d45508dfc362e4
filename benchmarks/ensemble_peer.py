"""Model II of Tryon and Jones as a statsmodels state-space model, in ns and days."""

import warnings

import numpy as np
from statsmodels.tsa.statespace.mlemodel import MLEModel

import clockest as ce


class ConstantDrifts(MLEModel):
    """Each record's phase and frequency are states. The parameters are the two sigmas of each clock, then drifts."""

    def __init__(self, group: ce.Ensemble) -> None:
        t, z = group.table()
        days, self.records = np.rint(t / 86400).astype(int), len(group)
        readings = np.full((days[-1] + 1, self.records), np.nan)
        readings[days] = z * 1e9
        size, each = 2 * self.records, np.eye(self.records)
        super().__init__(readings, k_states=size, initialization="approximate_diffuse", loglikelihood_burn=2)
        self["design"] = np.kron(each, [[1, 0]])
        self["transition"] = np.kron(each, [[1, 1], [0, 1]])
        self["selection"] = np.eye(size)
        self["obs_cov"] = each / 12

    @property
    def start_params(self) -> np.ndarray:
        return np.repeat([5.0, 1.0, 0.0], [self.records + 1, self.records + 1, self.records])

    def update(self, params: np.ndarray, **options: object) -> None:
        white, walk, drift = np.split(
            super().update(params, **options), [self.records + 1, 2 * self.records + 2]
        )
        shapes = ((white, [[1, 0], [0, 0]]), (walk, [[1 / 3, 1 / 2], [1 / 2, 1]]))
        self["state_cov"] = sum(np.kron(np.diag(s[1:] ** 2) + s[0] ** 2, shape) for s, shape in shapes)
        self["state_intercept"] = np.kron(drift, [0.5, 1])


def fit_with_statsmodels(group: ce.Ensemble, cov_type: str) -> tuple[np.ndarray, np.ndarray]:
    """The estimates and their standard errors, from the Hessian ("approx") or the scores' outer product ("opg")."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = ConstantDrifts(group).fit(maxiter=500, disp=False, cov_type=cov_type)
        return result.params, result.bse
