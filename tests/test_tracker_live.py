"""`clockest track` on logs that are still being written, a real chronyd's among them."""

import getpass
import gzip
import io
import json
import os
import queue
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import pytest

import clockest as ce
from benchmarks import servo_logs
from benchmarks.file_forms import FORMS, Clock
from clockest.cli.app import run
from clockest.cli.tracking.parsing import Parser, is_streamed

pytestmark = pytest.mark.skipif(
    sys.platform == "win32", reason="needs POSIX pipes and renaming of open files"
)

ROOT, INPUTS = Path(__file__).parent.parent, Path(__file__).parent / "fixtures/inputs"
PATIENCE = 120  # seconds; only a test that fails waits this long
LOGS = {
    name: (form.write(Clock.invented(0)), form.options)
    for name, form in FORMS.items()
    if form.format != "table" and is_streamed(form.format)
} | {
    name: ((INPUTS / name).read_text(), options)
    for name, options in {
        "ticc_timestamps.txt": {},
        "ticc_timelab_mode.txt": {"clock": "chC"},
        "heather_sro.log": {},
        "chronyc_e.csv": {},
        "ptp4l_two_processes.log": {"clock": "local (32)"},
        "statistics_sources.log": {"clock": "NMEA"},
        "ts2phc_free_running.log": {},
        "kk_counter.txt": {"tau0": 1},
    }.items()
}
LOGS["counter"] = ("".join(f"{998.5 + k / 8} ns\n" for k in range(12)), {"tau0": 1})


def servo_log(servo, readings):
    write, spacing, error = servo_logs.SERVOS[servo]
    t = spacing * np.arange(readings, dtype=float)
    return write(t, (servo_logs.CRYSTAL + ce.WhitePM(error**2)).simulate(t, rng=0, frequency=12e-6).x)


@pytest.mark.parametrize("name", LOGS)
def test_line_by_line_gives_the_readings_of_the_whole_log(name):
    text, options = LOGS[name]
    whole, parser = ce.read(io.StringIO(text), **options), Parser("input", options, None, ())
    for number, line in enumerate(text.splitlines(keepends=True), 1):
        parser.feed(number, line)
        parser.begin()
    np.testing.assert_allclose([reading.t for reading in parser.found], whole.t, rtol=1e-12)
    np.testing.assert_allclose([reading.x for reading in parser.found], whole.x, rtol=1e-6)
    assert [k for k, reading in enumerate(parser.found) if reading.after_break] == whole.breaks.tolist()


@pytest.fixture
def piped(monkeypatch, capsys):
    def call(text, *options, status=0):
        monkeypatch.setattr(
            sys, "stdin", io.TextIOWrapper(io.BytesIO(text if isinstance(text, bytes) else text.encode()))
        )
        assert run(["track", "-", "--json", *options]) == status
        out, err = capsys.readouterr()
        return [json.loads(line) for line in out.splitlines()], err

    return call


@pytest.mark.parametrize("servo", servo_logs.SERVOS)
def test_a_piped_log_has_the_holdover_of_its_file(servo, piped, tmp_path, capsys):
    (path := tmp_path / "log").write_text(text := servo_log(servo, 600))
    limit = ["--limit", f"{20 * servo_logs.SERVOS[servo][2]}s"]
    assert run(["track", str(path), "--json", *limit]) == 0
    whole = json.loads(capsys.readouterr().out.splitlines()[-1])
    live = piped(text, *limit)[0][-1]
    assert live["holdover"] == pytest.approx(whole["holdover"], rel=0.05) and not live["holdover_more_than"]


def test_other_forms_of_a_piped_log_give_the_same(piped):
    plain = piped(text := servo_log("chrony", 20))[0]
    assert len(plain) == 18
    for encoding in ("utf-8-sig", "utf-16"):
        assert piped(text.replace("\n", "\r\n").encode(encoding))[0] == plain
    assert piped(gzip.compress(text.encode()))[0] == plain
    lines, err = piped(text.replace("\n", "\n2025-03-01 00:00:3\n", 1))
    assert lines == plain and err.count("Warning") == 1 and "line 2:" in err


def test_two_hosts_in_one_pipe_are_not_merged(piped):
    row = "2025-03-01T00:00:{0:02}+0000 {1} ptp4l[7]: [{0}.250] master offset {2} s2 freq +10 path delay 5\n"
    text = "".join(row.format(k, host, x + k) for k in range(9) for host, x in (("alpha", 0), ("beta", 50)))
    lines, err = piped(text, status=2)
    assert len(lines) == 1 and "local (alpha), local (beta)" in err
    assert [round(line["x"] * 1e9) for line in piped(text, "--clock", "local (beta)")[0]] == [*range(50, 59)]
    assert "Its clocks are local (alpha), local (beta)" in piped(text, "--clock", "gamma", status=2)[1]
    rows = servo_log("chrony", 9).splitlines(keepends=True)
    lines, err = piped("".join(["==> a.log <==\n", *rows[:4], "\n==> b.log <==\n", *rows[4:]]), status=2)
    assert len(lines) == 4 and "local (a.log), local (b.log)" in err


class Tracked:
    """A running `clockest track`."""

    def __init__(self, child):
        self.child, self.out, self.err = child, queue.Queue(), queue.Queue()
        self._readers = [
            threading.Thread(target=lambda pipe=pipe, lines=lines: [lines.put(line) for line in pipe])
            for pipe, lines in ((child.stdout, self.out), (child.stderr, self.err))
        ]
        for reader in self._readers:
            reader.start()

    def answer(self):
        return json.loads(self.out.get(timeout=PATIENCE))

    def stop(self):
        self.child.terminate()
        for reader in self._readers:
            reader.join()
        return self.child.wait()


