"""Build the site: run the notebooks, stage the pages in _build/source, and render them into _build/site."""

import argparse
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

from joblib import Parallel, delayed
from rich.progress import track

from tools import executed
from tools.executed import NOTEBOOKS, ROOT
from tools.site import api, commands, contents, notebooks

DOCS, BUILD = ROOT / "docs", ROOT / "_build"
SOURCE, SITE, DOCTREES = BUILD / "source", BUILD / "site", BUILD / "doctrees"
WORKERS = 2


def _run_notebooks(quick: bool) -> None:
    paths = [NOTEBOOKS / f"{name}.ipynb" for name in executed.names()]
    stale = [path for path in paths if not executed.is_current(path, any_code=quick)]
    print(f"Running {len(stale)} of {len(paths)} notebooks; the rest have run already.", flush=True)
    # joblib takes a worker that has imported much for one that leaks, and replaces it. No run is lost.
    warnings.filterwarnings("ignore", "A worker stopped while some jobs")
    runs = Parallel(WORKERS, batch_size=1, return_as="generator_unordered")
    finished = runs(delayed(executed.run)(path) for path in stale)
    for _ in track(finished, "", total=len(stale), disable=not stale):
        pass


def _written_pages() -> dict[str, bytes]:
    """docs/ is the site's root, so its links to the notebooks climb one folder less."""
    files = (path for path in DOCS.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {
        path.relative_to(DOCS).as_posix(): path.read_bytes().replace(b"](../nbs/", b"](nbs/")
        for path in files
    }


def _stage(pages: dict[str, bytes]) -> None:
    """Touch only what changed, so that Sphinx renders only that. A new set of pages changes every sidebar."""
    staged = {path.relative_to(SOURCE).as_posix() for path in SOURCE.rglob("*") if path.is_file()}
    if staged != pages.keys():
        for folder in (SOURCE, SITE, DOCTREES):
            shutil.rmtree(folder, ignore_errors=True)
    for name, content in pages.items():
        path: Path = SOURCE / name
        if not path.exists() or path.read_bytes() != content:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--quick", action="store_true", help="run only the notebooks that changed, even if the package did"
    )
    _run_notebooks(parser.parse_args().quick)
    made = notebooks.pages() | contents.pages() | api.pages() | commands.pages()
    _stage(_written_pages() | {name: text.encode() for name, text in made.items()})
    options = ["-q", "-W", "-j", str(WORKERS), "-d", str(DOCTREES)]
    if status := subprocess.run(
        [sys.executable, "-m", "sphinx", *options, SOURCE, SITE], cwd=ROOT
    ).returncode:
        # Sphinx does not warn again about a page that it has already read.
        shutil.rmtree(DOCTREES, ignore_errors=True)
    else:
        print(f"Open {(SITE / 'index.html').relative_to(ROOT)}")
    return status


if __name__ == "__main__":
    sys.exit(main())
