"""Events in predict, fit and trend, declared events, and the command line."""

import json
from dataclasses import replace

import cloudpickle
import numpy as np
import pytest

import clockest as ce
from clockest.cli.app import run

MODEL = ce.WhitePM(1e-18) + ce.WhiteFM(2e-20)
T = 100.0 * np.arange(400)
CLEAN = MODEL.simulate(T, rng=0)
TRUE = [
    ce.Event("outlier", T[80], 1e-6),
    ce.Event("phase_step", T[200], 0.4),
    ce.Event("frequency_step", T[300] + 30, 1e-9),
]


def added(t):
    return 1e-6 * (t == T[80]) + 0.4 * (t >= T[200]) + 1e-9 * np.maximum(t - T[300] - 30, 0)


EVENTFUL = replace(CLEAN, x=CLEAN.x + added(T))


def test_fit_and_drift_are_not_misled():
    clean, eventful = ce.fit(CLEAN), ce.fit(EVENTFUL)
    assert [event.kind for event in eventful.events] == [event.kind for event in TRUE]
    assert "one phase step" in eventful.notes[0]
    for name in ("white_pm", "white_fm"):
        np.testing.assert_allclose(eventful.levels[name].value, clean.levels[name].value, rtol=0.1)
    drift = ce.trend(EVENTFUL)
    assert abs(drift.value) < 3 * drift.std < 15 * ce.trend(CLEAN).std
    assert ce.fit(EVENTFUL, detect=False).levels["white_fm"].value > 1e-10


def test_a_phase_step_is_no_part_of_the_mean_frequency():
    clean, stepped = ce.trend(CLEAN, 1), ce.trend(replace(CLEAN, x=CLEAN.x + 0.4 * (T[200] <= T)), 1)
    assert abs(stepped.value - clean.value) < 3 * stepped.std < 9 * clean.std


def test_a_prediction_tells_and_draws_its_events():
    prediction = ce.predict(EVENTFUL, 8000, free_running=True)
    assert prediction.description.endswith("; one outlier, one phase step, one frequency step")
    assert abs(prediction.x[-1] - CLEAN.x[-1] - added(prediction.t[-1])) < 4 * prediction.std[-1]
    assert {"outlier", "phase step", "frequency step"} <= set(
        prediction.plot().get_legend_handles_labels()[1]
    )
    assert list(cloudpickle.loads(cloudpickle.dumps(prediction)).events) == list(prediction.events)


def test_a_bare_model_detects_nothing_and_a_fit_brings_its_events():
    assert len(ce.predict(EVENTFUL, 500, model=MODEL).events) == 0
    fitted = ce.fit(EVENTFUL, events=TRUE[1])
    assert list(ce.predict(EVENTFUL, 500, model=fitted).events) == list(fitted.events)


def test_known_sizes_are_exact_arithmetic():
    at = np.array([T[100] + 50, T[250] + 50, T[-1] + 5000])
    clean, declared = (
        ce.predict(CLEAN, at=at, model=MODEL),
        ce.predict(EVENTFUL, at=at, model=MODEL, events=TRUE),
    )
    np.testing.assert_allclose(declared.x - added(at), clean.x, rtol=0, atol=1e-14)
    np.testing.assert_allclose(declared.std, clean.std, rtol=1e-9)


def test_unknown_sizes_are_generalised_least_squares():
    unknown = [ce.Event(event.kind, event.t) for event in TRUE]
    events = ce.predict(EVENTFUL, 100, model=MODEL, events=unknown).events
    second = np.diff(np.eye(len(T)), 2, axis=0)
    shapes = second @ np.transpose([T[80] == T, T[200] <= T, np.maximum(T - T[300] - 30, 0)])
    weighted = np.linalg.solve(second @ MODEL.gacv(T[:, None] - T) @ second.T, shapes)
    covariance = np.linalg.inv(shapes.T @ weighted)
    errors = [event.size - true.size for event, true in zip(events, TRUE, strict=True)]
    np.testing.assert_allclose(errors, covariance @ weighted.T @ second @ CLEAN.x, rtol=1e-4)
    np.testing.assert_allclose([event.std**2 for event in events], covariance.diagonal(), rtol=1e-6)


def test_found_events_can_be_passed_back():
    clock = replace(CLEAN, x=CLEAN.x + 1e-7 * (T[200] <= T))
    again = ce.fit(clock, events=ce.find_events(clock), detect=False)
    np.testing.assert_allclose(again.log_likelihood, ce.fit(clock).log_likelihood, rtol=1e-9)


def test_the_default_forecast_takes_unknown_steps_and_planned_steering():
    past = [ce.Event(event.kind, event.t) for event in TRUE]
    alone = ce.predict(EVENTFUL, 3000, events=past, detect=False)
    steered = ce.predict(EVENTFUL, 3000, events=[*past, ce.Event("frequency_step", T[-1] + 1000, -1e-9)])
    assert alone.std[-1] < 2 * ce.predict(CLEAN, 3000).std[-1]
    np.testing.assert_allclose(steered.x[-1] - alone.x[-1], -2e-6, rtol=1e-6)
    assert steered.description.endswith("; one frequency step planned")


def test_a_last_jump_leaves_both_futures_open():
    clock = replace(CLEAN, x=CLEAN.x + 1e-6 * (T[-1] == T))
    prediction = ce.predict(clock, 100, noises=["white_pm", "white_fm"])
    lower, upper = prediction.interval(0.95)
    assert lower[0] < CLEAN.x[-1] < clock.x[-1] < upper[0]
    assert any("last reading" in note for note in prediction.notes)


@pytest.mark.parametrize(
    ("events", "message"),
    [
        ([("phase_step", 5)], "must hold events"),
        ("phase_step", "must hold events"),
        (ce.Event("outlier", 150), "at no reading"),
        (ce.Event("phase_step", -5, 1e-9), "first reading"),
        (ce.Event("phase_step", 1e6), "Give the phase step a size"),
        (ce.Event("phase_step", "2024-01-01"), "has none"),
    ],
)
def test_bad_events(events, message):
    with pytest.raises(ce.ClockestError, match=message):
        ce.predict(CLEAN, 100, events=events)


def test_the_command_line(tmp_path, capsys):
    path = tmp_path / "clock.csv"
    ce.write(replace(EVENTFUL, epoch="2024-01-01"), path)

    def output(*arguments):
        assert run([*arguments, str(path), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    events = output("events", "--event", "phase_step,2024-01-01T05:33:20,400ms")["events"]
    assert [(e["kind"], e["declared"]) for e in events] == [(e.kind, e.size == 0.4) for e in TRUE]
    assert output("fit", "--no-detect")["events"] == []
    plain, planned = (
        output("predict", "--horizon", "1h", *more) for more in ([], ["--event", "phase_step,+10min,-5us"])
    )
    np.testing.assert_allclose(planned["x"][-1] - plain["x"][-1], -5e-6, rtol=1e-6)
    for text in ("phase_step", "phase_step,60310", "jump,+1h,1ns", "frequency_step,+1h,1ns"):
        assert run(["drift", str(path), "--event", text]) == 2
        assert "Cannot use --event" in capsys.readouterr().err
