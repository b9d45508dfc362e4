"""The pages that list the notebooks, in the reading order of docs/contents.toml."""

import json
import tomllib
from typing import Any

from tools import executed
from tools.executed import NOTEBOOKS, ROOT


def outline() -> dict[str, dict[str, Any]]:
    return tomllib.loads((ROOT / "docs" / "contents.toml").read_text())


def arrange(chapters: dict[str, dict[str, Any]], names: list[str]) -> dict[str, list[str]]:
    """Each chapter's notebooks: those it names, then the unnamed ones of which it claims the deepest folder."""
    order = {key: chapter.get("notebooks", "").split() for key, chapter in chapters.items()}
    placed = {key: [name for name in listed if name in names] for key, listed in order.items()}
    claims = {folder: key for key, chapter in chapters.items() for folder in chapter.get("folders", [])}
    named = {name for listed in order.values() for name in listed}
    for name in names:
        if name not in named:
            placed[claims[max(filter(name.startswith, claims), key=len)]].append(name)
    return placed


def _one_line(name: str) -> str:
    """The quoted line under a notebook's title."""
    head = "".join(json.loads((NOTEBOOKS / f"{name}.ipynb").read_text())["cells"][0]["source"])
    return " ".join(line[1:].strip() for line in head.splitlines() if line.startswith(">"))


def _page(chapter: dict[str, Any], entries: dict[str, str]) -> str:
    listed = "\n".join(f"{{doc}}`{target}`\n: {line or '…'}\n" for target, line in entries.items())
    tree = "\n".join(["```{toctree}", ":hidden:", "", *entries, "```"])
    return f"# {chapter['title']}\n\n{chapter['about']}\n\n{listed}\n{tree}\n"


def _look_up(chapter: dict[str, Any]) -> str:
    written = sorted({path.stem for path in (ROOT / "docs").glob("*.md")} - {"index", "figures"})
    first = [name for name in chapter["pages"].split() if name in written]
    tree = "\n".join(f"/{name}" for name in dict.fromkeys(first + written))
    return f"# {chapter['title']}\n\n{chapter['about']}\n\n```{{toctree}}\n:maxdepth: 1\n\n{tree}\n```\n"


def pages() -> dict[str, str]:
    chapters, made = outline(), {}
    for key, names in arrange(chapters, executed.names()).items():
        entries = {f"/nbs/{name}": _one_line(name) for name in names}
        entries |= {f"/chapters/{k}": c["about"] for k, c in chapters.items() if c.get("part") == key}
        chapter = chapters[key]
        made[f"chapters/{key}.md"] = _look_up(chapter) if "pages" in chapter else _page(chapter, entries)
    return made
