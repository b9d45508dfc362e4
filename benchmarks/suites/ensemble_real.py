"""Ensembles: real masers and optical clocks.

The masers are the stations of the IGS final clocks of 15 to 21 April 2018 (International GNSS Service) whose median
Hadamard scatter at 1 h is below 2e-14, one receiver to a maser. Twenty groups of seven are drawn at random, read against
the first drawn, and given to `timescale` with no options: resets, midnight steps and gaps included. A pair's measured
Hadamard deviation has the fit's jumps subtracted. Octaves run from 5 min to 10.7 h. The scale, with nothing removed,
and its members, with their jumps removed, are measured against a weighted mean of all the masers that are not in the
group. The best member is chosen afresh at each octave. That mean has a little noise of its own, which draws every ratio
towards 1. The optical clocks are the three measured ratios of Al+, Yb and Sr of 27 February 2025 (from the repository
caitberry/atomic-clock), held against the overlapping Allan deviation of each ratio.
"""

import warnings

import numpy as np

import clockest as ce
from benchmarks import real_ensembles as real
from benchmarks.harness import Figure

NEEDS_DATA = True
GROUPS, CONTINUED, DAY = 20, 5, 86400.0


def _listed(ratios):
    return ", ".join(f"{each:.2f}" for each in ratios)


def _masers(t, phases):
    pairs, scales, resets, misfits, converged = [], [], 0, 0, 0
    for seed in range(GROUPS):
        scale = ce.timescale(real.drawn(t, phases, seed))
        clean = real.cleaned(t, phases, scale.fit)
        pairs.append(real.pair_ratios(clean, scale.fit))
        scales.append(real.scale_ratios(t, phases, scale, clean))
        resets += any(abs(jump.size) > 1e-6 for jump in scale.jumps)
        misfits += scale.fit.misfit is not None
        converged += scale.fit.converged
    yield Figure(
        f"Groups of masers that fit, of {GROUPS}",
        f"{converged} ({resets} with resets)",
        "all",
        converged == GROUPS,
    )
    close = np.abs(np.log(np.concatenate(pairs))) < np.log(1.5)
    yield Figure(
        "Pairs' modelled deviations within a factor 1.5", f"{close.mean():.1%}", "90%", close.mean() >= 0.9
    )
    yield Figure("The same, by octave", ", ".join(f"{each:.0%}" for each in close.mean(axis=0)))
    yield Figure("Pairs that are within it at every octave", f"{close.all(axis=1).mean():.1%}")
    yield Figure("Groups for which a misfit is reported", str(misfits))
    median, short = np.median(scales, axis=0), real.LAGS * real.SPACING <= 3600
    met = median.max() <= 1.1 and median[short].max() < 1
    yield Figure(
        "Scale over best member by octave, median group",
        _listed(median),
        "at most 1.1; below 1 up to 1 h",
        met,
    )
    yield Figure("The same, worst group at each octave", _listed(np.max(scales, axis=0)))


def _continued(t, phases):
    ratios = []
    for seed in range(CONTINUED):
        group = real.drawn(t, phases, seed)
        scale = ce.timescale(group.between(None, t[0] + 2 * DAY - 1)).extend(group)
        ratios.append(real.scale_ratios(t, phases, scale, real.cleaned(t, phases, ce.fit_ensemble(group))))
    what = f"The same for scales that start with two days and are extended, median of {CONTINUED}"
    yield Figure(what, _listed(np.median(ratios, axis=0)))


def _optical(data):
    group = real.optical_clocks(data)
    fit, logs = ce.fit_ensemble(group), []
    for name, record in group.items():
        measured = ce.stability(record)
        modelled = np.hypot(*(fit.clocks[clock].model.adev(measured.tau) for clock in name.split(" - ")))
        logs.append(np.log(modelled / measured.deviation)[measured.tau >= 4])
    worst = np.exp(np.abs(np.concatenate(logs)).max())
    verdict = "reported" if fit.misfit else "not reported"
    yield Figure(
        "Optical clocks, worst pair from 4 s on",
        f"a factor {worst:.1f}; the misfit is {verdict}",
        "a factor 2, or the misfit is reported",
        worst <= 2 or fit.misfit is not None,
    )


def run(data):
    t, phases = real.masers(data)
    with warnings.catch_warnings(action="ignore", category=ce.ClockestWarning):
        yield from _masers(t, phases)
        yield from _continued(t, phases)
        yield from _optical(data)
