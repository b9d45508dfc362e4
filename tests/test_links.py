"""Several measurements of one clock, through every answer and command. The large runs are in benchmarks/suites/links_*."""

import json
from dataclasses import replace

import numpy as np
import pytest

import clockest as ce
from benchmarks.link_cases import DAY, FAULTS, NS, TODAY, case, link_of, steered_offsets
from clockest.cli.app import run
from tests.oracles.links_dense import worst_difference

NOW = TODAY * DAY


def stepped(record, day, size=30 * NS):
    return replace(record, x=record.x + size * (record.t >= day * DAY))


def kinds(events):
    return [(event.kind, event.t / DAY) for event in events]


@pytest.mark.parametrize("seed", [0, 1])
def test_a_given_model_agrees_with_a_dense_calculation(seed):
    assert worst_difference(seed) < 1e-6


def test_links_narrow_the_intervals_and_these_still_hold():
    held, gains = [], []
    for seed in range(32):
        _, bulletin, link, today = case(seed, FAULTS[seed % 4])
        both = ce.predict(ce.combine(bulletin, link), at=NOW)
        lower, upper = both.interval()
        held.append(lower[0] < today < upper[0])
        gains.append(both.std[0] / ce.predict(bulletin, at=NOW).std[0])
    assert sum(held) >= 27 and np.median(gains) < 0.75


def test_the_past_between_the_bulletins_comes_from_the_link():
    truth, bulletin, link, _ = case(1, "a bias")
    times = truth.t[-300:-5]
    both, alone = ce.smooth(ce.combine(bulletin, link), times), ce.smooth(bulletin, times)
    errors = both.x - truth.x[-300:-5]
    assert errors.std() < 0.85 * (alone.x - truth.x[-300:-5]).std() and 0.7 < (errors / both.std).std() < 1.3


def test_the_answer_ignores_a_links_bias_and_the_time_origin():
    _, bulletin, link, _ = case(2)
    plain = ce.predict(ce.combine(bulletin, link), "10d")
    moved = replace(link, t=link.t - DAY, x=link.x + 1e-3, epoch="2024-01-02")
    dated = ce.predict(ce.combine(replace(bulletin, epoch="2024-01-01"), moved), "10d")
    assert np.array_equal(dated.t, plain.t) and plain.t[-1] == link.t[-1] + 10 * DAY
    assert np.abs(dated.x - plain.x).max() < 0.02 * plain.std.min()
    assert dated.fit.links["link"].bias.value - plain.fit.links["link"].bias.value == pytest.approx(
        1e-3, rel=1e-7
    )


@pytest.mark.parametrize("fault", ["pure noise", "the wrong sign"])
def test_a_useless_link_changes_nothing_and_is_warned_of(fault):
    _, bulletin, link, _ = case(3, fault)
    for ask in (ce.fit, ce.smooth, ce.trend, ce.steer):
        with pytest.warns(ce.ClockestWarning, match="link was left out"):
            ask(ce.combine(bulletin, link))
    with pytest.warns(ce.ClockestWarning, match="link was left out"):
        assert ce.predict(ce.combine(bulletin, link), at=NOW).x == ce.predict(bulletin, at=NOW).x


def test_a_recalibration_is_the_links_and_a_shared_step_is_the_clocks():
    _, bulletin, link, today = case(4)
    before = ce.fit(ce.combine(bulletin, link)).links["link"].bias.value
    fit = ce.fit(ce.combine(stepped(bulletin, 502), stepped(stepped(link, 502), 603)))
    assert kinds(fit.links["link"].events) == [("phase_step", 603)] and kinds(fit.events) == [
        ("phase_step", 505)
    ]
    assert abs(fit.links["link"].bias.value - before - 30 * NS) < NS
    assert abs(fit.predict(at=NOW).x[0] - today - 30 * NS) < 4 * NS
    assert 28 * NS < np.diff(fit.smooth([501 * DAY, 502 * DAY]).x)[0] < 32 * NS


def test_a_late_step_stays_in_doubt_until_something_settles_it():
    truth, bulletin, link, today = case(5)
    late, second = stepped(link, 740), link_of(truth, np.random.default_rng(0), name="second")

    def interval(*links, **options):
        return np.ravel(ce.predict(ce.combine(bulletin, *links), at=NOW, **options).interval()) - today

    lower, upper = interval(late)
    assert lower < 0 and upper > 30 * NS
    assert np.abs(interval(late, second)).max() < 6 * NS
    assert np.abs(interval(late, stepped(second, 740)) - 30 * NS).max() < 6 * NS
    for size in (None, 30 * NS):
        assert np.abs(interval(late, events=ce.Event("phase_step", 740 * DAY, size)) - 30 * NS).max() < 6 * NS


