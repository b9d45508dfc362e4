"""One invented clock, written in every form that clockest reads. The writers follow each format's own layout."""

import bz2
import gzip
import io
import json
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

import numpy as np

FIRST_MJD = 60000
START = datetime(2023, 2, 25)


@dataclass(frozen=True)
class Clock:
    """Whole days from `FIRST_MJD`, and offsets in ns to one decimal, which every format can hold."""

    days: list[int]
    ns: list[float]

    @classmethod
    def invented(cls, seed: int, count: int = 12) -> "Clock":
        rng = np.random.default_rng(seed)
        days = np.append(0, np.sort(rng.choice(np.arange(1, 2 * count), count - 1, replace=False)))
        return cls(days.tolist(), (rng.integers(1, 9000, count) * rng.choice([-1, 1], count) / 10).tolist())

    def rows(self) -> list[tuple[int, datetime, float]]:
        """The MJD, the date and the offset of each reading."""
        return [(FIRST_MJD + d, START + timedelta(d), x) for d, x in zip(self.days, self.ns, strict=True)]


@dataclass(frozen=True)
class Form:
    """How to write a clock, the format that it should be taken for, and the options that reading it needs."""

    write: Callable[[Clock], str | bytes]
    format: str = "table"
    options: dict[str, Any] = field(default_factory=dict)
    shift: float = 0.0  # seconds by which the format dates a reading later

    def data(self, clock: Clock) -> bytes:
        written = self.write(clock)
        return written.encode() if isinstance(written, str) else written


def lines(head: str, row: Callable[[int, datetime, float], str], foot: str = "") -> Callable[[Clock], str]:
    return lambda clock: head + "".join(row(*each) + "\n" for each in clock.rows()) + foot


plain = lines("mjd,offset_ns\n", lambda mjd, _, x: f"{mjd},{x}")
micro = lines("MJD,Offset (µs)\n", lambda mjd, _, x: f"{mjd},{x / 1000:.4f}")


def dated(spelling: str, delimiter: str = ",") -> Callable[[Clock], str]:
    return lines(f"date{delimiter}offset_ns\n", lambda _, date, x: f"{date:{spelling}}{delimiter}{x}")


def unix(date: datetime) -> int:
    return int((date - datetime(1970, 1, 1)).total_seconds())


def unix_z(clock: Clock) -> bytes:
    import ncompress

    return ncompress.compress(plain(clock).encode())


def workbook(clock: Clock) -> bytes:
    import openpyxl

    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in [["Maser 2"], [], ["Date", "Offset (ns)"], *([date, x] for _, date, x in clock.rows())]:
        book.active.append(row)
    book.create_sheet("Notes").append(["Checked on Monday"])
    book.save(saved)
    return saved.getvalue()


def circular_t(clock: Clock) -> str:
    values = {mjd: x for mjd, _, x in clock.rows()}
    text = ""
    for first in range(FIRST_MJD, max(values) + 1, 6):
        dates = range(first, first + 7)
        cells = "".join(f"{values.get(mjd, '' if mjd == first else '-'):>9}" for mjd in dates)
        text += (
            f"Date 2023    0h UTC\n{'       MJD':25}{''.join(f'{d:9}' for d in dates)}     uA    uB    u\n"
        )
        text += (
            f"Laboratory k{'[UTC-UTC(k)]/ns':>50}\n\n{'HILL (Hill City)':25}{cells}    0.3    NC     - (1)\n"
        )
        text += f"{'PORT (Port Town)':25}{'      1.0' * 7}    0.4   2.0   2.1\n\n"
    return text


def circular_t_section_4(clock: Clock) -> str:
    head = "4 - Relations of UTC with predictions of UTC broadcast by GNSS.\n  sigma_GAL = 5 ns\n\n"
    head += f"DATE 0h UTC   MJD          UTC-bUTC_GNSS /ns\n{'GPS':>26}{'GAL':>9}\n"
    return lines(head, lambda mjd, date, x: f"{date:%Y-%m-%d}  {mjd}{'-':>9}{x:9}")(clock)


def bipm_json(clock: Clock) -> str:
    days, _, values = zip(*clock.rows(), strict=True)
    series = {"unc": ["2.0"] * len(days), "name": "UTC-UTC(HILL)", "x": days, "y": values}
    return json.dumps({"errorcode": 0, "data": [series], "success": True}, indent="\t") + "\n"


