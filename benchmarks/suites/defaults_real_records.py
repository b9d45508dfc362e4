"""Records that people really take: real

The cold start is 12 hours of an oscillator on a time-stamping counter, fitted whole and with its first ten minutes cut.
The sawtooth is seven hours of a GNSS receiver's pulse, searched in stretches of 9000 readings that start 1000 apart.
The three free-running oscillators are forecast one span ahead, by their own fit and with that fit as `model=`. The
verdicts are compared on the latest 3000 readings of every real record: those of `fit`, `predict`, `trend`, `holdover`
and the report's sections.
"""

import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

import clockest as ce
from benchmarks.harness import Figure
from benchmarks.real_records import every_record, oscillators
from clockest.report.one_clock import clock_sections
from clockest.report.settings import Settings

NEEDS_DATA = True


def _cold_start(clock: ce.Record, drift: str | None) -> Figure:
    whole, cut = (ce.fit(each, drift=drift) for each in (clock, clock.between(clock.t[0] + 600)))
    apart = abs(whole.trend().value - cut.trend().value) / cut.trend().std
    ratio = ce.holdover(whole, "1us").time / ce.holdover(cut, "1us").time
    return Figure(
        f"Cold start{', with logarithmic ageing' if drift else ''}: drift beside the cut record's; holdover over it",
        f"{apart:.2f} standard errors; {ratio:.2f}",
        "1; within a factor 1.5",
        apart <= 1 and 1 / 1.5 <= ratio <= 1.5,
    )


def agrees_with_itself(clock: ce.Record) -> bool:
    """Whether every answer has the same verdicts on steering and drift, and names the same noises."""
    with warnings.catch_warnings(action="ignore", category=ce.ClockestWarning):
        fitted, forecast = ce.fit(clock), ce.predict(clock, 10 * clock.tau0)
        lower, upper = ce.trend(clock).interval(0.95)
        try:
            is_refused = not ce.holdover(clock, 1.0)
        except ce.ClockestError as error:
            is_refused = "steered" in str(error)
    sections = clock_sections(clock, forecast, Settings(10 * clock.tau0, 1.0, 0.95, 1, None, 1, None))
    noise, drift = (sections[heading]().conclusion for heading in ("Noise levels", "Drift"))
    steered = {fitted.steered, forecast.description.startswith("steered"), "seems steered" in noise}
    steered |= set() if clock.steered_by else {is_refused}  # a daemon's log gives its oscillator's holdover
    drifts = {
        fitted.drift is not None,
        lower > 0 or upper < 0,
        "with a drift" in forecast.description,
        "drifts by" in drift,
    }
    names = [level.name.rstrip(" 0123456789") for level in fitted.levels.values() if not level.at_zero]
    listed = forecast.noise.split(";")[0].split(", ")
    is_named = len(listed) == len(names) and all(name in noise and name in forecast.noise for name in names)
    return len(steered) == len(drifts) == 1 and is_named


def run(data: Path) -> Iterator[Figure]:
    with warnings.catch_warnings(action="ignore", category=ce.ClockestWarning):
        cold, pulses = (ce.read(data / "ticc" / f"{name}.ticcA.csv.gz") for name in ("novotel1", "baseline2"))
        yield from (_cold_start(cold, drift) for drift in (None, "log"))
        starts = range(0, len(pulses) - 9000, 1000)
        most = max(len(ce.find_events(pulses.take(slice(start, start + 9000)))) for start in starts)
        yield Figure("Sawtooth: the most events in 9000 readings", str(most), "at most 2", most <= 2)
        for name, clock in oscillators(data).items():
            fitted = ce.fit(clock)
            forecasts = ce.predict(clock, clock.span, model=fitted), fitted.predict(clock.span)
            ratio = np.divide(*(np.ptp(each.interval(), axis=0)[-1] for each in forecasts))
            yield Figure(
                f"{name}: interval with its fit as the model, over the fit's",
                f"{ratio:.2f}",
                "at least 0.33",
                ratio >= 1 / 3,
            )
    clocks = [clock.take(slice(-3000, None)) for clock in every_record(data).values()]
    agreed = sum(Parallel(n_jobs=-1)(delayed(agrees_with_itself)(clock) for clock in clocks))
    yield Figure(
        "Records whose verdicts are the same in every answer",
        f"{agreed} of {len(clocks)}",
        "all",
        agreed == len(clocks),
    )
