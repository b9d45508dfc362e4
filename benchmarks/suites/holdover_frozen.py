"""Holdover of a host that freezes its frequency

The word in a daemon's log is frozen at every epoch, and we count the epochs from which the limit is passed at the time
that `frozen=True` gives for 95%. On the real logs the oscillator's phase is the logged offsets with the corrections
taken out, unsmoothed, so it holds the readings' jitter too. The time is read from the same log, so each is also judged
on its second half with the time from its first. The simulated logs have 3000 readings and three seeds, and are judged
on their oscillator's true phase. The last rows follow the real logs with `track --limit`.
"""

import contextlib
import io
import json
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import clockest as ce
from benchmarks import loop_cases, servo_logs
from benchmarks.harness import Figure
from clockest.base.units import format_roughly, format_value
from clockest.cli.app import run as command

NEEDS_DATA = True
LOGS = {"ntpd": ("ntp/loopstats.gz", [1e-5, 1e-4]), "ptp4l": ("ptp/ptp4l_wifi.log.gz", [5e-3, 5e-2])}
BAR = "2 to 10%"


def real_log(name: str, log: ce.Record, limits: list[float]) -> Iterator[Figure]:
    free, half = ce.unsteer(log), len(log) // 2
    later = free.take(slice(half, None))
    whole, first = (ce.holdover(part, limits, frozen=True).time for part in (log, log.take(slice(half))))
    for limit, time, early in zip(limits, whole, first, strict=True):
        what = f"Real {name} log, {format_value(limit)}: epochs that pass it"
        share = loop_cases.share_passed(free, free.extras["frequency"], limit, time)
        yield Figure(what, f"{share:.1%} in {format_roughly(time, 2)}", BAR, 0.02 <= share <= 0.1)
        share = loop_cases.share_passed(later, later.extras["frequency"], limit, early)
        yield Figure(f"{what} in the second half, by the first", f"{share:.1%} in {format_roughly(early, 2)}")


def simulated_logs(servo: str) -> Figure:
    limit, shares = 10 * servo_logs.SERVOS[servo][2], []
    for seed in range(3):
        log, truth, words = loop_cases.simulated_host(servo, seed, 3000)
        shares.append(loop_cases.share_passed(truth, words, limit, ce.holdover(log, limit, frozen=True).time))
    what = f"Simulated {servo}, {format_value(limit)}: epochs that pass it"
    return Figure(
        what, f"{min(shares):.1%} to {max(shares):.1%}", BAR, min(shares) >= 0.02 and max(shares) <= 0.1
    )


def tracked(name: str, path: Path, limit: str) -> Figure:
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()):
        command(["track", str(path), "--limit", limit, "--json"])
    times = np.array(
        [time for line in out.getvalue().splitlines() if (time := json.loads(line)["holdover"]) is not None]
    )
    fall = np.max(np.maximum.accumulate(times) / times)
    measured = f"{fall:.2f} times; it ends at {format_roughly(times[-1], 2)}"
    return Figure(f"Tracking the real {name} log to {limit}: largest fall of the holdover time", measured)


def run(data: Path) -> Iterator[Figure]:
    with warnings.catch_warnings(action="ignore", category=ce.ClockestWarning):
        for name, (path, limits) in LOGS.items():
            yield from real_log(name, ce.read(data / path), limits)
        yield from map(simulated_logs, servo_logs.SERVOS)
    yield tracked("chrony", data / "ntp/chrony_tracking.txt", "1us")
    yield tracked("ptp4l", data / LOGS["ptp4l"][0], "5ms")