@contextmanager
def tracked(*arguments):
    command = [sys.executable, "-m", "clockest", "track", "--json", *map(str, arguments)]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, text=True, cwd=ROOT, **pipes) as child:
        try:
            yield (live := Tracked(child))
        finally:
            live.stop()


def wait_until(holds):
    deadline = time.monotonic() + PATIENCE
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_each_line_of_a_pipe_is_answered_before_the_next_and_a_stall_is_told():
    text = "".join(
        f"ptp4l[{k / 8:.3f}]: master offset {k % 7} s2 freq +{k % 5} path delay 5\n" for k in range(30)
    )
    with tracked("--limit", "1us") as live:
        for line, x in zip(text.splitlines(), ce.read(io.StringIO(text)).x, strict=True):
            print(line, file=live.child.stdin, flush=True)
            assert live.answer()["x"] == x
        while "has stalled" not in live.err.get(timeout=PATIENCE):
            pass


def test_a_followed_file_loses_and_repeats_nothing(tmp_path):
    text, path, state = servo_log("chrony", 82), tmp_path / "tracking.log", tmp_path / "s.json"
    rows = iter(zip(text.splitlines(keepends=True), ce.read(io.StringIO(text)).x, strict=True))

    def write(count, into=path):
        """The readings of `count` more rows, each of which is written in two pieces."""
        written = []
        for _ in range(count):
            line, x = next(rows)
            with into.open("a") as file:
                print(line[:60], end="", file=file, flush=True)
                print(line[60:], end="", file=file)
            written.append(x)
        return written

    def answered(written):
        return [live.answer()["x"] for _ in written] == written

    backlog = write(10)
    with tracked(path, "--follow", "--state", state) as live:
        assert answered(backlog) and all(answered(write(1)) for _ in range(10))
        path.rename(old := tmp_path / "tracking.log.1")
        path.touch()
        assert answered(write(5, into=old)) and answered(write(2, into=old) + write(8))
        live.child.send_signal(signal.SIGSTOP)  # so that it sees neither the last lines nor the empty file
        written = write(5)
        shutil.copy(path, tmp_path / "tracking.log.2")
        os.truncate(path, 0)
        written += write(20)
        live.child.send_signal(signal.SIGCONT)
        assert answered(written)
        assert live.stop() == 143 and live.out.empty() and "Warning" not in "".join(live.err.queue)
    backlog = write(10)
    with tracked(path, "--follow", "--state", state) as live:
        assert answered(backlog) and all(answered(write(1)) for _ in range(10))
    assert ce.Tracker.load(state).count == 80


def test_a_followed_table_goes_on_under_its_new_heading(tmp_path):
    (path := tmp_path / "log.csv").write_text("")
    with tracked(path, "--follow") as live:
        for start in (0, 3):
            (new := tmp_path / "new").write_text(
                "t (s),x (ns)\n" + "".join(f"{k},{k}\n" for k in range(start, start + 3))
            )
            new.replace(path)
            assert [live.answer()["t"] for _ in range(3)] == [start, start + 1, start + 2]
        assert live.stop() == 143 and "Warning" not in "".join(live.err.queue)


@pytest.mark.parametrize(
    "files", [["as.clk"], ["ptp4l_tag_jitter.log.gz"], ["phc2sys.log", "heather.log"], ["none"]]
)
def test_what_cannot_be_followed_is_refused(files):
    assert run(["track", "--follow", *(str(INPUTS / name) for name in files)]) == 2


@contextmanager
def chronyd(program, folder, name, *directives):
    """A chronyd that leaves the system clock alone, and has no socket but those that its `directives` name."""
    settings = folder / f"{name}.conf"
    settings.write_text("\n".join([*directives, "cmdport 0", f"pidfile {folder}/{name}.pid", ""]))
    command = [program("chronyd"), "-x", "-d", "-4", "-U", "-u", getpass.getuser(), "-f", settings]
    with subprocess.Popen(command) as daemon:
        try:
            yield daemon
        finally:
            daemon.terminate()


def test_every_line_of_a_real_chronyd_is_taken(program):
    with socket.socket(type=socket.SOCK_DGRAM) as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))  # a socket's path must be short
        path, old = folder / "tracking.log", folder / "tracking.log.1"
        path.touch()
        serving = f"port {port}", "bindaddress 127.0.0.1", "allow 127.0.0.1", "local stratum 1"
        server = stack.enter_context(
            chronyd(program, folder, "server", *serving, f"bindcmdaddress {folder}/server.sock")
        )
        wait_until((folder / "server.sock").exists)
        live = stack.enter_context(tracked(path, "--follow", "--limit", "1ms"))
        asking = f"server 127.0.0.1 port {port} minpoll -2 maxpoll -2", "port 0", "bindacqaddress 127.0.0.1"
        logging = f"logdir {folder}", "log tracking", "logbanner 16", f"bindcmdaddress {folder}/client.sock"
        assert server.poll() is None
        with chronyd(program, folder, "client", *asking, *logging):
            answers = [live.answer() for _ in range(20)]
            path.rename(old)
            subprocess.run([program("chronyc"), "-h", folder / "client.sock", "cyclelogs"], check=True)
            wait_until(lambda: path.exists() and path.read_text().count("127.0.0.1") >= 20)
        rows = [
            line.split()
            for line in (old.read_text() + path.read_text()).splitlines()
            if " 127.0.0.1 " in line
        ]
        answers += [live.answer() for _ in rows[len(answers) :]]
        assert live.stop() == 143 and live.out.empty() and "Warning" not in "".join(live.err.queue)
    assert [answer["x"] for answer in answers] == [float(row[6]) for row in rows]
