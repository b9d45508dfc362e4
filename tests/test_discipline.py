"""The loop that is designed does what it claims in a replay, and is near the best in hindsight."""

import json

import numpy as np
import pytest

import clockest as ce
from benchmarks import loop_cases, servo_logs
from clockest.cli.app import run

OCXO, GNSS, _ = loop_cases.PAIRS["OCXO, GNSS receiver"]


@pytest.mark.parametrize("name", loop_cases.PAIRS)
def test_a_design_from_models_holds_in_a_replay(name):
    loop, found = loop_cases.simulated(name, seed=0, readings=60_000, from_records=False)
    assert found.rms < 1.1 * found.least and loop.optimal_rms < loop.rms
    assert np.abs(np.log(found.adev_ratios)).max() < np.log(1.5)
    if "caesium" not in name:  # its wander grows with the span
        assert found.rms == pytest.approx(loop.rms, rel=0.15)


def test_a_design_from_records_holds_in_a_replay():
    loop, found = loop_cases.simulated("TCXO, white jitter", seed=1, readings=4000, from_records=True)
    assert found.rms < 1.1 * found.least and found.rms == pytest.approx(loop.rms, rel=0.2)


def test_a_reference_wanders_no_further_than_its_record_shows():
    record = GNSS.simulate(np.arange(20_000.0), rng=2)
    as_random_walk = ce.fit(record, ["white_pm", "white_fm"])
    loop, truth = ce.discipline(OCXO, as_random_walk), ce.discipline(OCXO, GNSS)
    assert loop.rms == pytest.approx(truth.rms, rel=0.25) and loop.time_constant > truth.time_constant / 2
    assert ce.discipline(OCXO, as_random_walk.model).rms > 2 * loop.rms


def test_the_estimator_is_the_loop_and_ageing_leaves_a_steady_offset():
    loop, t = (
        ce.discipline(ce.WhiteFM(1e-30), ce.WhitePM(1e-30), 4, "200s", ageing=1e-8),
        4.0 * np.arange(3000),
    )
    free = 1e-7 * t + 1e-8 / 86400 * t**2 / 2
    by_gains = loop_cases.locked(free, 0 * t, loop.kp, loop.ki, 4)[-1]
    np.testing.assert_allclose([by_gains, (free - loop.estimator.apply(free))[-1]], loop.rms, rtol=1e-4)


def test_a_named_loop_is_judged_beside_the_best():
    best = ce.discipline(OCXO, GNSS)
    for factor in (0.8, 1.25):
        named = ce.discipline(OCXO, GNSS, time_constant=factor * best.time_constant)
        assert named.rms > named.best_rms == best.rms and "best critically damped" in repr(named)
    again = ce.discipline(OCXO, GNSS, kp=best.kp, ki=best.ki)
    np.testing.assert_allclose([again.rms, again.time_constant], [best.rms, best.time_constant], rtol=1e-5)


def test_a_quick_loop_passes_all_of_a_references_slow_noise():
    slow = ce.GaussMarkovPM(1e-16, tau="1d") + ce.Periodic(3e-16, "12h")
    loop = ce.discipline(ce.WhiteFM(1e-20) + ce.RandomWalkFM(1e-20), slow)
    assert loop.optimal_rms < loop.rms == pytest.approx(2e-8, rel=0.005)


def test_the_unit_of_time_does_not_matter():
    """With time stretched 64 times, these levels leave each sample's noise as it was."""
    one, other = (
        ce.discipline(ce.WhiteFM(1e-21 / k) + ce.RandomWalkFM(1e-26 / k**3), ce.WhitePM(1e-17), k)
        for k in (1, 64)
    )
    np.testing.assert_allclose(
        [other.time_constant / 64, other.kp * 64, other.rms, other.optimal_rms, other.adev(640) * 64],
        [one.time_constant, one.kp, one.rms, one.optimal_rms, one.adev(10)],
        rtol=1e-6,
    )


