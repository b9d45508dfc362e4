"""Two receivers' tracks, beside a plain loop over them."""

import json

import numpy as np
import pytest

import clockest as ce
from clockest.cli.app import run
from tests.oracles.exchange_peers import beside_a_plain_loop

COLUMNS = "SAT CL MJD STTIME TRKL ELV AZTH REFSV SRSV REFSYS SRSYS DSG FRC CK"


def receiver(path, clock_ns, seed, day=60000, signal="L3P", satellites=range(1, 9)):
    """A day's file, in which some tracks are missing, short, noisy, unfilled or far out."""
    rng = np.random.default_rng(seed)
    rows = ["CGGTTS GENERIC DATA FORMAT VERSION = 2E", f"LAB = {path.parent.name.upper()}", COLUMNS, "hhmmss"]
    for k in range(30):
        hour, minute = divmod(2 + 16 * k, 60)
        for satellite in satellites:
            absent, short, noisy, unfilled, wild = rng.random(5) < 0.04
            refsys = 10 * (clock_ns + rng.normal() + 500 * wild)
            row = (
                f"G{satellite:02} FF {day} {hour:02}{minute:02}00 {600 if short else 780} {rng.integers(50, 900)} "
                f"1800 +1 {'+99999' if unfilled else '+1'} {refsys:+.0f} +1 {250 if noisy else 9} {signal} "
            )
            rows += [] if absent else [f"{row}{sum(row.encode()) % 256:02X}"]
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join(rows) + "\n")
    return path


@pytest.fixture
def sites(tmp_path):
    return receiver(tmp_path / "hill" / "a", 30, 1), receiver(tmp_path / "vale" / "a", 5, 2)


@pytest.mark.parametrize("method", ["common", "all"])
def test_it_equals_a_plain_loop_and_accounts_for_every_track(sites, method):
    count, largest = beside_a_plain_loop(*sites, method)
    assert count == 30 and largest < 1e-20
    link = ce.common_view(*sites, method)
    assert link.sign == "HILL - VALE" and np.abs(link.x - 25e-9).max() < 3e-9
    assert link.source.counts.keys() >= {"short", "noisy", "incomplete", "outlier"}
    tracks = sum(path.read_text().count(" FF 60000 ") for path in sites)
    assert link.extras["tracks"].sum() + sum(link.source.counts.values()) == tracks
    np.testing.assert_allclose(ce.common_view(*sites[::-1], method).x, -link.x, rtol=1e-12)


@pytest.mark.parametrize("method", ["common", "all"])
def test_real_receivers_equal_a_plain_loop(real_data, method):
    files = (real_data / f"cggtts/v1_{name}/57490.cctf" for name in ("javad", "trimble"))
    count, largest = beside_a_plain_loop(*files, method)
    assert count == 88 and largest < 1e-18


def test_a_mask_leaves_out_low_satellites(sites):
    masked, whole = ce.common_view(*sites, elevation_mask=30), ce.common_view(*sites)
    assert masked.source.counts["low"] > 100 and "low" not in whole.source.counts


def test_sites_that_cannot_be_compared_get_the_remedy(sites, tmp_path):
    for other, message in [
        (receiver(tmp_path / "vale" / "later", 5, 2, day=60001), "no track time in common"),
        (far := receiver(tmp_path / "vale" / "far", 5, 2, satellites=range(11, 19)), 'method="all"'),
        (single := receiver(tmp_path / "vale" / "single", 5, 2, signal="L1C"), "share no signal"),
        (list(sites), "several clocks"),
        (ce.read(sites[1]), "Records are subtracted"),
    ]:
        with pytest.raises(ce.ClockestError, match=message):
            ce.common_view(sites[0], other)
    assert len(ce.common_view(sites[0], far, "all")) == 30
    assert len(ce.common_view(sites[0], single, signal="L3P,L1C")) == 30


def test_the_command_takes_a_folder_or_a_pattern_of_days(sites, tmp_path, capsys):
    later = [
        receiver(path.with_name("b"), ns, ns, day=60001) for path, ns in zip(sites, (30, 5), strict=True)
    ]
    expected = ce.common_view(*zip(sites, later, strict=True))
    given = ["common-view", str(tmp_path / "hill"), str(tmp_path / "vale" / "*")]
    assert run([*given, "--json", "--output", str(saved := tmp_path / "link.csv")]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed.keys() >= {
        "name",
        "sign",
        "method",
        "epoch",
        "t",
        "mjd",
        "x",
        "tracks",
        "left_out",
        "notes",
    }
    assert len(expected) == 60 and printed["x"] == expected.x.tolist() == ce.read(saved).x.tolist()
    assert run(given) == 0 and f"{expected.x.mean() * 1e9:.2f} ns" in capsys.readouterr().out
    assert run([*given, "--from", "mjd60001", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["x"] == expected.x[30:].tolist()
    assert run([*given, "--output", str(later[0])]) == 2
