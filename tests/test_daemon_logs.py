"""Each daemon's log gives its free oscillator, or no answer. The logs are of simulated oscillators and servos."""

import io
import json
from pathlib import Path

import numpy as np
import pytest

import clockest as ce
from benchmarks import servo_logs
from clockest.base.servos import frequency_words, rounding_floor, why_below_floor
from clockest.cli.app import run

INPUTS = Path(__file__).parent / "fixtures/inputs"


def log(name):
    return ce.read(INPUTS / f"{name}.gz")


@pytest.mark.parametrize(
    ("name", "truth"), [("chrony_crystal_20ppm.log", 2.2e-9), ("ptp4l_tag_jitter.log", 3.5e-9)]
)
def test_coarse_times_do_not_pass_for_noise(name, truth):
    assert ce.stability(ce.unsteer(log(name))).deviation[0] == pytest.approx(truth, rel=0.03)


@pytest.mark.parametrize(
    ("name", "reason"),
    [("ptp4l_write_phase.log", "write_phase_mode"), ("phc2sys_ntpshm.log", "Another program")],
)
def test_corrections_that_are_not_logged_give_no_holdover(name, reason):
    with pytest.raises(ce.ClockestError, match=reason):
        ce.unsteer(log(name))
    with pytest.raises(ce.ClockestError, match="No holdover time"):
        ce.holdover(log(name), "1us")
    assert frequency_words(log(name)) is None


def test_the_floor_is_stated_and_is_what_the_log_shows():
    free = ce.unsteer(log("ptp4l_rubidium.log"))  # the oscillator has 1.8e-12 at 1000 s
    assert any("sets a floor" in note for note in free.notes)
    assert ce.stability(free, taus=[1000]).deviation[0] == pytest.approx(rounding_floor(free, 1000), rel=0.25)


def test_only_a_holdover_below_the_floor_is_objected_to():
    hidden, plain = (ce.unsteer(log(name)) for name in ("chrony_ocxo_rounding.log", "ptp4l_tag_jitter.log"))
    assert "rounds its frequency" in why_below_floor(hidden, 1e-6, 86400)  # it truly holds for 1.2 h
    assert not why_below_floor(plain, 1e-6, ce.holdover(plain, 1e-6).time)


def test_the_tracker_withholds_a_holdover_below_the_floor(capsys):
    assert (
        run(["track", str(INPUTS / "chrony_ocxo_rounding.log.gz"), "--to", "+8h", "--limit", "1us", "--json"])
        == 0
    )
    out, err = capsys.readouterr()
    assert json.loads(out.splitlines()[-1])["holdover"] is None and "hides what the oscillator does" in err


def held(name, capsys, *options):
    """The answer of `clockest holdover` for one limit, and what it said besides."""
    status = run(["holdover", str(INPUTS / f"{name}.gz"), "--json", *options])
    out, err = capsys.readouterr()
    return json.loads(out)["limits"][0] if status == 0 else None, err


@pytest.mark.parametrize(
    "name", ["ptp4l_tag_jitter.log", "ptp4l_summary_gap.log", "ptp4l_free_running_s2.log"]
)
def test_one_oscillator_holds_as_long_behind_each_log(name, capsys):
    found, _ = held(name, capsys, "--limit", "1us")
    assert found["time"] == pytest.approx(22 * 60, rel=0.15)
    assert found["time"] == pytest.approx(ce.holdover(log(name), "1us").time, rel=1e-9)
    assert (found["frozen_time"] is None) == ("free_running" in name)


@pytest.mark.parametrize(
    ("name", "limit", "truth"),
    [("chrony_crystal_20ppm.log", "1us", 2.2e-9), ("loopstats_bsd_poll10", "1ms", None)],
)
def test_a_slow_servos_host_holds_nearly_as_long_as_its_oscillator(name, limit, truth, capsys):
    found, _ = held(name, capsys, "--limit", limit)
    assert 0.7 < found["frozen_time"] / found["time"] < 1.1
    if truth:  # the release's 1.3e-7 at 16 s would pass the limit within one reading
        assert 0.3 < found["time"] * 1.96 * truth / 1e-6 < 3


@pytest.mark.parametrize("frozen", [[], ["--frozen"]])
@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("ptp4l_write_phase.log", "write_phase_mode"),
        ("phc2sys_ntpshm.log", "Another program steers"),
        ("chrony_ocxo_rounding.log", "rounds its frequency"),
    ],
)
def test_the_command_withholds_with_the_reason(name, reason, frozen, capsys):
    found, said = held(name, capsys, "--limit", "1us", *frozen)
    assert found is None and "No holdover time" in said and reason in said


@pytest.mark.parametrize("name", ["ptp4l_write_phase.log", "phc2sys_ntpshm.log"])
def test_the_tracker_withholds_too(name, capsys):
    assert run(["track", str(INPUTS / f"{name}.gz"), "--from", "-200s", "--limit", "1us", "--json"]) == 0
    out, err = capsys.readouterr()
    last = json.loads(out.splitlines()[-1])
    assert last["holdover"] is last["frozen_holdover"] is None and "No holdover time" in err