def rinex(version: float) -> Callable[[Clock], str]:
    wide = version > 3.03
    header = [(f"{version:4.2f}{'':17}C" if wide else f"{version:9.2f}{'':11}C", "RINEX VERSION / TYPE")]
    header += [("BASE 00000M000", "ANALYSIS CLK REF"), ("", "END OF HEADER")]

    def row(_: int, date: datetime, x: float) -> str:
        epoch = f"{date:%Y %m %d %H %M}  0.000000"
        return (
            f"AR {'HILL00XYZ' if wide else 'HILL'} {epoch}  3   {1e-6:19.12E} {1e-11:19.12E}\n{1e-13:19.12E}\n"
            f"AS {'E07':{9 if wide else 4}} {epoch}  1   {x * 1e-9:19.12E}"
        )

    return lines("".join(f"{content:{65 if wide else 60}}{label}\n" for content, label in header), row)


def sp3(version: str) -> Callable[[Clock], str]:
    first, second = ("  7", "  8") if version == "a" else ("G07", "E08")
    position = f"{12345.678901:14.6f}{-2345.678901:14.6f}{23456.789012:14.6f}"

    def row(_: int, d: datetime, x: float) -> str:
        epoch = f"*  {d.year} {d.month:2} {d.day:2}  0  0  0.00000000"
        return f"{epoch}\nP{first}{position}{x / 1000:14.6f}\nP{second}{position}{999999.999999:14.6f}"

    opening = f"#{version}P2023  2 25  0  0  0.00000000 {{:7}} ORBIT IGS20 FIT  XYZ\n/* invented\n"
    return lambda clock: lines(opening.format(len(clock.days)), row, "EOF\n")(clock)


def cggtts(version: str) -> Callable[[Clock], str]:
    def summed(text: str) -> str:
        return f"{text}{sum(text.replace(chr(10), '').encode()) % 256:02X}"

    old = version == "01"
    head = summed(
        f"{'GGTTS GPS' if old else 'CGGTTS     GENERIC'} DATA FORMAT VERSION = {version}\nLAB = HILL\nCKSUM = "
    )
    names = "PRN CL MJD STTIME TRKL ELV AZTH REFSV SRSV REFGPS SRGPS DSG IOE CK"
    names = names if old else names.replace("PRN", "SAT").replace("GPS", "SYS").replace("CK", "FR HC FRC CK")

    def row(mjd: int, _: datetime, x: float) -> str:
        tracks = [
            f"{f'{prn:3}' if old else f'G{prn:02}'} FF {mjd} 000000  780 450 1800    +1000000    +10 "
            f"{round(10 * x) + error:+11}    +10    3 042 {'' if old else ' 0  0 L3P '}"
            for prn, error in enumerate([-5, 0, 5, 4000], 1)
        ]
        return "\n".join(map(summed, tracks))

    return lines(f"{head}\n\n{names}\n             hhmmss  s\n", row)


def linuxptp(message: str) -> Callable[[Clock], str]:
    """These programs print whole numbers, so the offsets are picoseconds."""
    return lines("", lambda _, d, x: f"{unix(d)}.000 " + message.format(unix(d) % 10**7, round(x * 1000)))


def heather(_: int, date: datetime, x: float) -> str:
    return (
        f"#\n#  00:00:00 UTC   {date:%d %b %Y} - interval 1 seconds\n#\n"
        "# tow\t\t\tpps(sec) \tosc(ppb)\tdac(V)  \ttemp(C)\t\tsats\n"
        f"00:00:00  {date.isoweekday() % 7 * 86400 + 18:6}\t{x * 1e-9:g}\t0.001592\t0.410003\t38.210440\t7 "
    )


