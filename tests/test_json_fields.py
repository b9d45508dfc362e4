"""Scripts read the commands' JSON, so no field may go or be renamed. A new one is added to its list here."""

import json

import pytest

from clockest.cli.app import run

ESTIMATE = "value std unit lower upper at_zero"
PREDICTION = "name epoch description noise frequency events notes level t mjd x std lower upper"
BACKTEST = "name level notes horizon count error claimed rms coverage hold two_points line parabola"
GROUP = "clocks failures notes"
TWO_CLOCKS = "--example caesium --clock 167,137"
FIELDS = {
    "predict --example utc --horizon 50d": {"": PREDICTION},
    f"predict {TWO_CLOCKS} --all --horizon 5d": {"": GROUP, "clocks 167": PREDICTION},
    "backtest --example utc --horizon 50d --origins 2 --free-running": {"": BACKTEST},
    f"backtest {TWO_CLOCKS} --horizon 5d --origins 1": {"": GROUP, "clocks 167": BACKTEST},
    "fit --example maser --noises white_pm,white_fm,random_walk_fm --drift": {
        "": "name levels parameters drift log_likelihood converged events notes inputs ageing",
        "levels white_fm": f"{ESTIMATE} name level",
        "drift": f"{ESTIMATE} name level",
    },
    "steer --example utc": {
        "": "name words sign clock reference t date mjd step total clock_step clock_total step_ns_per_day "
        "total_ns_per_day clock_step_ns_per_day clock_total_ns_per_day offset frequency interval time_constant "
        "max_step resolution notes",
        "prediction": PREDICTION,
        "uncorrected": PREDICTION,
    },
    "steer --example maser --replay --interval 150d": {
        "": "name interval delay level coverage notes actual",
        "trials 0": "time_constant rms median worst rms_step corrections",
    },
    "holdover --adev 1s=5e-12 --limit 1ns": {
        "": "name level frozen limits ahead bound notes",
        "limits 0": "limit time more_than limited_by compensated_time compensated_more_than frozen_time "
        "frozen_more_than",
    },
    "discipline --adev 1s=5e-12,1d=3e-11 --jitter 5ns": {
        "": "tau0 time_constant kp ki alpha beta rms best_time_constant best_rms optimal_rms notes tau locked "
        "oscillator reference"
    },
    f"holdover {TWO_CLOCKS} --all --limit 100ns": {
        "": GROUP,
        "clocks 167": "name level limits ahead bound notes",
    },
    "drift --example maser": {"": f"{ESTIMATE} name quantity order level notes"},
    "events --example maser --event phase_step,+1d,1ns": {
        "": "name epoch events notes",
        "events 0": "t mjd kind size std significance declared",
    },
    "stability --example maser --intervals": {
        "": "name statistic level tau deviation count lower upper dof notes"
    },
    f"ensemble {TWO_CLOCKS} --drift constant --no-detect": {
        "": "reference epoch level drift chosen method process_noise deviance converged reading_noise clocks "
        "drift_test wander_test residuals jumps notes",
        "clocks 601 levels white_fm": ESTIMATE,
        "clocks 601 drift": ESTIMATE,
        "drift_test": "null alternative statistic dof p_value plain_p_value rejected",
    },
}


@pytest.mark.parametrize("command", FIELDS)
def test_the_fields_are_all_there(command, capsys):
    assert run([*command.split(), "--json"]) == 0
    whole = json.loads(capsys.readouterr().out)
    for path, fields in FIELDS[command].items():
        part = whole
        for key in path.split():
            part = part[int(key) if isinstance(part, list) else key]
        assert set(fields.split()) - set(part) == set(), path
