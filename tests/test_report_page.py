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
