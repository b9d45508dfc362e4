"""Every Python block and `clockest` command in the README, the first pages and the tutorials' prose is run.

The tutorials' code cells run as notebooks.
"""

import json
import re
import shlex
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
import typer
from markdown_it import MarkdownIt

from clockest.cli.app import build_app, run

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / name for name in ("README.md", "docs/index.md", "docs/commands.md")]
PAGES += sorted((ROOT / "nbs" / "tutorials").glob("*.ipynb"))


def prose(page):
    if page.suffix == ".md":
        return page.read_text()
    cells = json.loads(page.read_text())["cells"]
    return "\n\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")


def blocks(page):
    """Each block of code as (language, text), less Sphinx's directives."""
    tokens = MarkdownIt().parse(prose(page))
    return [(t.info, t.content) for t in tokens if t.type in ("fence", "code_block") and t.info[:1] != "{"]


def run_line(line, capsys):
    words = shlex.split(line, comments=True)
    if words[0] == "make":
        assert re.search(rf"^{words[1]}:", (ROOT / "Makefile").read_text(), re.MULTILINE), line
        return
    assert words[0] == "clockest", f"This test cannot run: {line}"
    arguments = words[1 : words.index(">")] if ">" in words else words[1:]
    capsys.readouterr()
    status, said = run(arguments), capsys.readouterr()
    assert status == 0, f"{line}\n{said.err}"
    files = [Path(b) for a, b in zip(words, words[1:], strict=False) if a in ("-o", "--plot", "--state")]
    assert all(file.stat().st_size for file in files) and (files or said.out), line


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for language, text in blocks(page):
        assert language in ("python", "sh"), f"This test cannot run a block of {language!r}"
        if language == "python":
            exec(compile(text, page.name, "exec"), namespace)
        else:
            for line in filter(str.strip, text.splitlines()):
                run_line(line, capsys)
    plt.close("all")


def test_the_options_named_in_passing_exist():
    commands = typer.main.get_command(build_app()).commands.values()
    known = {flag for command in commands for p in command.params for flag in p.opts + p.secondary_opts}
    named = {flag for page in PAGES for flag in re.findall(r"`(--[a-z0-9-]+)", prose(page))}
    assert named and named - {"--help"} <= known


@pytest.mark.parametrize("name", ["README.md", "CONTRIBUTING.md"])
def test_the_files_named_outside_the_site_exist(name):
    text = (ROOT / name).read_text()
    paths = re.findall(r"\]\((?!http)([^)#]+)", text)
    paths += re.findall(r"`((?:nbs|docs|tests|benchmarks|clockest)/[\w./-]*)`", text)
    assert paths and [path for path in paths if not (ROOT / path).exists()] == []
