"""Masks, removal, stray readings and the pictures."""

import json

import matplotlib.pyplot as plt
import numpy as np
import pytest
from allantools import mask as theirs

import clockest as ce
from clockest.analysis.stability.masks import find_mask
from clockest.cli.app import run

NOISE = ce.WhitePM(1e-20) + ce.WhiteFM(2e-22)
CLOCK = NOISE.simulate(np.arange(1500), rng=0)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture
def path(tmp_path):
    columns = np.c_[CLOCK.t, CLOCK.x * 1e9, CLOCK.x * 1e12]
    np.savetxt(tmp_path / "clocks.csv", columns, delimiter=",", header="time_s,good_ns,bad_ns", comments="")
    return str(tmp_path / "clocks.csv")


@pytest.mark.parametrize("statistic", ["mtie", "tdev"])
@pytest.mark.parametrize(
    ("name", "peer"), [("G.811", "prc"), ("prtc-a", "prtcA"), ("PRTC B", "prtcB"), ("G.8272.1", "eprtc")]
)
def test_the_masks_are_those_of_allantools(name, peer, statistic):
    mask = find_mask(name, statistic, True)
    tau = np.geomspace(0.11, min(mask.corners[-1], 1e7), 200)
    np.testing.assert_allclose(
        mask.limit(tau), [getattr(theirs, f"{peer}_{statistic}")(each) for each in tau]
    )


@pytest.mark.parametrize("seed", range(5))
def test_the_worst_mtie_margin_is_that_over_every_interval(seed):
    clock = ce.WhiteFM(2e-18).simulate(np.arange(1500), rng=seed)
    every = ce.stability(clock, "mtie", "all")
    worst = np.max(every.deviation / [theirs.prtcA_mtie(tau) for tau in every.tau])
    verdict = ce.stability(clock, "mtie", [1], mask="PRTC-A").verdict
    np.testing.assert_allclose(1 - verdict.margin, worst, rtol=2e-3)
    assert verdict.passed == (worst <= 1)


def test_the_verdict_says_what_was_not_tested():
    mtie, tdev = (each.verdict for each in ce.stability(CLOCK, ["mtie", "tdev"], mask="G.8272 PRTC-A"))
    assert mtie.untested == ((0.1, 1), (1499, np.inf)) and tdev.untested == ((0.1, 1), (124, 1e4))
    assert "PASS, where tested" in repr(mtie) and "07/2025" in repr(mtie)
    assert ce.stability(CLOCK, mask={1: 1e-9, 100.5: 1e-9}).verdict.untested == ()


def test_a_mask_is_read_from_a_table(tmp_path):
    (table := tmp_path / "sheet.csv").write_text("# our limits\ntau,limit\n1, 2 ns\n5 min, 0.3 ns\n")
    verdict = ce.stability(CLOCK, "mtie", mask=table).verdict
    assert (verdict.mask, verdict.passed, verdict.tau) == ("sheet.csv", False, 300)
    np.testing.assert_allclose(verdict.limit, 3e-10)
    table.write_text('"tau";"limit";\n;;\n"1";"2 ns";\n"300";"3e-10";\n')
    assert ce.stability(CLOCK, "mtie", mask=table).verdict.margin == pytest.approx(verdict.margin)
    for text in (
        "1,2\n#REF!,3\n9,4",
        "tau,limit_ppb\n1,2\n10,3",
        "1,2,3\n4,5,6",
        "1,x\n2,3",
        "1,nan\n2,3",
        "",
        "1,2\n1,3",
    ):
        table.write_text(text)
        with pytest.raises(ce.ClockestError):
            ce.stability(CLOCK, "mtie", mask=table)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ce.stability(CLOCK, mask="G.811"), "limits mtie and tdev"),
        (lambda: ce.stability(CLOCK, "mtie", mask="G.8272"), "PRTC-A or G.8272 PRTC-B"),
        (lambda: ce.stability(CLOCK, "mtie", mask="G.999"), "one of G.811"),
        (lambda: ce.stability(CLOCK, mask={1e5: 1, 1e6: 1}), "can test no part"),
        (lambda: ce.stability(CLOCK, ["oadev", "tdev"], mask={1: 1, 9: 1}), "one statistic"),
        (lambda: ce.stability(CLOCK, remove="noise"), "events, drift, frequency"),
        (lambda: ce.stability(CLOCK, []), "empty"),
        (lambda: ce.stability(CLOCK, "mtie").dof, "no degrees of freedom"),
        (lambda: ce.stability(CLOCK).plot_spectrum(kind="L"), "carrier"),
        (lambda: ce.stability(CLOCK).plot_frequency(tau="1d"), "must lie between"),
        (lambda: ce.stability(CLOCK).plot_over_time(taus=100, window=50), "longer window"),
    ],
)
def test_bad_input_gets_one_clear_error(call, message):
    with pytest.raises(ce.ClockestError, match=message):
        call()