def test_a_link_settles_a_jump_in_the_last_bulletin():
    _, bulletin, link, today = case(6)
    for clock_step, own in ((30 * NS, stepped(link, 723)), (0, link)):
        lower, upper = ce.predict(ce.combine(stepped(bulletin, 723), own), at=NOW).interval()
        assert np.abs(np.ravel([lower, upper]) - today - clock_step).max() < 6 * NS


def test_a_dense_link_that_starts_first_and_has_a_break():
    rng, t = np.random.default_rng(7), np.arange(9000) * 960.0
    truth = ce.WhiteFM(1e-23).simulate(t, rng, frequency=3e-11)
    first = ce.Record(t[900:8000:90], truth.x[900:8000:90] + rng.normal(0, 0.1 * NS, 79))
    link = ce.Record(
        t, truth.x + rng.normal(0, NS, len(t)) + 1e-5 * (t >= t[4000]), breaks=[4000], name="GNSS"
    )
    smoothed = ce.smooth(ce.combine(first, link), t[::500])
    assert np.abs((smoothed.x - truth.x[::500]) / smoothed.std).max() < 4 and smoothed.std.max() < 0.5 * NS


def test_steering_is_closer_with_a_link():
    with_link, without = (np.sqrt(np.mean(steered_offsets(0, link, 10) ** 2)) for link in (True, False))
    assert with_link < without


def test_the_fit_is_saved_and_serves_the_other_answers(tmp_path):
    _, bulletin, link, _ = case(8)
    fit = ce.fit(both := ce.combine(bulletin, link))
    fit.save(tmp_path / "fit.json")
    saved, ahead = ce.read_fit(tmp_path / "fit.json"), fit.predict("20d")
    assert np.allclose(saved.predict("20d").x, ahead.x, rtol=1e-12, atol=0)
    assert saved.links["link"].brief() == fit.links["link"].brief()
    assert 0.8 < ahead.sample(2000, rng=0)[:, -1].std() / ahead.std[-1] < 1.2
    assert abs(ce.predict(both, "20d", model=fit).x[-1] - ahead.x[-1]) < ahead.std[-1]
    assert ce.holdover(both, "20ns").time > 20 * DAY
    assert ce.fit(both, ["white_pm", "white_fm", "random_walk_fm"]).converged
    with pytest.raises(ce.ClockestError, match="fitted to one record"):
        ce.fit(both, drift="log")


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    _, bulletin, link, _ = case(9)
    ce.write(replace(bulletin, epoch="2022-01-01", sign="UTC - UTC(k)"), "bulletin.csv")
    for number, part in enumerate((slice(200), slice(200, None))):
        ce.write(replace(link, epoch="2022-01-01", sign="UTCr - UTC(k)").take(part), f"link_{number}.csv")
    return ["bulletin.csv", "--also", "link_*.csv"]


@pytest.mark.parametrize("command", ["predict --horizon 5d", "smooth", "fit", "drift", "steer"])
def test_the_commands_take_further_files(command, files, capsys):
    assert run([*command.split(), *files, "--json"]) == 0
    assert any("Also read through link" in note for note in json.loads(capsys.readouterr().out)["notes"])
    assert run([*command.split(), *files, "--output", "link_1.csv"]) == 2


def test_a_fresh_link_makes_stale_readings_usable(files):
    options = ["--at", "2024-01-25", "--max-age", "10d"]
    assert run(["steer", files[0], *options]) == 2
    assert run(["steer", *files, *options]) == 0


def test_the_report_shows_the_link(files, tmp_path):
    assert run(["report", *files, "--origins", "3"]) == 0
    page = (tmp_path / "report.html").read_text()
    assert (
        "link less the first record" in page
        and "link_1.csv" in page
        and "could not be worked out" not in page
    )
    assert run(["report", *files, "-o", "link_0.csv"]) == 2


def test_the_clock_is_picked_from_a_further_file_that_holds_several(tmp_path, capsys):
    _, bulletin, link, _ = case(10)
    for scale, record in (("UTC", bulletin), ("UTCr", link)):
        days, values = (60000 + record.t / DAY).tolist(), record.x / NS
        data = [
            {"name": f"{scale}-UTC({lab})", "x": days, "y": y.tolist()}
            for lab, y in (("AAA", -values), ("LAB", values))
        ]
        (tmp_path / f"{scale}.json").write_text(json.dumps({"errorcode": 0, "data": data}))
    assert (
        run(
            [
                "fit",
                str(tmp_path / "UTC.json"),
                "--clock",
                "LAB",
                "--also",
                str(tmp_path / "UTCr.json"),
                "--json",
            ]
        )
        == 0
    )
    assert json.loads(capsys.readouterr().out)["links"]["UTCr - UTC(LAB)"]["left_out"] is None
