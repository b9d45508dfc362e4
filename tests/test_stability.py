"""Stability against Stable32, AllanTools, sums written out by hand, and simulation."""

import json
import pickle

import allantools
import matplotlib.pyplot as plt
import numpy as np
import pytest

import clockest as ce
from clockest.cli.app import run
from tests.oracles.stability_reference import MIXTURES, STATISTICS, coverage, table_errors, true_deviation

MODEL = MIXTURES["four noises"]
X = MODEL.simulate(np.arange(600), rng=0).x


@pytest.mark.parametrize("folder", ["cs5071a", "ocxo", "keysight53230a", "phasedat"])
def test_stable32_tables(real_data, folder):
    errors, counts = zip(*table_errors(real_data, folder), strict=True)
    assert len(errors) >= 6 and np.concatenate(errors).max() < 1e-4 and all(counts)


@pytest.mark.parametrize("statistic", STATISTICS[:-1])
@pytest.mark.parametrize("tau0", [0.1, 1 / 3, 432000])
def test_allantools_agrees_and_no_averaging_time_is_lost(statistic, tau0):
    taus = np.arange(1, 101) * tau0
    found = ce.stability(ce.Record(1.7e9 + np.arange(600) * tau0, X), statistic, taus)
    expected = getattr(allantools, statistic)(X, taus=np.arange(1.0, 101))[1]
    np.testing.assert_array_equal(found.tau, taus)
    np.testing.assert_allclose(found.deviation, expected / (1 if statistic == "tdev" else tau0), rtol=1e-10)


def test_the_three_sample_deviation_follows_its_definition():
    y = (X[5:] - X[:-5]) / 5
    expected = np.sqrt(np.mean(((2 * y[5:-5] - y[:-10] - y[10:]) / 3) ** 2))
    np.testing.assert_allclose(
        ce.stability(ce.Record(np.arange(600), X), "three_sample", 5).deviation, [expected]
    )


@pytest.mark.parametrize("statistic", ["adev", "oadev", "mdev", "hdev", "ohdev"])
def test_gaps_and_breaks_drop_only_the_terms_that_they_touch(statistic):
    m, x = (
        6,
        np.where(np.isin(np.arange(600), [48, 200, 201, 333]), np.nan, X) + 1e-3 * (np.arange(600) >= 410),
    )
    weights, divisor = ([-1, 3, -3, 1], 6) if "h" in statistic else ([1, -2, 1], 2)
    offsets = m * np.arange(len(weights)) + np.arange(m if statistic == "mdev" else 1)[:, None]
    used = [
        start + offsets for start in range(0, 600 - offsets.max(), m if statistic in ("adev", "hdev") else 1)
    ]
    terms = np.array([np.mean(x[k] @ weights) for k in used if not k.min() < 410 <= k.max()])
    found = ce.stability(ce.Record(np.arange(600), x, breaks=[410]), statistic, m)
    assert found.count[0] == np.isfinite(terms).sum()
    np.testing.assert_allclose(found.deviation, np.sqrt(np.nanmean(terms**2) / divisor) / m, rtol=1e-8)


@pytest.mark.parametrize("kind", ["phase", "frequency"])
def test_rounded_and_jittering_stamps_count_as_their_grid(kind):
    exact, y = np.arange(600) / 3, np.where(np.arange(600) == 100, np.nan, 1e-8 + X)

    def deviations(t):
        return ce.stability(ce.Record(t, y) if kind == "phase" else ce.Record.from_frequency(y, t=t), "mdev")

    for t in (np.round(exact, 1), exact + np.random.default_rng(0).uniform(-0.03, 0.03, 600)):
        found = deviations(t)
        np.testing.assert_array_equal(found.tau, deviations(exact).tau)
        np.testing.assert_allclose(found.deviation, deviations(exact).deviation, rtol=1e-8)
        assert "taken to be on it" in found.notes[0]


@pytest.mark.parametrize("gaps", [False, True])
def test_intervals_cover(gaps):
    held = [coverage(model, gaps, range(10 * k, 10 * k + 10)) for k, model in enumerate(MIXTURES.values())]
    assert 0.92 <= np.nanmean(held) <= 0.98


def test_degrees_of_freedom_allow_for_drift():
    t, rng, noise = np.arange(300), np.random.default_rng(0), ce.WhiteFM(2)
    records = [ce.Record(t, rng.normal(size=300).cumsum() + 0.01 * t**2) for _ in range(1500)]
    variances = np.array([ce.stability(record, taus=30).deviation[0] ** 2 for record in records])
    stated = np.mean(
        [ce.stability(r, taus=30, model=ce.fit(r, [noise], drift=True)).dof for r in records[:30]]
    )
    np.testing.assert_allclose(stated, 2 * variances.mean() ** 2 / variances.var(), rtol=0.2)


