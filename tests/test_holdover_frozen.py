"""A device that keeps its last frequency: a daemon's host, any other clock, and the tracker's lines."""

import json
from dataclasses import replace

import numpy as np
import pytest

import clockest as ce
from benchmarks import loop_cases, servo_logs
from clockest.cli.app import run


@pytest.fixture(scope="module")
def host():
    return loop_cases.simulated_host("ptp4l", seed=1, readings=1500)[0]


@pytest.mark.parametrize("servo", servo_logs.SERVOS)
def test_one_host_in_twenty_passes_the_limit(servo):
    log, truth, words = loop_cases.simulated_host(servo, seed=5, readings=2000)
    found = ce.holdover(log, limit := 10 * servo_logs.SERVOS[servo][2], frozen=True)
    assert not found.more_than and 0.02 < loop_cases.share_passed(truth, words, limit, found.time) < 0.1


def test_a_log_gets_both_times_however_it_is_given(host):
    both = ce.holdover(host, "200ns")
    assert (
        both.frozen_time < both.time / 5
        and "really get" in repr(both)
        and "follows the forecast" in repr(both)
    )
    for given in (host, ce.fit(host), ce.unsteer(host), ce.predict(host, "1s", free_running=True).fit):
        alone = ce.holdover(given, "200ns", frozen=True)
        assert alone.time == pytest.approx(both.frozen_time, rel=0.01) and alone.limited_by == "servo"


def test_what_adds_to_the_error_shortens_the_time(host):
    def time(**options):
        return ce.holdover(host, "200ns", frozen=True, **options).time

    assert (
        time(level=0.99) < time() and time(tempco=1e-8, swing=2) < time() and time(throughout=True) <= time()
    )


def test_a_log_vouches_for_no_more_than_it_shows(host):
    found = ce.holdover(host, "1ms", frozen=True)
    assert (
        found.more_than
        and found.time == pytest.approx(host.span / 11, rel=0.01)
        and "too short" in found.notes[-1]
    )


def test_no_error_is_taken_across_a_break(host):
    free = ce.unsteer(host)
    jumps = 1e-3 * (np.arange(len(free)) // 100)
    broken = replace(free, x=free.x + jumps, breaks=np.flatnonzero(np.diff(jumps)) + 1)
    expected = ce.holdover(free, "500ns", frozen=True).time
    assert ce.holdover(broken, "500ns", frozen=True).time == pytest.approx(expected, rel=0.1)


def test_a_saved_fit_says_that_it_lacks_the_words(host, tmp_path):
    ce.fit(host).save(tmp_path / "fit.json")
    saved = ce.read_fit(tmp_path / "fit.json")
    assert "far shorter" in ce.holdover(saved, "200ns").notes[-1]
    with pytest.raises(ce.ClockestError, match="needs the daemon's log"):
        ce.holdover(saved, "200ns", frozen=True)


@pytest.mark.parametrize("throughout", [False, True])
def test_any_other_clock_is_left_with_its_drift(throughout):
    clock = ce.WhiteFM(1e-24).simulate(np.arange(3000.0), rng=0, frequency=1e-8, drift=-1e-13)
    frozen = ce.holdover(clock, "10ns", frozen=True, throughout=throughout)
    assert frozen.time == pytest.approx((2 * 1e-8 / 1e-13) ** 0.5, rel=0.02) and frozen.limited_by == "drift"
    assert ce.holdover(clock, "10ns").time > 3 * frozen.time


def tracked(path, limit, capsys):
    assert run(["track", str(path), "--limit", limit, "--json"]) == 0
    return [json.loads(line) for line in capsys.readouterr().out.splitlines()]


def largest_fall(lines):
    times = np.array([line["holdover"] for line in lines if line["holdover"] is not None])
    return np.max(np.maximum.accumulate(times) / times)


def test_a_burst_of_jitter_leaves_the_trackers_times_standing(tmp_path, capsys):
    rng, t = np.random.default_rng(0), np.arange(800.0)
    jitter = rng.normal(0, 2e-8, len(t)) * np.where((t > 700) & (t < 725), 100, 1)
    log = tmp_path / "ptp4l.log"
    log.write_text(servo_logs.ptp4l(t, servo_logs.CRYSTAL.simulate(t, rng=rng, frequency=12e-6).x + jitter))
    lines, whole = tracked(log, "200ns", capsys), ce.holdover(ce.read(log), "200ns")
    assert "noise_change" in {line["status"] for line in lines} and largest_fall(lines) < 2
    assert lines[-1]["holdover"] == pytest.approx(ce.holdover(servo_logs.CRYSTAL, "200ns").time, rel=0.3)
    assert lines[-1]["frozen_holdover"] == pytest.approx(whole.frozen_time, rel=0.2)
    assert lines[0].keys() == lines[-1].keys()


def test_the_time_from_the_real_chrony_log_is_steady(real_data, capsys):
    assert largest_fall(tracked(real_data / "ntp/chrony_tracking.txt", "1us", capsys)) < 1.5
