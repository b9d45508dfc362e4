"""Imports point down the layers, and the heavy libraries load only when they are used."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "clockest"
METHODS = ("invariant", "kalman", "arima", "recursive")
MAY_IMPORT = {
    "base": set(),
    "noise": {"base"},
    "io": {"base"},
    **{method: {"base", "noise", "kalman"} for method in METHODS},
    "analysis": {"base", "noise", *METHODS},
    "steering": {"base", "noise", "io", "analysis"},
    "report": {"base", "noise", "io", "analysis", "steering", *METHODS},
    "cli": {"base", "noise", "io", "analysis", "steering", "report", *METHODS},
}


def imported(path):
    package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            module = (
                resolve_name("." * node.level + (node.module or ""), package) + "."
                if hasattr(node, "level")
                else ""
            )
            yield from (module + alias.name for alias in node.names)


def imported_layers(path):
    for name in imported(path):
        root, layer, *_ = (name + ".").split(".")
        if root == "clockest" and layer != "__version__":
            yield layer or "everything"


def test_every_subpackage_is_a_layer():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(MAY_IMPORT)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_point_down(layer):
    allowed = MAY_IMPORT[layer] | {layer}
    paths = list((PACKAGE / layer).rglob("*.py"))
    assert paths
    assert {
        (path.name, other) for path in paths for other in imported_layers(path) if other not in allowed
    } == set()


ANALYSIS = [
    "inputs",
    "workers",
    "parallel",
    "models",
    "events",
    "regression",
    "posterior",
    "fitting",
    "forecast",
    "holdover",
    "discipline",
    "stability",
    "ensemble",
    "tracking",
]


def test_the_folders_of_the_analysis_import_in_order():
    paths = [path for path in (PACKAGE / "analysis").rglob("*.py") if path.stem != "__init__"]
    for path in paths:
        own = path.relative_to(PACKAGE / "analysis").parts[0].removesuffix(".py")
        used = {name.split(".")[2] for name in imported(path) if name.startswith("clockest.analysis.")}
        assert used <= set(ANALYSIS[: ANALYSIS.index(own) + 1]), path


@pytest.mark.parametrize("program", ["import clockest", "from clockest.cli.app import run; run(['--help'])"])
def test_starting_loads_nothing_heavy(program):
    check = "; import sys; sys.exit(', '.join({'numba', 'pandas', 'matplotlib'} & set(sys.modules)) or None)"
    done = subprocess.run(
        [sys.executable, "-c", program + check], capture_output=True, text=True, cwd=PACKAGE.parent
    )
    assert done.returncode == 0, done.stderr
