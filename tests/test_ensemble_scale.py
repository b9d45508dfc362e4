"""The time scale against simulated truth, and the command that writes it."""

import io
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import clockest as ce
from benchmarks import ensemble_cases as cases
from clockest.cli.app import run
from clockest.noise.examples import TRYON_JONES, tryon_jones_model

MODELS = {name: tryon_jones_model(name) for name in TRYON_JONES}
DAYS = np.arange(333)


def error_of(truth, *model, **options):
    """The scale less true time, in ns; and the scale."""
    scale = ce.timescale(cases.read(truth), *model, **options)
    return (next(iter(truth.values())).x - scale.to_record().x) * 1e9, scale


@pytest.mark.parametrize(
    ("simulate", "most"),
    [(cases.papers_clocks, 1), (cases.masers_and_caesiums, 1), (cases.alike_clocks, 0.65)],
)
def test_the_scale_is_steadier_than_its_best_member(simulate, most):
    assert cases.stability_ratios([simulate(seed) for seed in range(3)], drift=True).max() < most


def test_a_long_run_keeps_its_digits():
    variance, error = cases.long_run(300_000)
    assert abs(variance - 1) < 0.06 and error < 1e-8


@pytest.mark.parametrize("clock", ["601", "324"])
@pytest.mark.parametrize(
    ("kind", "shape", "size"),
    [
        ("outlier", DAYS == 200, 2e-7),
        ("phase_step", DAYS >= 200, -1e-3),
        ("frequency_step", np.maximum(DAYS - 199, 0) * 86400, 2e-12),
    ],
)
def test_a_jump_is_flagged_and_isolated(clock, kind, shape, size):
    truth = cases.papers_clocks(1)
    calm, _ = error_of(truth, drift=True)
    jumped, scale = error_of(
        truth | {clock: replace(truth[clock], x=truth[clock].x + size * shape)}, drift=True
    )
    (jump,) = scale.jumps
    assert (jump.clock, jump.kind, jump.t) == (clock, kind, (200 - (kind == "frequency_step")) * 86400)
    assert abs(jump.size - size) < 3 * jump.std < 0.3 * abs(size)
    assert abs(scale.clocks[clock].weight[200]) < 1e-4
    assert np.abs(np.diff(jumped - calm)).max() < 5


def test_a_small_frequency_step_is_found_by_its_sum():
    model, t, rng = ce.WhiteFM(2e-22), np.arange(2000.0), np.random.default_rng(0)
    truth = {name: model.simulate(t, rng) for name in "RABC"}
    truth["B"] = ce.Record(t, truth["B"].x + 2e-11 * np.maximum(t - 1000, 0))
    error, scale = error_of(truth, model)
    assert [(jump.clock, jump.kind) for jump in scale.jumps] == [("B", "frequency_step")]
    assert abs(scale.jumps[0].t - 1000) < 10
    assert (
        abs(np.diff(error[1000:]).mean() - np.diff(error[:1000]).mean()) < 0.001
    )  # a quarter of the step is 0.005


def test_joining_and_leaving_make_no_step():
    truth = cases.papers_clocks(2)
    far = ce.Record(truth["324"].t, truth["324"].x + 0.3 + 1e-9 * truth["324"].t).take(DAYS >= 100)
    near = truth | {"324": truth["324"].take(DAYS >= 100), "323": truth["323"].take(DAYS < 200)}
    error, scale = error_of(near | {"324": far}, MODELS, drift=True, steady="1316")
    assert not scale.jumps and np.abs(np.diff(error, 2)).max() < 4 * np.diff(error, 2).std() < 16
    assert np.abs(error - error_of(near, MODELS, drift=True, steady="1316")[0]).max() < 1e-3
    joiner, leaver = scale.clocks["324"], scale.clocks["323"]
    assert not joiner.weight[:102].any() and joiner.weight[150] > 0.2 and not leaver.weight[200:].any()
    assert np.isnan(joiner.offset[:100]).all() and np.isnan(leaver.offset[200:]).all()


def test_the_reference_changes_only_the_scales_origin_and_rate():
    truth = cases.papers_clocks(3)
    a, b = (
        ce.timescale(cases.read(truth, name), MODELS, drift=True).to_record("137").x for name in ("601", "8")
    )
    assert np.abs(np.diff(a - b, 2)).max() < 1e-6 * np.diff(a, 2).std()


def test_the_uncertainties_hold():
    rng, t = np.random.default_rng(0), np.arange(20_000) * 86400.0
    states = {}
    for name, model in MODELS.items():
        Q = model.state_space().matrices(86400.0)[1]
        kicks = np.linalg.cholesky(Q) @ rng.normal(size=(2, len(t)))
        y = np.cumsum(kicks[1])
        states[name] = np.cumsum(kicks[0] + 86400 * np.append(0, y[:-1])), y
    x0 = states["601"][0]
    records = {
        name: ce.Record(t, x - x0 + rng.normal(0, 2e-9, len(t)))
        for name, (x, _) in states.items()
        if name != "601"
    }
    scale = ce.timescale(ce.Ensemble(records, "601"), MODELS, reading_noise="2ns")
    merit = np.array([1 / model.hdev(86400.0) ** 2 for model in MODELS.values()])
    for depth, key in enumerate(("offset", "frequency")):
        errors = np.array(
            [states[name][depth] - getattr(clock, key) for name, clock in scale.clocks.items()]
        )[:, 50:]
        stds = np.array([getattr(clock, key + "_std") for clock in scale.clocks.values()])[:, 50:]
        assert np.allclose(((errors - merit @ errors / merit.sum()) / stds).std(axis=1), 1, atol=0.08)


