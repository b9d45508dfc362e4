"""`clockest track --metrics`, and the manual's alert rules, as Prometheus's own tool sees them."""

import json
import os
import re
import subprocess
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest
from prometheus_client.parser import text_string_to_metric_families

from benchmarks import servo_logs
from clockest.cli.app import run

MANUAL = (Path(__file__).parent.parent / "docs/monitoring.md").read_text()
START = datetime(2025, 3, 1, tzinfo=UTC).timestamp()
OFFSETS = np.random.default_rng(0).normal(0, 1e-6, 90).cumsum() + 5e-3 * (np.arange(90) >= 60)
ROWS = [f"{START + 60 * k:.0f},{x:.9f}\n" for k, x in enumerate(OFFSETS)]


@pytest.fixture
def track(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def call(rows, *options, name="log.csv", heading="unix time,offset (s)\n", status=0):
        Path(name).write_text(heading + "".join(rows))
        assert run(["track", name, "--json", "--metrics", "gnss.prom", "--limit", "1ms", *options]) == status
        return [json.loads(line) for line in capsys.readouterr().out.splitlines()]

    return call


def samples():
    return [
        s for family in text_string_to_metric_families(Path("gnss.prom").read_text()) for s in family.samples
    ]


def values():
    return {s.labels.get("kind", s.name.removeprefix("clockest_")): s.value for s in samples()}


def test_the_metrics_are_those_of_the_last_line_and_the_manual_lists_them(track):
    last, found = track(ROWS, "--free-running")[-1], values()
    assert last["status"] == "ok" and last["beyond_limit"]  # long after the step
    assert [found[name] for name in ("offset_seconds", "frequency_ratio", "holdover_seconds")] == [
        last[field] for field in ("x", "frequency", "holdover")
    ]
    assert (found["offset_beyond_limit"], found["phase_step"], found["beyond_limit"]) == (1, 1, 30)
    assert found["last_reading_timestamp_seconds"] == START + 60 * 89
    assert sorted(os.listdir()) == ["gnss.prom", "log.csv"]
    of_a_table = {s.name for s in samples()}
    t = np.arange(40.0)
    log = servo_logs.ptp4l(t, OFFSETS[:40])
    last = track([log], name="ptp4l.log", heading="")[-1]
    assert values()["frozen_holdover_seconds"] == last["frozen_holdover"] > 0
    assert of_a_table | {s.name for s in samples()} == set(re.findall(r"clockest_\w+", MANUAL))


def test_runs_from_cron_give_the_counts_of_one_run(track):
    track(ROWS)
    whole = Path("gnss.prom").read_text()
    for stop in (30, 65, 90, 90):
        track(ROWS[:stop], "--state", "s.json")
    assert Path("gnss.prom").read_text() == whole


def test_a_log_with_no_dates_is_as_old_as_its_file(track):
    track(["0,1e-9\n", "1,2e-9\n"], heading="t (s),offset (s)\n")
    os.utime("log.csv", (START, START))
    assert run(["track", "log.csv", "--metrics", "gnss.prom"]) == 0
    assert values()["last_reading_timestamp_seconds"] == START and "holdover_seconds" not in values()


def test_another_file_is_not_overwritten(track):
    Path("gnss.prom").write_text("node_load1 0.5\n")
    assert not track(ROWS, status=2) and Path("gnss.prom").read_text() == "node_load1 0.5\n"


@pytest.mark.skipif(os.name != "posix", reason="needs such characters in a file's name")
@pytest.mark.parametrize("clock", ["UTC(k) µ", 'a"} 1\nevil{b="\\', "back\\n"])
def test_promtool_takes_the_file_and_a_name_stays_a_label(track, program, clock):
    track(ROWS[:3], name=f"{clock}.csv")
    assert {s.labels["clock"] for s in samples()} == {clock}
    subprocess.run(
        [program("promtool"), "check", "metrics"], input=Path("gnss.prom").read_bytes(), check=True
    )


def test_each_alert_rule_is_valid_and_fires_only_when_it_should(tmp_path, program):
    (tmp_path / "rules.yml").write_text(re.search(r"```yaml\n(.*?)```", MANUAL, re.DOTALL)[1])
    subprocess.run([program("promtool"), "check", "rules", "rules.yml"], cwd=tmp_path, check=True)
    well = {  # a value each minute, for an hour
        "clockest_last_reading_timestamp_seconds": "0+60x60",
        "clockest_offset_beyond_limit": "0x60",
        'clockest_events_total{kind="phase_step"}': "2x60",
        "clockest_holdover_seconds": "9000x60",
        "clockest_holdover_more_than": "0x60",
        "clockest_frozen_holdover_seconds": "4000x60",
        "clockest_frozen_holdover_more_than": "0x60",
    }
    cases = [
        (None, {}),
        (None, {"clockest_holdover_seconds": "100x60", "clockest_holdover_more_than": "1x60"}),
        ("ClockLogStalled", {"clockest_last_reading_timestamp_seconds": "0+60x40 2400x20"}),
        ("ClockMetricsMissing", {"clockest_last_reading_timestamp_seconds": "0+60x30"}),
        ("ClockBeyondLimit", {"clockest_offset_beyond_limit": "0x50 1x10"}),
        ("ClockStepped", {'clockest_events_total{kind="phase_step"}': "2x50 3x10"}),
        ("ClockHoldoverShort", {"clockest_holdover_seconds": "100x60"}),
        ("HostHoldoverShort", {"clockest_frozen_holdover_seconds": "100x60"}),
    ]
    tests = [
        {
            "interval": "1m",
            "input_series": [{"series": name, "values": each} for name, each in (well | changed).items()],
            "promql_expr_test": [
                {
                    "expr": 'count by (alertname) (ALERTS{alertstate="firing"})',
                    "eval_time": "60m",
                    "exp_samples": [{"labels": f'{{alertname="{alert}"}}', "value": 1}] if alert else [],
                }
            ],
        }
        for alert, changed in cases
    ]
    (tmp_path / "cases.yml").write_text(json.dumps({"rule_files": ["rules.yml"], "tests": tests}))
    subprocess.run([program("promtool"), "test", "rules", "cases.yml"], cwd=tmp_path, check=True)