def test_a_holdover_near_the_floor_states_it(capsys):
    assert "sets a floor" in held("ptp4l_rubidium.log", capsys, "--limit", "100ns")[1]


def test_a_stretch_of_summaries_is_a_break_and_no_step():
    free = ce.unsteer(log("ptp4l_summary_gap.log"))
    assert free.breaks.tolist() == [2000]
    assert not [event for event in ce.fit(free).events if not event.declared]


def test_a_measured_rate_is_not_taken_for_a_correction():
    clock = log("ptp4l_free_running_s2.log")
    assert not clock.steered_by
    assert ce.predict(clock, "100s", free_running=True).x[-1] - clock.x[-1] == pytest.approx(2e-3, rel=1e-3)


def test_a_bsd_kernels_loop_is_recognised():
    assert "BSD" in ce.unsteer(log("loopstats_bsd_poll10")).corrections_removed[0]


def test_a_bsd_kernels_corrections_are_recovered():
    """The kernel is run second by second, with updates 1 to 5 polls apart, on an oscillator that is 10 ppm slow."""
    rng, lines, truth = np.random.default_rng(0), [], []
    t, added, frequency, interval = 0, 0.0, 1e-5, 1024
    for _ in range(200):
        truth.append(1e-5 * t + rng.normal(0, 1e-4))
        left = offset = truth[-1] - added
        frequency += offset * interval / 2**32 + (offset / interval / 4 if interval > 2048 else 0)
        lines.append(
            f"{60000 + t // 86400} {t % 86400}.000 {offset:.9f} {1e6 * frequency:.3f} 0.000100000 0.010000 10\n"
        )
        t += (interval := 1024 * int(rng.integers(1, 6)))
        for _ in range(interval):
            added, left = added + frequency + left / 2**14, left - left / 2**14
    error = np.std(np.diff(ce.unsteer(ce.read(io.StringIO("".join(lines)))).x - truth))
    assert error < 1.2e-6  # rounding to 1 ppb alone gives 1 µs


@pytest.mark.parametrize("servo", servo_logs.SERVOS)
def test_the_frequency_words_have_the_oscillators_sign(servo):
    steered, _ = servo_logs.steered_and_free(servo, seed=0, readings=400)
    free, words = ce.unsteer(steered), frequency_words(steered)
    assert np.array_equal(words, frequency_words(free))
    assert np.mean(words[10:]) == pytest.approx(
        (free.x[-1] - free.x[10]) / (free.t[-1] - free.t[10]), rel=0.01
    )


@pytest.fixture
def hosts(tmp_path, monkeypatch):
    """Three hosts' chrony logs over the same hours. Their crystals' noise is in the ratio of their numbers."""
    monkeypatch.chdir(tmp_path)
    t = 16.0 * np.arange(400)
    for seed, scale in enumerate((3, 1, 9)):
        ahead = scale * (servo_logs.CRYSTAL + ce.WhitePM(1e-14)).simulate(t, rng=seed).x + 12e-6 * t
        Path(f"host{scale}.log").write_text(servo_logs.chrony(t, ahead))
    return ["host3.log", "host1.log", "host9.log"]


def test_two_hosts_are_not_joined_but_one_hosts_files_are(hosts):
    with pytest.raises(ce.ClockestError, match="different hosts"):
        ce.read(hosts[:2])
    lines = Path(hosts[0]).read_text().splitlines(keepends=True)
    Path("old").write_text("".join(lines[:250]))
    Path("new").write_text("".join(lines[200:]))
    assert ce.read(["new", "old"]).x.tolist() == ce.read(hosts[0]).x.tolist()


def test_a_state_refuses_another_hosts_log(hosts, capsys):
    Path("other.log").write_text(Path(hosts[1]).read_text().replace(":20 192", ":23 192"))
    assert run(["track", hosts[0], "--state", "s.json", "--to", "2025-03-01T00:21:20"]) == 0
    before = Path("s.json").read_text()
    assert run(["track", "other.log", "--state", "s.json"]) == 2
    assert "another host" in capsys.readouterr().err and Path("s.json").read_text() == before


def test_a_fleet_is_ranked_and_says_who_has_no_answer(hosts, capsys):
    others = [str(INPUTS / "disciplined_peerstats"), "missing.log"]
    assert run(["holdover", "--all", *hosts, *others, "--limit", "10us,30us", "--json"]) == 0
    fleet = json.loads(capsys.readouterr().out)
    assert (
        list(fleet["clocks"]) == ["host9.log", "host3.log", "host1.log"] and list(fleet["failures"]) == others
    )
    for name, found in fleet["clocks"].items():
        alone = ce.holdover(ce.read(name), ["10us", "30us"]).time
        np.testing.assert_allclose([row["time"] for row in found["limits"]], alone, rtol=1e-9)
    assert run(["holdover", "--all", *hosts, *others, "--limit", "10us"]) == 0
    assert capsys.readouterr().out.count("no answer") == 2


@pytest.mark.parametrize("options", ["--all --event phase_step,+1h", "--jobs 2", "--all host3.log"])
def test_what_a_fleet_cannot_use_is_refused(hosts, options):
    assert run(["holdover", hosts[0], "--limit", "10us", *options.split()]) == 2