def test_a_fit_or_wandering_drifts_can_be_given():
    group = ce.example("caesium")
    fit = ce.fit_ensemble(group, "random-walk")
    scale = ce.timescale(group.select("167", "323", "8"), fit)
    assert scale.fit is fit and np.ptp(scale.clocks["8"].drift) > 0 and scale.covariance.shape == (9, 9)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": {"601": MODELS["601"]}}, "no noise model for 167"),
        ({"model": MODELS, "noises": "white_fm"}, "nothing is fitted"),
        ({"model": MODELS, "drift": "random-walk"}, "degree 3"),
        ({"model": ce.WhiteFM(0), "reading_noise": 0}, "no noise between"),
        ({"steady": ["601", "9"]}, "steady clock must be one of"),
        ({"steady": []}, "steady clock must be one of"),
        ({"threshold": 0}, "threshold must be positive"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ce.ClockestError, match=message):
        ce.timescale(ce.example("caesium"), **options)


@pytest.mark.parametrize("layout", ["wide", "long"])
def test_the_command_fits_a_file_and_writes_the_scale(layout, tmp_path, capsys):
    group = ce.example("caesium").select("167", "137", "323")
    table = (group.to_pandas() * 1e9).round().rename(columns="Cs{}".format)
    if layout == "long":
        table = table.melt(var_name="clock", value_name="offset", ignore_index=False).dropna().sort_index()
    table.to_csv(path := tmp_path / "lab.csv")
    command = ["ensemble", str(path), "--unit", "ns", "--reference", "Cs601", "--drift", "constant"]
    assert run([*command, "--json", "--level", "0.9"]) == 0
    shown = json.loads(capsys.readouterr().out)
    level = ce.fit_ensemble(group, True).clocks["601"].levels["white_fm"]
    given = shown["clocks"]["Cs601"]["levels"]["white_fm"]
    assert np.allclose(
        [given[key] for key in ("value", "lower", "upper")],
        [level.value, *level.interval(0.9)],
        rtol=1e-3,
        atol=0,
    )
    assert shown["drift_test"]["dof"] == 3 and len(shown["residuals"]) == 3
    assert run([*command, "--csv"]) == 0
    written = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert np.allclose(
        written[written.clock == "Cs601"].offset,
        ce.timescale(group, drift=True).to_record().x,
        rtol=0,
        atol=1e-12,
    )


def test_the_command_plots_and_refuses(tmp_path, capsys):
    figures = tmp_path / "a.png", tmp_path / "b.png"
    example = ["ensemble", "--example", "caesium"]
    assert (
        run(
            [
                *example,
                "--clock",
                "8,137",
                "--drift",
                "none",
                "--plot",
                str(figures[0]),
                "--plot-residuals",
                str(figures[1]),
            ]
        )
        == 0
    )
    assert "none against constant" in capsys.readouterr().out and all(
        f.stat().st_size > 10_000 for f in figures
    )
    assert run([*example, "--clock", "8"]) == 2
    assert "summed noise" in capsys.readouterr().err


def test_a_briefly_read_clock_does_not_set_the_scales_drift():
    truth = cases.papers_clocks(4)
    visitor = (ce.WhiteFM(1e-18) + ce.RandomWalkFM(1e-31)).simulate(truth["601"].t[150:165], 0)
    alone, joined = (error_of(clocks, drift=True)[0] for clocks in (truth, truth | {"visitor": visitor}))
    assert np.abs(np.polyfit(DAYS, joined - alone, 2)[0]) < 0.02  # half the drift, in ns/d²


def restarted_group():
    model, t, rng = ce.WhiteFM(2e-22), np.arange(400.0), np.random.default_rng(0)
    truth = {name: model.simulate(t, rng) for name in "RABC"}
    truth["B"] = ce.Record(t, truth["B"].x + (1e-6 + 5e-10 * (t - 200)) * (t >= 200))
    return cases.read(truth), model


def test_a_phase_step_is_not_lost_in_the_frequency_step_that_comes_with_it():
    jumps = ce.timescale(*restarted_group()).jumps
    assert [(jump.kind, jump.t) for jump in jumps] == [("phase_step", 200), ("frequency_step", 200)]
    np.testing.assert_allclose([jump.size for jump in jumps], [1e-6, 5e-10], rtol=0.1)
    assert all(isinstance(jump, ce.Event) and not jump.declared for jump in jumps)


def test_a_flood_of_jumps_is_put_down_to_the_models():
    group, model = restarted_group()
    for level, noted in ((model.level, False), (model.level / 1e4, True)):
        notes = ce.timescale(group, model.with_level(level)).notes
        assert any("understate the noise" in note for note in notes) == noted
