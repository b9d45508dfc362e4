"""Runs a benchmark's function with the package as it was at an earlier release. It needs the git history."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from hashlib import sha1
from inspect import getmodule, getsource
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parent.parent
RELEASES = ("e470f1b", "3c60434")
_PROGRAM = """
import pickle, sys
function, arguments = pickle.load(sys.stdin.buffer)
open(sys.argv[1], "wb").write(pickle.dumps(function(*arguments)))
"""


def in_release(commit: str, function: Callable[..., Any], *arguments: Any) -> Any:
    """What `function` returns in that release. The answer is kept until the function's module changes."""
    folder = ROOT / "_build" / "releases" / commit
    if not (folder / "clockest").exists():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", commit, "clockest"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    question = pickle.dumps((function, arguments))
    source = getsource(getmodule(function) or function)
    kept = folder / f"{sha1(f'{function.__name__}{arguments}{source}'.encode()).hexdigest()}.pickle"
    if not kept.exists():
        paths = {"PYTHONPATH": os.pathsep.join([str(folder), str(ROOT)])}
        command = [sys.executable, "-P", "-c", _PROGRAM, kept]
        subprocess.run(command, input=question, env=os.environ | paths, check=True)
    return pickle.loads(kept.read_bytes())