@pytest.mark.parametrize("statistic", ["oadev", "totdev", "theo1"])
@pytest.mark.parametrize("remove", [(), "drift", "events", ["drift", "events"]])
def test_the_points_and_the_curve_describe_the_same_data(statistic, remove):
    clock = ce.Record(CLOCK.t, CLOCK.x + 1e-13 * CLOCK.t**2 + 3e-8 * (CLOCK.t == 700))
    result = ce.stability(clock, statistic, [3, 12, 48, 150], model=ce.fit(clock, NOISE.terms), remove=remove)
    curve = np.interp(np.log(result.tau), *np.log(result.plot().lines[0].get_data()))
    np.testing.assert_allclose(np.exp(curve), result.deviation, rtol=0.3)
    assert any("glitch" in note for note in result.summary().notes) == ("events" not in remove)


def test_a_gross_failure_is_given_as_a_multiple_of_the_limit():
    ramp = ce.Record(CLOCK.t, 1e-8 * CLOCK.t)  # 10 µs in 1000 s, against 100 ns
    assert "100 times the limit" in repr(ce.stability(ramp, "mtie", mask={1: 1e-7, 1000: 1e-7}).verdict)


def test_removal_with_a_bare_model_leaves_the_noise():
    clock = ce.Record(CLOCK.t, CLOCK.x + 1e-13 * CLOCK.t**2 + 3e-8 * (CLOCK.t > 700))
    found, expected = ce.stability(clock, model=NOISE, remove=["drift", "events"]), ce.stability(CLOCK)
    np.testing.assert_allclose(found.deviation[:6], expected.deviation[:6], rtol=0.05)


def test_stray_readings_are_counted_and_left_out():
    t, strays = CLOCK.t + np.random.default_rng(0).normal(0, 0.003, 1500), [10, 500, 501, 900]
    t[strays] += [0.4, 0.45, 0.42, -0.6]
    found = ce.stability(ce.Record(t, CLOCK.x))
    expected = ce.stability(CLOCK.take(np.delete(np.arange(1500), strays)))
    np.testing.assert_array_equal([found.tau, found.deviation], [expected.tau, expected.deviation])
    assert "4 stray readings" in found.notes[1]


def test_a_ptp_log_over_wifi_gives_a_curve(real_data):
    result = ce.stability(ce.read(real_data / "ptp/ptp4l_wifi.log.gz"))
    assert result.tau[0] == 1 and result.tau[-1] >= 1000 and result.count[0] > 12_000


def test_the_command_exits_with_1_on_a_failure(path, capsys):
    options = ["stability", path, "--statistic", "mtie", "--mask", "PRTC-B", "--json"]
    assert run([*options, "--column", "good_ns"]) == 0
    assert json.loads(capsys.readouterr().out)["verdict"]["untested"][1] == [1499, None]
    assert run([*options, "--all"]) == 1
    printed = capsys.readouterr()
    assert [each["verdict"]["passed"] for each in json.loads(printed.out)["results"]] == [True, False]
    assert "Failed: mtie of bad" in printed.err


