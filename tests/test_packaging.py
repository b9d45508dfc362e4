"""The package as installed, from a wheel and from git, away from the checkout and without nbdev."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
MAIN_JOB = """
import sys
sys.modules.update(nbdev=None, fastcore=None, execnb=None, sympy=None)
import clockest
from clockest.cli.app import run
assert clockest.__file__.startswith(sys.argv[1]), clockest.__file__
sys.exit(run(["predict", "--example", "utc", "--horizon", "50d", "--plot", "utc.png"]))
"""


def call(*command, **options):
    done = subprocess.run([str(part) for part in command], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The package installed by each route, from a repository that holds a copy of the working files."""
    folder = tmp_path_factory.mktemp("packaging")
    source, pip = folder / "source", [sys.executable, "-m", "pip", "--quiet"]
    shutil.copytree(ROOT / "clockest", source / "clockest", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Copy"]):
        call(*git, *command)
    call(*pip, "install", "--no-deps", "--no-compile", "--target", folder / "git", f"git+{source.as_uri()}")
    call(*pip, "wheel", "--no-deps", "--wheel-dir", folder, source)
    call(
        *pip, "install", "--no-deps", "--no-compile", "--target", folder / "wheel", next(folder.glob("*.whl"))
    )
    return folder


def test_both_routes_install_the_same_files(installed):
    wheel, git = (
        {
            path.relative_to(installed / route): path.read_bytes()
            for path in (installed / route).glob("clockest/**/*.py")
        }
        for route in ("wheel", "git")
    )
    assert wheel == git and len(wheel) == len(list(ROOT.glob("clockest/**/*.py")))
    assert (installed / "wheel" / "bin" / "clockest").exists()
    assert all((installed / "wheel" / "clockest" / name).exists() for name in ("py.typed", "__init__.pyi"))


def test_the_main_job_runs_with_nowhere_to_keep_a_cache(installed, tmp_path):
    """As in a read-only install with no home. Permissions do not stop root, but a file in a folder's place does."""
    package, home = installed / "wheel", tmp_path / "home"
    for blocked in (home, *(init.with_name("__pycache__") for init in package.rglob("__init__.py"))):
        blocked.touch()
    elsewhere = ("NUMBA_CACHE_DIR", "MPLCONFIGDIR", "XDG_CACHE_HOME", "XDG_CONFIG_HOME")
    environment = {key: value for key, value in os.environ.items() if key not in elsewhere}
    environment |= {"PYTHONPATH": str(package), "HOME": str(home)}
    printed = call(sys.executable, "-c", MAIN_JOB, package, cwd=tmp_path, env=environment)
    assert "95% interval" in printed and (tmp_path / "utc.png").stat().st_size > 10_000
    assert not [*installed.rglob("*.nbi"), *tmp_path.rglob("*.nbi")]
