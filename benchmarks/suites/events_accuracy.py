"""Events: false alarms and detection.

Records of 300 readings are drawn from the exact covariance of seven mixtures of noise, at even and uneven times, each
with a random starting phase and frequency, and searched by `find_events` with its defaults. Half of the clean records
have a drift. The others get one event of random sign in the middle 80% of the record, 8 times the standard error of
its size under the true model, which has no drift. It counts as found if an event is reported within 2 readings, or
within 15 for a frequency step, and as of the right kind if that is the only one there and its kind is the true one.
A frequency step in a clock with no slow noise resembles a clean clock with some, so the last row gives the model.
"""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from benchmarks.harness import Figure
from benchmarks.simulated import MIXTURES
from benchmarks.simulated_events import KINDS, detection, false_alarm

CLEAN, WITH_EVENT = 100, 50  # records for each mixture, spacing and case


def _case(mixture: int, uneven: bool) -> tuple[list[list[bool]], list[list[tuple[bool, bool]]]]:
    model, seed = list(MIXTURES.values())[mixture], [8, mixture, uneven]
    return (
        [
            [false_alarm(model, uneven, drift, [*seed, drift, k]) for k in range(CLEAN)]
            for drift in (False, True)
        ],
        [
            [detection(model, uneven, kind, [*seed, 2 + j, k]) for k in range(WITH_EVENT)]
            for j, kind in enumerate(KINDS)
        ],
    )


def run(data: Path | None) -> Iterator[Figure]:
    cases = Parallel(2)(delayed(_case)(*case) for case in product(range(len(MIXTURES)), (False, True)))
    alarms, hits = (np.array(part) for part in zip(*cases, strict=True))
    for what, share in zip(("no drift", "with a drift"), alarms.mean(axis=(0, 2)), strict=True):
        yield Figure(f"Clean records with any event, {what}", f"{share:.1%}", "at most 2%", share <= 0.02)
    shares = {"All events": hits.mean(axis=(0, 1, 2))}
    shares |= {
        f"{kind.replace('_', ' ').capitalize()}s": hits[:, j].mean(axis=(0, 1))
        for j, kind in enumerate(KINDS)
    }
    for what, (found, right) in shares.items():
        yield Figure(
            f"{what}: found, right kind",
            f"{found:.1%}, {right:.1%}",
            "95%, 90%",
            found >= 0.95 and right >= 0.9,
        )
    by_mixture = hits[:, -1, :, 0].reshape(len(MIXTURES), -1).mean(axis=1)
    hardest = list(MIXTURES)[by_mixture.argmin()]
    yield Figure(f"Frequency steps found in the hardest mixture ({hardest})", f"{by_mixture.min():.0%}")
    told = [
        detection(MIXTURES[hardest], k % 2 == 1, KINDS[-1], [8, k], known=True)[0]
        for k in range(2 * WITH_EVENT)
    ]
    yield Figure("The same, with the model given", f"{np.mean(told):.0%}")
