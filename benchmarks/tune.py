"""Search for the constants that come from laboratories, and score the search on laboratories that it has not seen.

python -m benchmarks.tune DATA            one round; prints the constants and the cross-validated score
python -m benchmarks.tune DATA --write    also puts them into their notebook, and exports it

A round tries each constant a step up and a step down from its value in the table, on 50-day forecasts of UTC − UTC(k)
from origins half way between those that are scored. A constant moves if that lowers the loss by more than its standard
error over the laboratories. The table is settled when a round moves nothing. For the score, the laboratories are dealt
into four folds, and each fold is forecast with the constants that a round chooses from the other three.
"""

import re
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

import clockest as ce
from benchmarks.real_records import DAY, laboratories
from benchmarks.suites.forecast_time_scales import origins
from clockest.analysis.fitting.fit import make_fit
from clockest.analysis.models.average import average_models, fitted_models
from clockest.analysis.models.constants import TUNED

TABLE = {each.name: each.default for each in fields(TUNED) if each.metadata["source"] == "laboratories"}
NOTEBOOK = Path(__file__).parent.parent / "nbs/analysis/models/constants.ipynb"
FOLDS = 4
Setting = dict[str, float]


def _steps(name: str) -> list[Setting]:
    factor = 3 if name.endswith("odds") or name.startswith("switch") else 1.5
    return [{name: float(f"{TABLE[name] * factor**power:.2g}")} for power in (-1, 1)]


def log_ratios(clock: ce.Record, first: int, settings: list[Setting]) -> np.ndarray:
    """For each setting: the logs of the mean error, median error and interval score, over the hold method's."""
    rows = []
    for history, truth in origins(clock, first):
        found, row = make_fit(history)._posterior.found, []
        fitted = fitted_models(found.marked, found.terms.model, found.drift, found.start)
        for setting in settings:
            vars(TUNED).update(setting)
            average = average_models(
                fitted, found.marked, found.unmarked, found.drift, found.unit, found.steps
            )
            vars(TUNED).update(TABLE)
            quantiles = average.forecast(history.t[-1:] + 50 * DAY)._quantiles(np.array([0.025, 0.5, 0.975]))
            row.append(np.append(quantiles, history.x[-1]) - truth)
        rows.append(row)
    low, ours, high, hold = np.moveaxis(rows, 2, 0)
    score, ours, hold = high - low + 40 * (low.clip(min=0) - high.clip(max=0)), np.abs(ours), np.abs(hold)
    return np.log(
        [ours.mean(0) / hold.mean(0), np.median(ours, 0) / np.median(hold, 0), score.mean(0) / hold.mean(0)]
    ).T


def choose(trials: list[Setting], gains: np.ndarray) -> Setting:
    """The moves that clearly gain. `gains` has a row for each laboratory and a column for each trial."""
    sure = gains.mean(axis=0) - gains.std(axis=0, ddof=1) / np.sqrt(len(gains))
    return {name: value for k in np.argsort(sure) if sure[k] > 0 for name, value in trials[k].items()}


def tune(data: Path) -> tuple[Setting, np.ndarray]:
    """The constants that move, and the cross-validated mean ratio, median ratio and interval score."""
    clocks = [clock for clock in laboratories(data).values() if len(list(origins(clock))) >= 10]
    trials, each = [step for name in TABLE for step in _steps(name)], Parallel(n_jobs=-1)
    losses = np.mean(each(delayed(log_ratios)(clock, 75, [{}, *trials]) for clock in clocks), axis=2)
    gains, folds = losses[:, :1] - losses[:, 1:], np.arange(len(clocks)) % FOLDS
    blind = [choose(trials, gains[folds != fold]) for fold in folds]
    scores = each(
        delayed(log_ratios)(clock, 60, [setting]) for clock, setting in zip(clocks, blind, strict=True)
    )
    return choose(trials, gains), np.exp(np.mean(scores, axis=0)[0])


def _write(moves: Setting) -> None:
    text = NOTEBOOK.read_text()
    for name, value in moves.items():
        text = re.sub(rf"( {name}: float = _constant\()[^,]+", rf"\g<1>{value}", text)
    NOTEBOOK.write_text(text)
    subprocess.run([sys.executable, "-m", "tools.nb", "export"], check=True)


if __name__ == "__main__":
    from benchmarks.tune import (
        tune as importable,  # the workers must find the functions by their module's name
    )

    if len(sys.argv) < 2 or sys.argv[2:] not in ([], ["--write"]):
        sys.exit(__doc__)
    moves, (mean, median, score) = importable(Path(sys.argv[1]))
    for name, value in TABLE.items():
        print(f"{name:18}{value:g}" + (f" -> {moves[name]:g}" if name in moves else ""))
    print(f"Cross-validated: mean {mean:.3f}, median {median:.3f}, interval score {score:.2f}")
    if sys.argv[2:]:
        _write(moves)
