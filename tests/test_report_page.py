"""The report in Chromium with no network, and what a failed run leaves."""

import numpy as np
import pytest

import clockest as ce
from tools.browser import broken_links, visit


@pytest.mark.parametrize("name", ["maser", "gnss"])
def test_the_page_shows_everything(name, browser, tmp_path):
    clock = ce.example(name)
    if name == "gnss":
        clock = clock.select("S01", "S02", "S03").between(end=2 * 86400)
    ce.write_report(clock, tmp_path / "report.html", origins=3)
    seen = visit(browser, tmp_path / "report.html")
    assert not seen.problems and not broken_links([tmp_path / "report.html"])
    assert seen.figures >= 3 and "Conclusions" in seen.text


def test_a_failed_run_leaves_the_previous_report_whole(tmp_path):
    (path := tmp_path / "report.html").write_text("yesterday's")
    with pytest.raises(ce.ClockestError, match="constant"):
        ce.write_report(ce.Record(np.arange(50), np.ones(50)), path)
    assert path.read_text() == "yesterday's" and list(tmp_path.iterdir()) == [path]


HOURS = np.arange(150) * 3600.0


def white(seed, t=HOURS):
    return ce.WhiteFM(1e-22).simulate(t, rng=seed)


def test_a_failed_section_gives_its_reason_and_the_rest_are_made(tmp_path):
    with pytest.warns(ce.ClockestWarning, match='no "Backtest"'):
        said = ce.write_report(ce.Ensemble({"A": white(0).take(slice(12))}), tmp_path / "report.html")
    assert [heading for heading, words in said.items() if "could not be worked out" in words] == ["Backtest"]
    assert "Clock report: A<" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_clocks_that_fail_or_stop_are_named_and_the_rest_finish(browser, tmp_path):
    clocks = {"A": white(1), "<i>B$": white(2), "old": white(3).take(slice(40))}
    clocks |= {f"dead {k}": ce.Record(HOURS, np.zeros(150)) for k in range(4)}
    said = ce.write_report(ce.Ensemble(clocks), tmp_path / "report.html", origins=2)
    assert "Those of old stop" in said["Data and events"] and "old" not in said["Prediction"]
    assert all(
        "no result for dead 0, dead 1" in said[heading] for heading in ("Prediction", "Drift", "Backtest")
    )
    seen = visit(browser, tmp_path / "report.html")
    assert not seen.problems and "dead 3 has no result" in seen.text and "<i>B$" in seen.text
