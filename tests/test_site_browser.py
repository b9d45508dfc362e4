"""The built site in Chromium, with no network, at desktop and phone widths.

`make test-site` builds it first, and skips nothing.
"""

import json
import re

import pytest

from tools import executed
from tools.browser import Tab, broken_links, visit
from tools.site import api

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
    tab, wrong = Tab(browser), {}
    for page in pages[share::SHARES]:
        figures, mathematics = expected(page)
        seen = tab.visit(page)
        if seen.problems or seen.figures < figures or seen.formulas < mathematics:
            wrong[str(page.relative_to(SITE))] = seen.problems or "a figure or a formula is not shown"
    tab.close()
    assert not wrong, json.dumps(wrong, indent=1, ensure_ascii=False)


def test_the_api_pages_show_every_public_name(pages):
    for module, things in api.public().items():
        shown = (SITE / "api" / f"{module}.html").read_text(encoding="utf-8")
        assert [name for name in things if f'id="{module}.{name}"' not in shown] == []


def test_search_works_offline(browser, pages):
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto((SITE / "search.html").as_uri() + "?q=holdover")
        found = page.wait_for_selector("ul.search a[href*='tutorials/holdover']")
        assert "microsecond" in found.inner_text()


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        ("<script>console.error('oh')</script>", "console: oh"),
        ("<script>missing()</script>", "script: missing"),
        ("<img src='absent.png'>", "no image"),
        ("<link rel='stylesheet' href='absent.css'>", "not loaded"),
        ("<span class='math'>x^2</span>", "not typeset"),
        ("<div style='width: 600px'>wide</div>", "at 390 px, the page is"),
        (r"<script src='{mathjax}'></script>\(\nosuchmacro x\)", "bad mathematics"),
        (r"<script src='{mathjax}'></script>\(x^1^2\)", "bad mathematics"),
    ],
)
def test_a_fault_is_seen(browser, pages, tmp_path, body, complaint):
    mathjax = (SITE / "_static" / "mathjax" / "tex-chtml.js").as_uri()
    (tmp_path / "page.html").write_text(f"<!doctype html><body>{body.format(mathjax=mathjax)}")
    assert complaint in "\n".join(visit(browser, tmp_path / "page.html").problems)


def test_a_broken_link_is_seen(tmp_path):
    (tmp_path / "other.html").write_text("<p id='here'>")
    good, bad = ["other.html#here", "#", "https://example.invalid/"], ["absent.html", "other.html#there"]
    page = tmp_path / "page.html"
    page.write_text(
        "".join(f"<a href='{a}'>" for a in good + bad) + "<img src='https://example.invalid/a.png'>"
    )
    assert {line.split(": ")[1] for line in broken_links([page])} == {*bad, "https://example.invalid/a.png"}
