"""What a benchmark returns, and how it times a call.

A benchmark is a module in `benchmarks/suites/` whose docstring gives a title line and then the method,
and whose `run(data)` yields `Figure`s. `data` is the folder of real data, or None. A module that cannot
run without that folder sets `NEEDS_DATA = True`.
"""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Figure:
    """One measurement, with the target it is held to, if any, and whether it met it."""

    what: str
    measured: str
    target: str = ""
    met: bool | None = None


def best_time(call: Callable[[], object], repeats: int = 3, warm: bool = True) -> float:
    """The shortest of several calls in seconds, after one untimed call if `warm`."""
    if warm:
        call()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_megabytes(program: str) -> float:
    """The peak resident memory of a fresh Python process that runs `program` (Linux only)."""
    report = "\nprint(next(s.split()[1] for s in open('/proc/self/status') if s.startswith('VmHWM')))"
    done = subprocess.run(
        [sys.executable, "-c", program + report],
        capture_output=True,
        text=True,
        check=True,
        cwd=Path(__file__).parent.parent,
    )
    return int(done.stdout.split()[-1]) * 1024 / 1e6
