"""Look at a page of local files in Chromium, with no network, as its reader would."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

from playwright.sync_api import Browser, sync_playwright

WIDTHS = {"desktop": 1366, "phone": 390}

_TYPESET = "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready; }"
_SURVEY = r"""() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const drawn = (element) => element.getBoundingClientRect().width > 0;
  const undefinedMacros = all("mjx-container mjx-mtext[style*='color: red']");
  const figures = all("img, svg").filter((e) => e.getBoundingClientRect().width > 100);  // not icons
  const problems = [
    ...all(".math").filter((e) => !e.querySelector("mjx-container")).map((e) => `not typeset: ${e.textContent}`),
    ...[...all("mjx-merror"), ...undefinedMacros].map((e) => `bad mathematics: ${e.closest("mjx-container").textContent}`),
    ...all("img").filter((e) => !e.naturalWidth).map((e) => `no image: ${e.src.slice(0, 200)}`),
  ];
  const spill = document.documentElement.scrollWidth - document.documentElement.clientWidth;
  if (spill > 1) problems.push(`the page is ${spill} px wider than the window`);
  return {problems, figures: figures.length, formulas: all("mjx-container, math").filter(drawn).length};
}"""


@dataclass(frozen=True)
class Visit:
    """What a page showed, and everything that was wrong with it."""

    problems: list[str]
    figures: int
    formulas: int
    text: str


def find_chromium() -> str | None:
    return shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def chromium() -> Iterator[Browser]:
    """The system's Chromium, unable to resolve any host."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(),
            args=["--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server"],
        )
        yield browser
        browser.close()


def visit(browser: Browser, path: Path, width: int | None = None, screenshot: Path | None = None) -> Visit:
    """Open `path` in a window `width` pixels wide, or else at each of `WIDTHS` in turn, and count what all show.

    Asking for anything but a local file is a problem. `screenshot` gets the whole page, at the last width.
    """
    problems: list[str] = []
    widths, seen = [width] if width else list(WIDTHS.values()), []
    with browser.new_context(viewport={"width": widths[0], "height": 900}, offline=True) as context:
        context.route(lambda url: not url.startswith("file:"), lambda route: route.abort())
        page = context.new_page()
        page.on(
            "console", lambda said: problems.append(f"console: {said.text}") if said.type == "error" else None
        )
        page.on("pageerror", lambda error: problems.append(f"script: {error}"))
        page.on("requestfailed", lambda request: problems.append(f"not loaded: {request.url}"))
        page.goto(path.resolve().as_uri(), timeout=120_000)
        page.evaluate(_TYPESET)
        for one in widths:
            page.set_viewport_size({"width": one, "height": 900})
            seen.append(page.evaluate(_SURVEY))
            problems += [f"at {one} px, {problem}" for problem in seen[-1]["problems"]]
        text = page.inner_text("body")
        if screenshot:
            page.screenshot(path=screenshot, full_page=True)
    return Visit(problems, min(s["figures"] for s in seen), min(s["formulas"] for s in seen), text)


class _Markup(HTMLParser):
    """A page's anchors, the links that a reader may follow, and what the page loads by itself."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors, self.links, self.loads = {""}, set[str](), set[str]()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = dict(attrs)
        self.anchors.add(given.get("id") or "")
        if address := given.get("href") or given.get("src"):
            (self.links if tag == "a" else self.loads).add(address)


def broken_links(pages: list[Path]) -> list[str]:
    """Links to files or anchors that are not there, and loads from a network. Links to the web are not followed."""
    markup, broken = cache(_Markup), []
    for page in map(Path.resolve, pages):
        for address in sorted(markup(page).links | markup(page).loads):
            parts = urlsplit(address)
            if parts.scheme or parts.netloc:
                whole = parts.scheme == "data" or address not in markup(page).loads
            else:
                target = (page.parent / unquote(parts.path)).resolve() if parts.path else page
                anchor = unquote(parts.fragment)
                whole = target.is_file() and (not anchor or anchor in markup(target).anchors)
            if not whole:
                broken.append(f"{page}: {address}")
    return broken
