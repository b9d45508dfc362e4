"""Seeded files that invite a misreading. A trial is "right" or "wrong"; or "refused" or "warned", with the cause named."""

import io
import re
import warnings
from datetime import timedelta

import numpy as np

import clockest as ce
from benchmarks.file_forms import FORMS, START, Clock


def attempt(reader, *texts: str, **options):
    """What `reader` makes of the files, or its error; and its warnings."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            found = reader([io.StringIO(text) for text in texts], **options)
        except ce.ClockestError as error:
            found = error
    return found, [str(warning.message) for warning in caught]


def _verdict(found, warned: list[str], is_right, cause: str) -> str:
    if isinstance(found, ce.ClockestError):
        return "refused" if re.search(cause, str(found)) else "wrong"
    if is_right(found):
        return "right"
    return "warned" if re.search(cause, " ".join(warned)) else "wrong"


def _same(a, b, size: float) -> bool:
    return len(a) == len(b) and bool(np.abs(np.subtract(a, b)).max() < 1e-6 * size)


def _table(t, x, heading: str = "t_s,phase_s") -> str:
    return heading + "\n" + "".join(f"{a},{b}\n" for a, b in zip(t, x, strict=True))


def _drifting(rng, period: float, turns: float):
    """A clock that passes through so many periods, with noise of up to a two-hundredth of one."""
    count = rng.integers(100, 400)
    t = np.sort(rng.choice(count + count // 20, count, replace=False))
    noise = rng.normal(0, period * 10 ** rng.uniform(-5, -2.3), count)
    return t, period * (rng.uniform() + rng.choice([-1, 1]) * turns * t / t[-1]) + noise


def wrapped_readings(seed: int) -> str:
    rng = np.random.default_rng(seed)
    period = rng.choice([1.0, 1e-3, 1e-6, 2e-7, 1e-7, 1e-8, 1 / 10.23e6, 1 / 2.048e6])
    t, x = _drifting(rng, period, rng.uniform(1.1, 12))
    low = rng.choice([0, -period / 2])
    read = (x - low) % period + low
    if seed % 4 == 0:  # the counter's own noise, which may carry a reading outside the window
        own = rng.normal(0, period * 2e-3, len(x))
        x, read = x + own, read + own
    found, warned = attempt(ce.read, _table(t, read))
    return _verdict(found, warned, lambda r: _same(r.x - r.x[0], x - x[0], period), "wrap")


def real_step(seed: int) -> str:
    """Half of the steps are exactly a round period. The readings must stay as they are."""
    rng = np.random.default_rng(seed)
    period = rng.choice([1.0, 1e-6, 1e-7, 1e-8])
    t, x = _drifting(rng, period, rng.choice([0, rng.uniform(0, 2)]))
    x[rng.integers(5, len(x) - 5) :] += period * rng.choice([-1, 1]) * rng.choice([1, rng.uniform(0.3, 3)])
    found, warned = attempt(ce.read, _table(t, x))
    return _verdict(found, [], lambda r: _same(r.x, x, period), "^$")


def wrapped_times(seed: int) -> str:
    rng = np.random.default_rng(seed)
    cycle, step, heading, size = [
        (86_400, 10, "time", 1), (86_400, 600, "sod", 1), (604_800, 30, "t_s", 1), (604_800_000, 1000, "iTOW", 1e-3),
        (2**32, 1000, "millis", 1e-3), (2**32, 10**6, "time_us", 1e-6),
    ][rng.integers(6)]  # fmt: skip
    t = cycle - step * rng.integers(2, 50) + step * np.sort(rng.choice(220, 200, replace=False))
    x, cut = rng.normal(size=len(t)), rng.choice([0, np.searchsorted(t, cycle), rng.integers(2, 198)])
    parts = [_table(t[k] % cycle, x[k], f"{heading},x") for k in (slice(cut), slice(cut, None)) if len(t[k])]
    found, warned = attempt(ce.read, *parts)
    return _verdict(
        found, warned, lambda r: _same(np.diff(r.t), np.diff(t) * size, 1) and _same(r.x, x, 1), "wrap"
    )


_MIXED = [
    ("", "Mar 04 10:00:00 host ptp4l[3{who}]: [{t:.3f}] master offset {x} s2 freq +1 path delay 700"),
    ("", "Mar 04 10:00:00 host{who} ptp4l[31]: [{t:.3f}] master offset {x} s2 freq +1 path delay 700"),
    ("", "ptp4l[{t:.3f}]: [port {who}] master offset {x} s2 freq +1 path delay 700"),
    ("", "ptp4l[{t:.3f}]: master offset {x} s2 freq +1 path delay 700"),
    ("", "phc2sys[{t:.3f}]: eth{who} sys offset {x} s2 freq +1 delay 700"),
    ("", "ts2phc[{t:.3f}]: /dev/ptp{who} offset {x} s2 freq +1"),
    ("", "{date} SRC{who} 1 N 1 1.000000e-07 {s:.6e} 1.000e-06"),
    ("t_s,source,offset_ns\n", "{t},GPS{who},{x}"),
    ("t_s,ch,offset_ns\n", "{t},{who},{x}"),
    ("t_s,which,offset_ns\n", "{t},unit{who},{x}"),
    ("", "{t} unit{who} {s}"),
]


def interleaved_clocks(seed: int) -> str:
    rng = np.random.default_rng(seed)
    (head, row), clocks = _MIXED[seed % len(_MIXED)], rng.integers(2, 4)
    who = (np.arange(120) % clocks)[rng.random(120) > rng.choice([0, 0.1])]
    x = (9000 * who + rng.normal(0, 30, len(who))).round().astype(int)
    rows = [
        row.format(who=k, t=100 + n / 2, x=ns, s=ns * 1e-9, date=START + timedelta(seconds=n))
        for n, (k, ns) in enumerate(zip(who, x, strict=True))
    ]

    def is_right(group) -> bool:
        records = sorted(group.values(), key=lambda record: record.x.mean())
        return len(records) == clocks and all(
            _same(r.x * 1e9, x[who == k], 1e3) for k, r in enumerate(records)
        )

    return _verdict(*attempt(ce.read_ensemble, head + "\n".join(rows) + "\n"), is_right, "several clocks")


_FLAGS = [
    ("flag", "1", "0"), ("flag", "2", "0"), ("valid", "True", "False"), ("is_valid", "1", "0"), ("OK", "yes", "no"),
    ("outlier", "0", "1"), ("Invalid", "false", "true"), ("status", "ok", "INVALID"), ("flag", "0", "1"),
]  # fmt: skip


def flagged_rows(seed: int) -> str:
    rng = np.random.default_rng(seed)
    (name, good, bad), count = _FLAGS[seed % len(_FLAGS)], rng.integers(30, 600)
    marked = np.isin(np.arange(count), rng.choice(count, rng.integers(1, count // 3), replace=False))
    x, gap = np.where(marked, 1e3, 1) * rng.normal(size=count), rng.choice([",", "\t", " ", ";"])
    rows = [f"{k}{gap}{x[k]}{gap}{bad if marked[k] else good}\n" for k in range(count)]
    found, warned = attempt(ce.read, gap.join(["t_s", "offset_s", name]) + "\n" + "".join(rows))
    counts = {"flagged": marked.sum()}
    return _verdict(
        found, warned, lambda r: _same(r.x, x[~marked], 1) and r.source.counts == counts, "flags some"
    )


_ONE_LINE_A_ROW = [
    name
    for name, form in FORMS.items()
    if isinstance(form.write(Clock.invented(0)), str)
    and not re.search("Circular|web service|RINEX|SP3|CGGTTS|CR|newest|titles|long|wide", name)
]


def damaged_first_row(seed: int) -> str:
    """Words get into the first row. Every row must still be a reading, be counted, or be named."""
    rng = np.random.default_rng(seed)
    form, clock = FORMS[_ONE_LINE_A_ROW[seed % len(_ONE_LINE_A_ROW)]], Clock.invented(seed)
    rows = form.write(clock).split("\n")
    at = len(form.write(Clock(clock.days[:1], clock.ns[:1])).split("\n")) - 2
    numbers = list(re.finditer(r"(?<![^\s,;\"])[-−+]?\d[-+\d.:/eED]*(?![^\s,;\"])", rows[at]))
    # Not a clock's name or site, nor half of a number with a decimal comma: words after those may be a remark.
    whole = [n for n in numbers if n[0].count(".") < 2 and n[0] != "1"] if "." in rows[at] else numbers[:1]
    number = rng.choice(whole[: 1 if form.format == "tempo" else None] or numbers)
    scrap = rng.choice(["about {}", "{} approx", "{}?", "ERROR", "{}x", "~{}"]).format(number[0])
    rows[at] = rows[at][: number.start()] + scrap + rows[at][number.end() :]
    found, warned = attempt(ce.read, "\n".join(rows), **form.options)

    def is_right(record) -> bool:
        return _same(record.x * 1e9, clock.ns, 1e3)

    told = warned if isinstance(found, ce.ClockestError) else [*warned, *found.notes]
    return _verdict(found, told, is_right, rf"[Ll]ine {at + 1}\b")


TRIALS = {
    "Readings that wrap": wrapped_readings,
    "Real steps": real_step,
    "Time stamps that wrap": wrapped_times,
    "Interleaved clocks": interleaved_clocks,
    "Flagged rows": flagged_rows,
    "A damaged first row": damaged_first_row,
}