TFEX = """\
# TFEXVER = 0.2
# COLUMNS = [
#   {timetag = true, label = 'MJD', scale = 'utc', unit = 'si:day', format = '5d'},
#   {timetag = true, label = 'SoD', scale = 'utc', unit = 'si:second', format = '5d'},
#   {label = 'delta_t', unit = 'si:nanosecond', format = '8.3f'},
# ]
"""
BANNER = "=" * 70 + "\n   Date (UTC) Time     IP Address   St\n" + "=" * 70 + "\n"
FORMS = {
    "plain": Form(plain),
    "semicolons, decimal commas": Form(lambda c: plain(c).replace(",", ";").replace(".", ",")),
    "tabs, decimal commas": Form(lambda c: plain(c).replace(",", "\t").replace(".", ",")),
    "aligned, commented header": Form(lines("# MJD  offset (ns)\n", lambda mjd, _, x: f"  {mjd}  {x:9}")),
    "no header": Form(lines("", lambda mjd, _, x: f"{mjd} {x * 1e-9:.4e}")),
    "quoted, upper case": Form(lines('"MJD","OFFSET_NS"\n', lambda mjd, _, x: f'"{mjd}","{x}"')),
    "titles and notes": Form(
        lambda c: "Maser 2, room 14\n,\n" + plain(c).replace("\n6", "\n\n6") + "Checked 3 times\n"
    ),
    "Fortran exponents": Form(
        lines("mjd offset_s\n", lambda mjd, _, x: f"{mjd} {x * 1e-9:.4E}".replace("E", "D"))
    ),
    "Unicode minus": Form(lambda c: plain(c).replace("-", "−")),
    "newest first": Form(lambda c: plain(Clock(c.days[::-1], c.ns[::-1]))),
    "CR": Form(lambda c: plain(c).replace("\n", "\r")),
    "CRLF, no last newline": Form(lambda c: plain(c).strip().replace("\n", "\r\n")),
    "UTF-8 with a mark": Form(lambda c: micro(c).encode("utf-8-sig")),
    "UTF-16": Form(lambda c: micro(c).encode("utf-16")),
    "Windows-1252": Form(lambda c: micro(c).encode("cp1252")),
    "ISO dates": Form(dated("%Y-%m-%d")),
    "ISO with a zone": Form(dated("%Y-%m-%dT02:00:00+02:00")),
    "date and time between spaces": Form(dated("%Y-%m-%d %H:%M:%S", " ")),
    "day first": Form(dated("%d/%m/%Y")),
    "month first": Form(dated("%m/%d/%Y 12:00 AM")),
    "month names": Form(dated("%d-%b-%Y", ";")),
    "packed dates": Form(dated("%Y%m%d")),
    "calendar columns": Form(
        lines("year,month,day,x_ns\n", lambda _, d, x: f"{d.year},{d.month},{d.day},{x}")
    ),
    "JD": Form(lines("jd,offset_ns\n", lambda mjd, _, x: f"{mjd + 2400000.5},{x}")),
    "Unix time": Form(lines("time,offset_ns\n", lambda _, date, x: f"{unix(date)},{x}")),
    "long": Form(
        lines("mjd,clock,x_ns\n", lambda mjd, _, x: f"{mjd},A,{x}\n{mjd},B,1"), options={"clock": "A"}
    ),
    "wide": Form(lines("mjd,167_ns,137_ns\n", lambda mjd, _, x: f"{mjd},,{x}"), options={"clock": "137"}),
    "gzip": Form(lambda c: gzip.compress(plain(c).encode(), mtime=0)),
    "bzip2": Form(lambda c: bz2.compress(plain(c).encode())),
    "Unix .Z": Form(unix_z),
    "xlsx": Form(workbook, "xlsx table"),
    "Circular T": Form(circular_t, "circular-t", {"clock": "HILL"}),
    "Circular T, section 4": Form(circular_t_section_4, "circular-t", {"clock": "GAL"}),
    "BIPM web service": Form(bipm_json, "bipm-json"),
    "BIPM laboratory": Form(
        lines("MJD  [UTC-UTC(HILL)]/ns  uA/ns\n", lambda mjd, _, x: f"{mjd} {x:9}  0.3"), "bipm"
    ),
    **{f"RINEX clock {v:.2f}": Form(rinex(v), "rinex-clock", {"clock": "E07"}) for v in (2, 3, 3.04)},
    **{f"SP3-{v}": Form(sp3(v), "sp3", {"clock": "G07"}) for v in "acd"},
    **{f"CGGTTS {v}": Form(cggtts(v), "cggtts", shift=390) for v in ("01", "2E")},
    "tempo2": Form(
        lines("# UTC(DISH) UTC(GPS)\n", lambda mjd, _, x: f"{mjd:.5f} {x * 1e-9:.12f} a remark"), "tempo2"
    ),
    "tempo": Form(
        lines(
            "   MJD  EECO-REF  NIST-REF NS\n=====\n",
            lambda mjd, _, x: f"{mjd:9.2f}{0.5:12.3f}{0.5 + x / 1e3:12.4f} 1",
        ),
        "tempo",
    ),
    "tempo time scale": Form(
        lines(" MJD  UTC-UTC(HILL)(ns)\n ---  -----\n", lambda mjd, _, x: f"{mjd:10.1f}{x:13.1f}"), "tempo"
    ),
    "Stable32": Form(
        lines("Stable32 phase data\n", lambda mjd, _, x: f"{mjd:.6f} {x * 1e-9:.15e}"), "stable32"
    ),
    "loopstats": Form(
        lines("", lambda mjd, _, x: f"{mjd} 0.000 {x * 1e-9:.10f} 1.500 0.000003000 0.002000 4"),
        "ntp-loopstats",
    ),
    "peerstats": Form(
        lines("", lambda mjd, _, x: f"{mjd} 0.000 NMEA(0) 961a {x * 1e-9:.10f} 0.000 0.001 0.002"),
        "ntp-peerstats",
    ),
    "chrony tracking": Form(
        lines(BANNER, lambda _, d, x: f"{d} PPS0    1   -3.500   0.075 {x * 1e-9:10.3e} N  1"),
        "chrony-tracking",
    ),
    "chrony measurements": Form(
        lines(
            BANNER, lambda _, d, x: f"{d} 192.0.2.1  N  1 111 111 1111  6  6 1.00 {x * 1e-9:10.3e}  2.000e-02"
        ),
        "chrony-measurements",
    ),
    "chrony statistics": Form(
        lines(
            BANNER,
            lambda _, d, x: (
                f"{d} PPS0  1.000e-07 {x * 1e-9:10.3e}  1.000e-07  1.000e-09  1.000e-08 1.0e-02 8 1 4 0.00"
            ),
        ),
        "chrony-statistics",
    ),
    "chrony refclocks": Form(
        lines(BANNER, lambda _, d, x: f"{d}.000000 PPS0    3 N 1  1.000000e-07 {x * 1e-9:13.6e}  1.000e-06"),
        "chrony-refclocks",
    ),
    "chrony rtc": Form(
        lines(BANNER, lambda _, d, x: f"{d} {x / 1000:14.6f} 1 {0.5:14.6f} {-37.9:14.3f}  12   5  120"),
        "chrony-rtc",
        {"unit": "us"},
    ),
    "chronyc": Form(
        lines(
            "",
            lambda _, d, x: (
                f"50505330,PPS0,1,{unix(d)}.000000000,0.0,{x * 1e-9:.10f},0.0,12.300,0.000,0.004,0.0,0.0,16.0,Normal"
            ),
        ),
        "chronyc-tracking",
    ),
    "ptp4l": Form(
        linuxptp("ptp4l[{}.000]: master offset {} s2 freq +12 path delay 900"), "ptp4l", {"unit": "ps"}
    ),
    "phc2sys": Form(
        linuxptp("phc2sys[{}.000]: CLOCK_REALTIME phc offset {} s2 freq +12 delay 900"),
        "phc2sys",
        {"unit": "ps"},
    ),
    "ts2phc": Form(linuxptp("ts2phc[{}.000]: /dev/ptp0 offset {} s2 freq +12"), "ts2phc", {"unit": "ps"}),
    "Lady Heather": Form(lines("", heather), "lady-heather"),
    "TFEX": Form(lines(TFEX, lambda mjd, _, x: f"{mjd} {0:5} {x:8.3f}"), "tfex"),
    "BIPM clock data": Form(
        lines("", lambda mjd, _, x: f"{mjd} 10099 1350001 {x:09.1f} 1400002 0000001.5"),
        "bipm-clock",
        {"clock": "1350001"},
    ),
}


def damaged(data: bytes, rng: np.random.Generator) -> bytes:
    """`data` with one line cut, spliced, repeated, dropped or overwritten, or with its end lost."""
    rows = data.split(b"\n")
    k = rng.integers(len(rows))
    line = rows[k]
    a, b = sorted(rng.integers(len(line) + 1, size=2))
    odd = [
        b"nan",
        b"inf",
        b"1e999",
        b"9" * 30,
        b"-",
        b'"',
        b",",
        b";",
        b" ",
        b"\t",
        b"#",
        b"\0",
        b"\xff",
        b"0",
        b"x",
        b"\n",
    ]
    scrap = odd[rng.integers(len(odd))]
    choices = [line[:a], line[b:], line[:a] + line[b:], line + line, b"", line[:a] + scrap + line[b:]]
    choices += [line[:a] + scrap + line[a:], line[:a] + rng.bytes(3) + line[a + 3 :]]
    if (choice := rng.integers(len(choices) + 1)) == len(choices):
        return b"\n".join([*rows[:k], line[:a]])
    return b"\n".join([*rows[:k], choices[choice], *rows[k + 1 :]])
