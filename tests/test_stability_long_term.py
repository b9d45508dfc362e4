"""The totals, Theo1, the parabolic deviation and the time errors: values, model curves and intervals."""

import numpy as np
import pandas as pd
import pytest

import clockest as ce
from clockest.analysis.stability.catalogue import MEASURES
from clockest.base.grid import on_grid
from tests.oracles.stability_definitions import STATISTICS, worst_error
from tests.oracles.stability_reference import LONG_TERM, MIXTURES

MODEL = MIXTURES["four noises"]
CLOCK = MODEL.simulate(np.arange(600), rng=0)


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("statistic", STATISTICS)
def test_each_statistic_follows_its_definition(statistic, gaps):
    assert worst_error(statistic, gaps) < 1e-10


@pytest.mark.parametrize("statistic", STATISTICS)
def test_the_spacing_and_an_offset_change_nothing(statistic):
    frequency = 0 if statistic in ("mtie", "tie_rms") else 1e-7
    moved = ce.stability(ce.Record(1.7e9 + CLOCK.t / 10, CLOCK.x + 1e-4 + frequency * CLOCK.t), statistic)
    plain = ce.stability(CLOCK, statistic)
    np.testing.assert_allclose(moved.tau * 10, plain.tau)
    np.testing.assert_allclose(
        moved.deviation / (1 if MEASURES[statistic].in_seconds else 10), plain.deviation, rtol=1e-7
    )


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("statistic", ["totdev", "mtotdev", "htotdev", "theo1", "pdev"])
def test_the_mean_and_the_freedom_are_those_of_simulated_records(statistic, gaps):
    rng, t, drift = np.random.default_rng(0), np.arange(400) * 0.5, 2e-13
    t = np.delete(t, [150, 151, 390]) if gaps else t
    kind, factors, noise = MEASURES[statistic], np.array([3.0, 30]), ce.WhitePM(1e-22) + ce.WhiteFM(4e-22)
    phases = rng.normal(0, 1e-11, (1500, 400)) + rng.normal(0, 1e-11, (1500, 400)).cumsum(axis=1)
    grids = [on_grid(ce.Record(t, x[np.rint(2 * t).astype(int)] + drift * t**2 / 2)) for x in phases]
    variances = np.array([kind.measure(grid, factors)[0] ** 2 for grid in grids])
    mean = variances.mean(axis=0)
    np.testing.assert_allclose(kind.expected(noise, drift, grids[0], factors).sum(axis=0), mean, rtol=0.04)
    np.testing.assert_allclose(
        kind.freedom(noise, drift, grids[0], factors), 2 * mean**2 / variances.var(axis=0), rtol=0.2
    )


@pytest.mark.parametrize("statistic", ["mtie", "tie_rms"])
def test_the_spread_of_a_time_error_holds_other_records(statistic):
    noise, rng, taus = MIXTURES["white PM and FM"], np.random.default_rng(5), LONG_TERM[statistic][:3]
    clocks = [noise.simulate(np.arange(500), rng) for _ in range(300)]
    lower, upper = ce.stability(clocks[0], statistic, taus, model=noise, remove="frequency").interval()
    values = np.array([each.deviation for each in ce.stability(clocks, statistic, taus, remove="frequency")])
    assert 0.9 < np.mean((lower <= values) & (values <= upper)) < 0.99


@pytest.mark.parametrize("frequency", [0, 1e-9])
@pytest.mark.parametrize("slots", [257, 320, 1025, 17_000])
def test_mtie_of_long_windows_is_that_of_sliding_extremes(slots, frequency):
    rng = np.random.default_rng(slots)
    x = MODEL.simulate(np.arange(slots), rng, frequency=frequency).x.copy()
    x[rng.integers(1, slots - 1, 20)] = x[slots // 2 :][: slots // 8] = np.nan
    edges = [m for m in (127, 128, 255, 256, 319, 320, 321, 511, 512, 1024) if m < slots]
    taus = np.unique([*edges, *rng.integers(1, slots, 30), slots - 1])
    windows = [pd.Series(x).rolling(m + 1, min_periods=1) for m in taus]
    found = ce.stability(ce.Record(np.arange(slots), x), "mtie", taus)
    np.testing.assert_array_equal(found.deviation, [(each.max() - each.min()).max() for each in windows])


def test_progress_reaches_its_total():
    for statistic in ("theo1", "theoh", "mtotdev"):
        calls = []
        ce.stability(CLOCK, statistic, progress=lambda *call, calls=calls: calls.append(call))
        assert len(calls) > 3 and calls[-1][0] == calls[-1][1]


def test_an_endless_request_is_refused_before_it_starts():
    long = ce.Record(np.arange(3_000_000), np.zeros(3_000_000))
    for statistic in ("theo1", "mtotdev"):
        with pytest.raises(ce.ClockestError, match="fewer or shorter"):
            ce.stability(long, statistic, progress=lambda *_: pytest.fail("started"))


@pytest.mark.parametrize("statistic", STATISTICS)
def test_the_table_shows_intervals_and_a_short_record_is_told_so(statistic):
    assert "95%" in repr(ce.stability(CLOCK.take(slice(120)), statistic, model=MODEL))
    with pytest.raises(ce.ClockestError, match="too short"):
        ce.stability(CLOCK, statistic, "1y")
