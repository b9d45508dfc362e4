"""One job, two jobs and a Dask cluster give identical results."""

import distributed
import joblib
import numpy as np
import pytest

import clockest as ce
from clockest.cli.app import run

GROUP = ce.example("gnss").select("S01", "S02", "S03").between(end=2 * 86400)


def answers(n_jobs):
    predictions = ce.predict_ensemble(GROUP, "3h", n_jobs=n_jobs)
    tests = [*ce.backtest(GROUP, "3h", origins=2, n_jobs=n_jobs).values()]
    tests.append(ce.backtest(GROUP["S01"], "3h", origins=3, n_jobs=n_jobs))
    return np.concatenate([*(p.x for p in predictions.values()), *(test.errors.ravel() for test in tests)])


@pytest.fixture(scope="module")
def alone():
    return answers(1)


def test_two_jobs(alone):
    np.testing.assert_array_equal(answers(2), alone)


def test_a_dask_cluster_on_loopback(alone, capsys):
    options = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster:
        with distributed.Client(cluster), joblib.parallel_config(backend="dask"):
            np.testing.assert_array_equal(answers(-1), alone)
        command = ["backtest", "--example", "utc", "--horizon", "50d", "--origins", "3", "--json"]
        assert run([*command, "--scheduler", cluster.scheduler_address]) == 0
    on_cluster = capsys.readouterr().out
    assert run(command) == 0
    assert on_cluster == capsys.readouterr().out


def test_one_failing_clock_is_reported_and_the_rest_finish():
    group = ce.Ensemble({**GROUP, "new": GROUP["S01"].take(slice(5))})
    results = ce.backtest(group, "3h", origins=2)
    assert list(results) == list(GROUP) and list(results.failures) == ["new"]
