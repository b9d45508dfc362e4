"""`clockest steer --append`, as a scheduled job meets it."""

import os
import sys
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

import clockest as ce
from clockest.cli.app import run
from clockest.cli.tracking.unattended import sole_use

DAY = 86400
LAST = datetime(2023, 9, 13)


@pytest.fixture
def job(tmp_path, capsys):
    """Runs the command on readings that end at `LAST`, for a correction `after` seconds later."""

    def steer(after, *flags, spacing=5 * DAY):
        t = np.arange(41.0) * spacing
        x = 1e-9 * np.random.default_rng(0).normal(size=len(t)).cumsum()
        epoch = LAST - timedelta(seconds=t[-1])
        ce.write(ce.Record(t, x, epoch=epoch, sign="UTC - UTC(LAB)"), tmp_path / "lab.csv")
        at = after if isinstance(after, str) else (LAST + timedelta(seconds=after)).isoformat()
        status = run(["steer", str(tmp_path / "lab.csv"), "--at", at, "--no-detect", *map(str, flags)])
        return status, *capsys.readouterr()

    return steer


@pytest.fixture
def log(tmp_path):
    return tmp_path / "log.csv"


def corrections(log):
    return log.read_text().count("frequency_step")


def test_stale_readings_are_refused_unless_meant(job, log):
    adding = "--applied", log, "--append"
    for at in ("today", 724 * DAY, 61 * DAY):
        status, out, err = job(at, *adding)
        assert (status, out, log.exists()) == (2, "", False) and "older than the correction" in err
    assert job(61 * DAY, *adding, "--max-age", "70d")[0] == 0
    status, _, err = job(100 * DAY, *adding, "--force")
    assert status == 0 and "older than the correction" in err and corrections(log) == 2


@pytest.mark.parametrize(("spacing", "age", "interval"), [(5, 45, "7d"), (5, 45, "30d"), (1, 10, "1d")])
def test_the_usual_delay_of_a_bulletin_is_not_stale(job, log, spacing, age, interval):
    status, _, err = job(
        age * DAY, "--applied", log, "--append", "--interval", interval, spacing=spacing * DAY
    )
    assert status == 0 and "older" not in err


def test_with_no_log_stale_readings_warn_or_meet_a_given_limit(job):
    status, out, err = job(100 * DAY)
    assert status == 0 and out and "older than the correction" in err
    assert job(20 * DAY, "--max-age", "15d")[:2] == (2, "")


@pytest.mark.parametrize(
    ("interval", "spacing", "first", "due"), [("1h", 60, 30, 3500), ("30d", 5 * DAY, DAY - 1, 30 * DAY)]
)
def test_a_retry_logs_no_second_correction(job, log, interval, spacing, first, due):
    def adding(after, *flags):
        return job(after, "--applied", log, "--append", "--interval", interval, *flags, spacing=spacing)

    assert adding(first)[0] == 0
    status, out, err = adding(first + 3)
    assert (status, out, corrections(log)) == (2, "", 1) and "--force" in err
    assert adding(first, "--force")[0] == 2
    assert adding(first + 3, "--force")[0] == 0
    assert adding(first + due)[0] == 0 and corrections(log) == 3


@pytest.mark.parametrize("content", [b"", b"\r\n", "\n".encode("utf-8-sig"), "".encode("utf-16")])
def test_an_empty_log_is_a_new_one(job, log, content):
    log.write_bytes(content)
    assert job(DAY, "--applied", log)[0] == 0 and log.read_bytes() == content
    status, _, err = job(DAY, "--applied", log, "--append")
    assert status == 0 and "new log" in err
    assert log.read_text().startswith("# sign: UTC - UTC(LAB)\ndate,kind,size\n2023-09-14,frequency_step,")


def test_the_log_stays_the_same_file(job, log):
    """So it keeps its owner, its permissions and its links, whoever runs the job."""
    assert job(DAY, "--applied", log, "--append")[0] == 0
    (link := log.with_name("link.csv")).hardlink_to(log)
    assert job(31 * DAY, "--applied", log, "--append")[0] == 0
    assert link.samefile(log) and corrections(link) == 2


def test_a_line_that_does_not_reach_the_disk_is_taken_back(job, log, monkeypatch):
    assert job(DAY, "--applied", log, "--append")[0] == 0
    before, sync = log.read_bytes(), os.fsync

    def full_disk(descriptor):
        if os.path.samestat(os.fstat(descriptor), log.stat()):
            raise OSError(28, "No space left on device")
        sync(descriptor)

    monkeypatch.setattr(os, "fsync", full_disk)
    status, out, err = job(31 * DAY, "--applied", log, "--append")
    assert (status, out, log.read_bytes()) == (2, "", before) and "No space" in err


def test_nothing_is_logged_if_the_advice_cannot_be_saved(job, log, tmp_path):
    for output in [(log,), (tmp_path / "advice.clk", "--output-format", "tempo2")]:
        assert job(DAY, "--applied", log, "--append", "--output", *output)[0] == 2 and not log.exists()


@pytest.mark.skipif(sys.platform == "win32" or os.geteuid() != 0, reason="only root can give a file away")
def test_a_run_as_root_leaves_files_with_their_owner(job, log, tmp_path):
    for path in (log, saved := tmp_path / "advice.csv"):
        path.touch()
        os.chown(path, 4321, 4322)
    assert job(DAY, "--applied", log, "--append", "--output", saved)[0] == 0
    for path in (log, saved):
        assert path.stat().st_size and (path.stat().st_uid, path.stat().st_gid) == (4321, 4322)


def test_a_lock_that_another_user_left_still_locks(log, monkeypatch):
    Path(f"{log}.lock").touch()
    plain_open = os.open

    def read_only(path, flags, *mode):
        if flags & os.O_RDWR:
            raise PermissionError(13, "Permission denied")
        return plain_open(path, flags, *mode)

    monkeypatch.setattr(os, "open", read_only)
    with sole_use(log), pytest.raises(ce.ClockestError, match="Another run"), sole_use(log):
        pass
