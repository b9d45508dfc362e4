"""A Series serves as a clock, and a DataFrame as a group."""

import pickle

import numpy as np
import pandas as pd
import pytest

import clockest as ce
from clockest.analysis.inputs import check_record

MODEL = ce.WhitePM(1e-20) + ce.WhiteFM(1e-22)
DAYS = 86400.0 * np.arange(120)
GROUP = ce.Ensemble({name: MODEL.simulate(DAYS, rng=k) for k, name in enumerate("ABC")})
CLOCK = ce.Record(DAYS, GROUP["A"].x, name="A", epoch="2024-01-01")
OF_A_CLOCK = {
    "fit": lambda clock: ce.fit(clock).to_pandas(),
    "find_events": lambda clock: ce.find_events(clock).to_pandas(),
    "predict": lambda clock: ce.predict(clock, "3d").x,
    "trend": lambda clock: ce.trend(clock).to_pandas(),
    "smooth": lambda clock: ce.smooth(clock).x,
    "holdover": lambda clock: ce.holdover(clock, "100ns").to_pandas(),
    "tracker": lambda clock: len(ce.Tracker(MODEL).extend(clock)),
    "stability": lambda clock: ce.stability(clock).deviation,
    "backtest": lambda clock: ce.backtest(clock, "5d", origins=3, model=MODEL, n_jobs=1).to_pandas(),
    "steer": lambda clock: ce.steer(clock, "10d").step.size,
    "replay_steering": lambda clock: ce.replay_steering(clock, "10d", time_constant="20d").to_pandas(),
    "unsteer": lambda clock: ce.unsteer(clock, ce.Event("frequency_step", 864000, 1e-14)).x,
    "arima.fit": lambda clock: ce.arima.fit(clock).model.predict(clock, "3d").x,
    "arima.adapt": lambda clock: ce.arima.adapt(clock).model.residuals(clock),
    "variance": lambda clock: ce.recursive.differentiator_variance(clock).to_pandas(),
    "spectrum": lambda clock: ce.recursive.spectrum(clock).to_pandas(),
}
OF_A_GROUP = {
    "stability": lambda group: [each.deviation for each in ce.stability(group)],
    "fit_ensemble": lambda group: ce.fit_ensemble(group).deviance,
    "timescale": lambda group: ce.timescale(group, MODEL).to_pandas(),
    "predict_ensemble": lambda group: ce.predict_ensemble(group, "3d", n_jobs=1)["B"].x,
}


def assert_same(found, expected):
    if isinstance(expected, pd.DataFrame):
        pd.testing.assert_frame_equal(found, expected, check_exact=True)
    else:
        np.testing.assert_array_equal(found, expected)


@pytest.mark.parametrize("name", OF_A_CLOCK)
def test_a_series_gives_what_its_record_does(name):
    assert_same(OF_A_CLOCK[name](CLOCK.to_pandas()), OF_A_CLOCK[name](CLOCK))


@pytest.mark.parametrize("name", OF_A_GROUP)
def test_a_frame_gives_what_its_group_does(name):
    assert_same(OF_A_GROUP[name](GROUP.to_pandas()), OF_A_GROUP[name](GROUP))


@pytest.mark.parametrize(
    "given",
    [
        pd.DataFrame({"mjd": CLOCK.mjd, "offset_ns": CLOCK.x * 1e9}),
        pd.DataFrame({"when": CLOCK.to_pandas().index, "phase (us)": CLOCK.x * 1e6}),
        pd.DataFrame({"unix": CLOCK.epoch.timestamp() + CLOCK.t, "maser H": CLOCK.x}),
        CLOCK.to_pandas().iloc[::-1].tz_convert("Asia/Tokyo"),
    ],
)
def test_names_give_the_times_and_the_unit(given):
    clock = check_record(given)
    np.testing.assert_allclose(clock.x, CLOCK.x, rtol=1e-12)
    assert list(clock.mjd) == list(CLOCK.mjd) and "taken as phase" in clock.notes[-1]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (GROUP.to_pandas(), "Pick one of its clocks"),
        (pd.Series([1.0, 2.0], name="freq_ppb"), "from_frequency"),
        (pd.Series([10**18, 10**18 + 1], name="bias_ns"), "more digits"),
        (pd.Series([1.0, 2.0], index=["a", "b"]), "index must hold the times"),
        (pd.DataFrame({"x": [1.0, 2.0], "locked": [True, False]}), "'locked' does not hold numbers"),
    ],
)
def test_what_is_no_clock_is_refused(given, cause):
    with pytest.raises(ce.ClockestError, match=cause):
        check_record(given)


def test_stability_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(ce.stability)) is ce.stability