def test_a_daemons_log_gives_its_oscillator_but_no_reference():
    log, _ = servo_logs.steered_and_free("ptp4l", seed=0, readings=2000)
    jitter = ce.WhitePM(2e-8**2)
    assert ce.discipline(log, jitter).rms == pytest.approx(
        ce.discipline(servo_logs.CRYSTAL, jitter).rms, rel=0.2
    )
    with pytest.raises(ce.ClockestError, match="shows its servo"):
        ce.discipline(OCXO, log)


@pytest.mark.parametrize(
    ("arguments", "keywords", "reason"),
    [
        ((OCXO, "gnss"), {}, "reference must be"),
        ((ce.WhitePM(1e-18), GNSS), {}, "no wander"),
        ((OCXO, ce.WhitePM(0)), {}, "no noise"),
        ((ce.RandomRunFM(1e-30), GNSS), {}, "without bound"),
        ((ce.WhiteFM(1e-24), ce.WhiteFM(1e-22)), {}, "more stable than the reference"),
        ((ce.example("utc"), GNSS), {}, "seems steered"),
        ((OCXO, GNSS), {"kp": 0.7}, "together"),
        ((OCXO, GNSS), {"kp": 0.7, "ki": 0.3, "time_constant": 5}, "together"),
        ((OCXO, GNSS), {"kp": 0.7, "ki": 0.3, "tau0": 4}, "unstable"),
        ((OCXO, GNSS), {"time_constant": 0}, "time_constant"),
        ((OCXO, GNSS), {"time_constant": 1e300}, "time_constant"),
    ],
)
def test_what_cannot_be_designed_is_refused(arguments, keywords, reason):
    with pytest.raises(ce.ClockestError, match=reason):
        ce.discipline(*arguments, **keywords)


def test_the_command_gives_the_functions_loop(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    t = np.arange(1500.0)
    for name, model in (("tcxo", ce.WhiteFM(2e-20) + ce.RandomWalkFM(1e-22)), ("gnss", ce.WhitePM(4e-16))):
        ce.write(model.simulate(t, rng=3), f"{name}.csv")
    ce.fit(ce.read("gnss.csv")).save("gnss.json")
    expected = ce.discipline(ce.read("tcxo.csv"), ce.read("gnss.csv"))
    for reference in ("gnss.csv", "gnss.json"):
        assert run(["discipline", "tcxo.csv", "--reference", reference, "--json", "--plot", "loop.png"]) == 0
        assert json.loads(capsys.readouterr().out)["kp"] == pytest.approx(expected.kp, rel=0.02)
    for options in ("tcxo.csv", "--jitter 5ns", "tcxo.csv --adev 1s=1e-11 --jitter 5ns"):
        assert run(["discipline", *options.split()]) == 2


def test_models_that_share_a_kind_of_term_add():
    taus, both = np.array([1, 100, 1e4]), OCXO + GNSS + OCXO + ce.GaussMarkovPM(1e-18, tau=5)
    variances = (
        2 * OCXO.adev(taus) ** 2 + GNSS.adev(taus) ** 2 + ce.GaussMarkovPM(1e-18, tau=5).adev(taus) ** 2
    )
    np.testing.assert_allclose(both.adev(taus) ** 2, variances, rtol=1e-9)
    assert len(both.terms) == 6


def test_the_real_oscillator_against_the_real_receiver(real_data):
    ocxo = ce.read(real_data / "counter/ocxo/ocxo_frequency.txt.gz", tau0=1, kind="frequency", nominal=10e6)
    receiver = ce.read(real_data / "ticc/baseline2.ticcA.csv.gz")
    found = loop_cases.replay(loop := ce.discipline(ocxo, receiver), ocxo.x, receiver.x[: len(ocxo)])
    assert found.rms < 1.1 * found.least and found.rms == pytest.approx(loop.rms, rel=0.2)
