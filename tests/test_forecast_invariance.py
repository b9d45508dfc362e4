"""The same record gives the same answer in any unit, from any time origin and at any spacing."""

import pytest

from benchmarks.simulated import MIXTURES, trial
from benchmarks.suites.forecast_invariance import largest_change, steered


@pytest.mark.parametrize("name, uneven", [("random walk at 30", False), ("flicker at 10", True)])
def test_free_running_clock(name, uneven):
    assert largest_change(trial(MIXTURES[name], uneven, [1]).clock) < 0.01


def test_steered_clock():
    assert largest_change(steered(0)) < 0.01
