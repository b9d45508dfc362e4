"""Executed copies of the notebooks, kept under _build/executed.

The tests always run a notebook, and leave its copy here. The site takes a copy only if the notebook and
the code that it runs are unchanged since, so building it after the tests runs nothing twice.
"""

import hashlib
import json
import os
from functools import cache
from pathlib import Path
from typing import Any

from tools.cells import EXPORTS, execute

ROOT = Path(__file__).resolve().parent.parent
NOTEBOOKS, COPIES = ROOT / "nbs", ROOT / "_build" / "executed"
_CODE = ("clockest/**/*.py", "benchmarks/*.py", "tools/cells.py", "tools/executed.py", "constraints.txt")


def names() -> list[str]:
    """Every notebook, by its path under nbs/ without the suffix."""
    paths = (path for path in NOTEBOOKS.rglob("*.ipynb") if ".ipynb_checkpoints" not in path.parts)
    return sorted(path.relative_to(NOTEBOOKS).with_suffix("").as_posix() for path in paths)


def _digest(*paths: Path) -> str:
    return hashlib.sha256(b"\0".join(path.read_bytes() for path in paths)).hexdigest()


@cache
def _code_digest() -> str:
    return _digest(*sorted(path for pattern in _CODE for path in ROOT.glob(pattern)))


def _copy_of(notebook: Path) -> Path:
    return COPIES / notebook.relative_to(NOTEBOOKS).with_suffix(".json")


def _plain(cell: Any) -> dict[str, Any]:
    return {
        "cell_type": cell.cell_type,
        "source": cell.source,
        "outputs": list(cell.get("outputs", [])),
        "exported": bool(cell.directives_.keys() & EXPORTS),
        "hidden": bool(cell.directives_.keys() & {"hide", "default_exp"}),
    }


def run(notebook: Path) -> None:
    """Run a notebook, raising its first error, and keep the executed copy."""
    copy = _copy_of(notebook.resolve())
    copy.unlink(missing_ok=True)
    stamp = {"notebook": _digest(notebook), "code": _code_digest()}
    text = json.dumps(stamp | {"cells": [_plain(cell) for cell in execute(notebook)]})
    copy.parent.mkdir(parents=True, exist_ok=True)
    partial = copy.with_suffix(f".{os.getpid()}")
    partial.write_text(text)
    partial.replace(copy)


def is_current(notebook: Path, any_code: bool = False) -> bool:
    """Whether there is a copy of this very notebook, run with today's code unless `any_code` will do."""
    if not _copy_of(notebook).exists():
        return False
    stamp = json.loads(_copy_of(notebook).read_text())
    return stamp["notebook"] == _digest(notebook) and (any_code or stamp["code"] == _code_digest())


def cells(notebook: Path) -> list[dict[str, Any]]:
    """The cells of a notebook's executed copy."""
    return list(json.loads(_copy_of(notebook).read_text())["cells"])
