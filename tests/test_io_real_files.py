"""The real files, where they are at hand."""

import gzip
from decimal import Decimal

import numpy as np
import pytest

import clockest as ce
from benchmarks.suites.io_real_files import FILES, adds_up, circular_t_matches, equals_the_peer


@pytest.mark.parametrize(("pattern", "row", "options"), FILES, ids=[pattern for pattern, *_ in FILES])
def test_rows_add_up(real_data, pattern, row, options):
    paths = sorted(real_data.glob(pattern))
    assert paths and all(adds_up(path, row, options) for path in paths[:: 1 + len(paths) // 8])


def test_circular_t(real_data):
    assert circular_t_matches(real_data) == (44_326, 44_326)


@pytest.mark.parametrize("name", ["rinex_clk/igs15904.clk", "sp3/igs_2011/igs16295.sp3.gz"])
def test_beside_gnssanalysis(real_data, name):
    pytest.importorskip("gnssanalysis")
    assert equals_the_peer(real_data / name)


def test_both_tempo_layouts_give_one_clock(real_data):
    difference = ce.read(real_data / "observatory/gbt2gps.clk") - ce.read(
        real_data / "observatory/time_gbt.dat.gz"
    )
    assert (abs(difference.x) < 1e-12).mean() > 0.95


def test_a_receivers_sawtooth_correction_fits_the_stamps_of_its_pulse(real_data):
    pulse = ce.read(real_data / "ticc/baseline2.ticcA.csv.gz")
    correction = ce.read(real_data / "ticc/baseline2.timTpA.csv.gz", column="qErr", unit="ps")
    changes = np.diff(pulse.x[:-5] + correction.x[5:])  # each correction is logged five rows after its stamp
    assert changes.std() < np.diff(pulse.x).std() / 10
    rows = gzip.decompress((real_data / "ticc/baseline2.ticcA.csv.gz").read_bytes()).decode().splitlines()[1:]
    exact = [float(Decimal(row.split(",")[1]) - k) for k, row in enumerate(rows, 1)]
    np.testing.assert_allclose(pulse.x, exact, rtol=1e-14)


def test_a_cold_starts_stale_stamps_are_left_out(real_data):
    clock = ce.read(real_data / "ticc/novotel1.ticcA.csv.gz")
    assert clock.source.counts == {"stale": 5} and set(np.diff(clock.t)) == {1}


def test_the_optical_ratios_are_read_from_below_their_empty_rows(real_data):
    for path in real_data.glob("optical/*"):
        mjd, y = np.loadtxt(path).T
        clock = ce.read(path, unit="fractional")
        means = np.delete(np.diff(clock.x) / np.diff(clock.t), clock.breaks - 1)
        np.testing.assert_allclose(means, y[~np.isnan(y)], rtol=1e-6, atol=1e-24)
        assert abs(clock.mjd[0] - mjd[~np.isnan(y)][0]) < 1e-7