def test_the_command_prints_intervals_and_draws_each_view(path, tmp_path, capsys):
    command, figure = ["stability", path, "--column", "good_ns"], tmp_path / "view.png"
    assert run(command) == 0 and "95% interval" in capsys.readouterr().out
    for view in (
        ["frequency"],
        ["time"],
        ["S_x"],
        ["L", "--carrier", "1e7"],
        ["tau", "--statistic", "oadev,theo1"],
    ):
        assert run([*command, "--no-intervals", "--plot", str(figure), "--view", *view]) == 0
        assert figure.stat().st_size > 10_000 and "interval" not in capsys.readouterr().out
        figure.unlink()
    for wrong in (["--view", "time"], ["--carrier", "1e7"], ["--statistic", "spectrum", "--remove", "drift"]):
        assert run([*command, *wrong]) == 2


def test_a_clock_that_cannot_be_measured_is_named_and_never_passes(tmp_path, capsys):
    rows = [f"{k},{x * 1e9},{k if k < 2 else ''}" for k, x in enumerate(CLOCK.x[:50])]
    (table := tmp_path / "two.csv").write_text("\n".join(["time_s,long_ns,brief_ns", *rows]))
    command = ["stability", str(table), "--all", "--statistic", "tdev", "--json"]
    assert run(command) == 0
    printed = capsys.readouterr()
    assert list(json.loads(printed.out)["failures"]) == ["brief"] and "brief was left out" in printed.err
    assert run([*command, "--mask", "G.811"]) == 2


@pytest.mark.parametrize(("count", "entries"), [(3, 3), (12, 12), (40, 15)])
def test_the_plot_of_a_group_has_a_legend_whose_entries_differ(count, entries):
    group = ce.Ensemble({f"clock {k}": ce.Record(CLOCK.t, k * CLOCK.x) for k in range(1, count + 1)})
    handles = group.plot().get_legend().legend_handles
    assert len({(line.get_color(), line.get_marker()) for line in handles}) == entries


def test_all_gives_the_notes_on_reading_and_names_the_clock_of_a_note(tmp_path, capsys):
    columns = np.c_[CLOCK.t, CLOCK.x, np.where(CLOCK.t == 700, np.nan, CLOCK.x)]
    np.savetxt(path := tmp_path / "two.csv", columns, delimiter=",", header="time_s,A,B", comments="")
    assert run(["stability", str(path), "--all", "--no-intervals"]) == 0
    notes = capsys.readouterr().err
    assert notes.count("No unit is stated") == 1 and "Note: No unit is stated" in notes
    assert "Note: B: Terms that need a missing reading" in notes


def test_a_frequency_on_the_command_line_may_have_a_unit(tmp_path, capsys):
    offsets = np.random.default_rng(0).normal(size=50)
    np.savetxt(path := tmp_path / "beat.csv", offsets, header="offset (Hz)", comments="")
    command = ["stability", str(path), "--tau0", "1", "--taus", "1", "--json", "--nominal"]
    for nominal in ("1e7", "10MHz", "10000 kHz"):
        assert run([*command, nominal]) == 0
        found = json.loads(capsys.readouterr().out)["deviation"]
        np.testing.assert_allclose(found, np.sqrt(np.mean(np.diff(offsets) ** 2) / 2) / 1e7, rtol=1e-6)
    for wrong in ("10mHz", "-5", "MHz", "inf"):
        assert run([*command, wrong]) == 2 and "above zero" in capsys.readouterr().err


def test_a_value_far_over_its_limit_has_its_own_unit():
    ramp = ce.Record(CLOCK.t, 2e-4 * CLOCK.t)
    verdict = ce.stability(ramp, "mtie", [1], mask={1: "5ns", 10: "5ns"}).verdict
    assert "2 ms against a limit of 5 ns" in str(verdict)