def test_deviations_alone_make_no_fit(monkeypatch):
    monkeypatch.setattr("clockest.analysis.fitting.fit.make_fit", lambda *_, **__: pytest.fail("fitted"))
    result = ce.stability(ce.Record(np.arange(600), X))
    assert "interval" not in result.summary().text() and "lower" not in result.to_dict()
    assert list(result.to_pandas()) == ["deviation", "count"] and len(result.plot(level=None).lines) == 1
    with pytest.raises(pytest.fail.Exception):
        result.interval()
    plt.close()


@pytest.mark.parametrize("statistic", STATISTICS)
def test_the_plotted_curve_is_the_expected_value_of_that_statistic(statistic):
    result = ce.stability(ce.Record(np.arange(600) * 300, X), statistic, model=ce.WhitePM(1e-20))
    tau, curve = pickle.loads(pickle.dumps(result)).plot().lines[0].get_data()
    expected = [true_deviation(ce.WhitePM(1e-20), statistic, m) for m in (1, 2, 3)]
    assert list(tau[:3]) == [300, 600, 900]
    np.testing.assert_allclose(curve[:3] * (1 if statistic == "tdev" else 300), expected)
    plt.close()


def test_a_record_that_cannot_be_fitted_is_still_drawn():
    with pytest.warns(ce.ClockestWarning, match="no model"):
        assert len(ce.stability(ce.Record(np.arange(50), np.zeros(50))).plot().lines) == 1
    plt.close()


def test_changed_averaging_times_are_reported():
    with pytest.warns(ce.ClockestWarning) as caught:
        result = ce.stability(ce.Record(np.arange(600), X), taus=[2.4, 10, 1000])
    assert list(result.tau) == [2, 10] and [str(each.message) for each in caught] == list(result.notes)
    assert len(caught) == 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: ce.stability(X), "needs a Record"),
        (lambda r: ce.stability(r, "avar"), "one of adev"),
        (lambda r: ce.stability(r.take(slice(2))), "at least 3 readings"),
        (lambda r: ce.stability(r, taus=0.1), "below the spacing"),
        (lambda r: ce.stability(r, taus=[-1]), "positive"),
        (lambda r: ce.stability(r, taus=[]), "empty"),
        (lambda r: ce.stability(r, taus="1y"), "too short"),
        (lambda r: ce.stability(r, taus="octaves"), "octave, decade, all"),
        (lambda r: ce.stability(r, model="white_fm"), "noise model or a fit"),
        (lambda r: ce.stability(r, model=ce.RandomRunFM(1)).interval(), "Use ohdev"),
        (lambda r: ce.stability(r, model=MODEL).interval(95), "between 0 and 1"),
        (lambda r: ce.stability(ce.Record(r.t**1.5, X)), r"no even grid.*model\.adev"),
    ],
)
def test_bad_input_gets_one_clear_error(call, message):
    with pytest.raises(ce.ClockestError, match=message):
        call(ce.Record(np.arange(600), X))


def test_the_command(tmp_path, capsys):
    path, figure = tmp_path / "clock.csv", tmp_path / "clock.png"
    np.savetxt(
        path, np.c_[np.arange(600) / 10, X * 1e9], delimiter=",", header="time_s,offset_ns", comments=""
    )
    options = ["--statistic", "mdev", "--taus", "0.3,7 s", "--json", "--level", "0.68", "--plot", str(figure)]
    assert run(["stability", str(path), *options]) == 0
    found, expected = json.loads(capsys.readouterr().out), ce.stability(ce.read(path), "mdev", [0.3, 7])
    np.testing.assert_allclose([found["lower"], found["upper"]], expected.interval(0.68))
    assert figure.stat().st_size > 10_000
    assert run(["stability", str(path), "--csv"]) == 0
    assert capsys.readouterr().out.startswith("tau,deviation,count\n0.1,")
    for wrong in (["--statistic", "x"], ["--taus", "1,x"], ["--statistic", "smoothed_drift", "--intervals"]):
        assert run(["stability", str(path), *wrong]) == 2
        assert capsys.readouterr().err.startswith("Error: ")


@pytest.mark.parametrize("shift", [0.1, 0.5])
def test_a_counter_restarted_off_the_grid_leaves_no_false_step(shift):
    t = np.r_[0:1000, 1010 + shift + np.arange(1000)]
    clock = ce.WhiteFM(2e-24).simulate(t, rng=0, frequency=1e-8)
    both, *runs = (
        ce.stability(part, taus=[1, 100]) for part in (clock, clock.between(0, 999), clock.between(1000))
    )
    pooled = sum(run.count * run.deviation**2 for run in runs) / both.count
    assert list(both.tau) == [1, 100] and "resume off the grid" in both.notes[0]
    np.testing.assert_allclose(both.deviation**2, pooled, rtol=1e-9)
    np.testing.assert_allclose(both.model.adev(1), 1e-12, rtol=0.1)


def test_only_a_fit_or_a_model_gives_the_intervals():
    model = ce.WhiteFM(2e-24)
    clock = model.simulate(np.arange(100), rng=0)
    with pytest.raises(ce.ClockestError, match="a noise model or a fit"):
        ce.stability(clock, model=ce.stability(clock, model=model))
