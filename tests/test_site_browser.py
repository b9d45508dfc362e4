"""The built site in Chromium, with no network. `make test-site` builds it first, and skips nothing."""

import json
import re

import pytest

from tools import executed
from tools.browser import WIDTHS, broken_links, visit

SITE, SOURCE = executed.ROOT / "_build" / "site", executed.ROOT / "_build" / "source"
SHARES = 4  # so that the workers can divide the pages


@pytest.fixture(scope="module")
def pages(cannot_look):
    if not (SITE / "index.html").exists():
        cannot_look("The site has not been built: run `make docs`")
    return sorted(page for page in SITE.rglob("*.html") if "_static" not in page.parts)


def expected(page):
    """The figures that a page's notebook drew, and whether its prose or sympy wrote any mathematics."""
    notebook = SOURCE / page.relative_to(SITE).with_suffix(".ipynb")
    cells = json.loads(notebook.read_text())["cells"] if notebook.exists() else []
    shown = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    prose = re.sub(r"`[^`]*`", "", "".join(c["source"] for c in cells if c["cell_type"] == "markdown"))
    mathematics = "$$" in prose or any("text/latex" in data for data in shown)
    return sum("image/png" in data for data in shown), mathematics


def test_no_link_is_broken(pages):
    assert broken_links(pages) == []


@pytest.mark.parametrize("share", range(SHARES))
def test_pages_show_their_mathematics_and_figures(browser, pages, share):
    wrong = {}
    for page in pages[share::SHARES]:
        figures, mathematics = expected(page)
        for device, width in WIDTHS.items():
            seen = visit(browser, page, width)
            if seen.problems or seen.figures < figures or seen.formulas < mathematics:
                wrong[f"{page.relative_to(SITE)} on a {device}"] = seen.problems or "something is not shown"
    assert not wrong, json.dumps(wrong, indent=1, ensure_ascii=False)
