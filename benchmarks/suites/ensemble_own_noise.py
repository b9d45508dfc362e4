"""Ensembles: each clock's own noise, by the fit and by the cornered hat.

Three simulated quartz oscillators with flicker floors are read 10,000 times, and fitted with no options. The servoed
clocks are a simulated file of white FM behind two lags. Each fit is held against the true Allan deviation at every
octave up to a tenth of the record at which the hat's 95% interval stays above zero. The hat's intervals are checked on
records of 1000 readings at 1, 8 and 64 s, with degrees of freedom from the default fit. A clock too quiet to be
resolved can be missed on one side only, so its interval covers 97.5%.
"""

import allantools
import numpy as np

import clockest as ce
from benchmarks import scale_cases as cases
from benchmarks.ensemble_cases import read
from benchmarks.harness import Figure

RUNS = 250
MIXED = {
    "A": ce.WhitePM(1e-22) + ce.WhiteFM(2e-23),
    "B": ce.WhiteFM(2e-22),
    "C": ce.WhiteFM(5e-23) + ce.RandomWalkFM(1e-25),
    "D": ce.FlickerFM(3e-23),
    "E": ce.WhiteFM(2e-20),
}


def _fits():
    worst = []
    for seed in range(10):
        group = read(cases.simulated(cases.QUARTZ, 10_000, seed))
        hat = ce.cornered_hat(group, taus=2 ** np.arange(10))
        truth = {name: model.adev(hat.tau) for name, model in cases.QUARTZ.items()}
        worst.append(cases.worst_factor(ce.fit_ensemble(group), hat, truth))
    measured = f"{max(worst):.2f} (median run {np.median(worst):.2f})"
    yield Figure("Quartz: worst factor from the truth, in 10 runs", measured, "1.5", max(worst) <= 1.5)
    group = ce.read_ensemble(cases.SERVOED, unit="fractional")
    hat = ce.cornered_hat(group, taus=2 ** np.arange(8))
    factor = cases.worst_factor(ce.fit_ensemble(group), hat, cases.servoed_adev(hat.tau))
    yield Figure("Servoed clocks: worst factor from the truth", f"{factor:.2f}", "1.5", factor <= 1.5)


def _beside_allantools():
    truth, worst = cases.simulated(cases.QUARTZ, 10_000, 0), 0.0
    for statistic in ("adev", "oadev", "mdev", "tdev", "hdev", "ohdev"):
        hat = ce.cornered_hat(read(truth), statistic, 2 ** np.arange(8))
        for a, b, c in ("ABC", "BCA", "CAB"):
            pairs = (truth[first].x - truth[second].x for first, second in ((a, b), (b, c), (c, a)))
            peer = allantools.three_cornered_hat_phase(*pairs, 1.0, hat.tau, getattr(allantools, statistic))[
                1
            ]
            worst = max(worst, np.abs(np.nan_to_num(hat[a].deviation) - peer).max() / peer.max())
    yield Figure("The hat beside AllanTools, six statistics, relative", f"{worst:.0e}", "1e-9", worst < 1e-9)


def run(data):
    yield from _fits()
    yield from _beside_allantools()
    for label, models, counter in (
        ("three quartz oscillators", cases.QUARTZ, None),
        ("the same, with a noisy counter for each pair", cases.QUARTZ, ce.WhitePM(1e-23)),
        ("five clocks of unlike noises", MIXED, None),
    ):
        covered = np.mean([cases.hat_covers(models, seed, counter) for seed in range(RUNS)], axis=0)
        measured = f"{covered.mean():.1%} ({covered.min():.1%} to {covered.max():.1%} by clock and time)"
        yield Figure(
            f"The hat's 95% intervals cover, {label}", measured, "92 to 98%", 0.92 <= covered.mean() <= 0.98
        )
