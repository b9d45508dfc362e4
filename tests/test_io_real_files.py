"""The real files, where they are at hand."""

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
