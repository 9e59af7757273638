"""Which of the course's methods makes the best gate, and which the best timer? Run: python tools/compare_designs.py

This is a choice of design, so it is scored on the tuning people. Every gate learns from the same scenes of the
other people, passes through the same rules for bouts, and gets the threshold that suits it best here.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pedometer_training.fitting import label_everyone, make_scenes, pool_without
from sklearn.ensemble import HistGradientBoostingClassifier

from walkedu import league, pedometer, shapes, signals, steps
from walkedu.pedometer.inputs import FRAME_HZ, SAMPLE_HZ, at_sample_rate, blur, bounce_size, describe
from walkedu.recording import Recording
from walkedu.validation import Array

EVERY, HALF = 5, 20  # the rivals judge every 5th frame, from the 20 frames on either side
THRESHOLDS = (0.6, 0.7, 0.8, 0.9, 0.95, 0.98)
Inputs = NDArray[np.float32]
Result = TypeVar("Result")


def features(inputs: Inputs) -> Array:
    """Sizes and autocorrelations, now and averaged around, and the spectra of the bounce and the swing."""
    waves = [windows(inputs, first) * np.hanning(4 * HALF) for first in (0, 4)]
    slow = inputs[:, 8:]
    return np.hstack(
        [slow[::EVERY], blur(slow, 1.5, FRAME_HZ)[::EVERY], *(abs(np.fft.rfft(w))[:, 1:25] for w in waves)]
    )


def windows(inputs: Inputs, first: int = 0) -> Array:
    wave = np.pad(inputs[:, first : first + 2].ravel().astype(float), 2 * HALF, mode="reflect")
    return wave[2 * np.arange(0, len(inputs), EVERY)[:, None] + np.arange(4 * HALF)]


def learn_gates() -> dict[str, Callable[[Inputs], Array]]:
    scenes, targets = make_scenes(pool_without(label_everyone(), 0), range(1500))
    walking = targets[:, ::EVERY, 0].ravel()
    known, rng = np.isfinite(walking), np.random.default_rng(0)
    medoids = shapes.MedoidPrototypes(32).fit(rng.choice(np.vstack([windows(s) for s in scenes[:100]]), 1000))

    def distances(inputs: Inputs) -> Array:
        return np.column_stack([medoids.transform(windows(inputs)), bounce_size(inputs)[::EVERY]])

    def gate(rows_of: Callable[[Inputs], Array]) -> Callable[[Inputs], Array]:
        trees = HistGradientBoostingClassifier(max_iter=300, max_leaf_nodes=63, random_state=0)
        trees.fit(np.vstack([rows_of(s) for s in scenes])[known], walking[known] > 0.5)
        return lambda inputs: np.repeat(trees.predict_proba(rows_of(inputs))[:, 1], EVERY)[: len(inputs)]

    return {"features, boosted": gate(features), "prototypes, boosted": gate(distances)}


def remembered(work: Callable[[Recording], Result]) -> Callable[[Recording], Result]:
    """Each setting loads the recordings anew, so results are kept by name."""
    results: dict[tuple[str, str, bool], Result] = {}

    def look_up(r: Recording) -> Result:
        if (key := (r.source, r.name, r.has_gravity)) not in results:
            results[key] = work(r)
        return results[key]

    return look_up


@remembered
def heard(r: Recording) -> tuple[pedometer.Reading, Inputs]:
    return pedometer.predict(r, league.held_out_model(r)), describe(
        at_sample_rate(r.acc, r.rate_hz)[0], r.has_gravity
    )


def bounce(r: Recording) -> Array:
    inputs = heard(r)[1]
    return (inputs[:, :2] * np.exp(1.5 * inputs[:, 9:10])).ravel().astype(float)


TIMERS: dict[str, tuple[Callable[[Recording, float], Array], tuple[float, ...]]] = {
    "peaks": (lambda r, size: steps.peak_valley(signals.lowpass(bounce(r), SAMPLE_HZ), size) / SAMPLE_HZ, (0.15, 0.25, 0.5)),
    "wavelet": (lambda r, scale_s: steps.wavelet_boundaries(-bounce(r), SAMPLE_HZ, scale_s) / SAMPLE_HZ, (0.1, 0.13, 0.16)),
    "scale space": (lambda r, floor: steps.heel_strikes(r.acc, r.rate_hz, floor) / r.rate_hz, (0.1, 0.3, 0.6)),
}  # fmt: skip


def timed_by(name: str, setting: float) -> Callable[[Recording], Array]:
    def count(r: Recording) -> Array:
        reading, steps_s = heard(r)[0], TIMERS[name][0](r, setting)
        turns = np.interp(
            reading.time_s,
            np.r_[-1, steps_s, r.duration_s + 1],
            np.r_[-0.5, range(len(steps_s)), len(steps_s) - 0.5],
        )
        return replace(reading, turns=turns).count().steps_s

    return count


def best_of(counters: Mapping[str, Callable[[Recording], Array]]) -> pd.Series:
    """The setting that is nearest to perfect, counting a per cent of error or lost time like a false step a minute."""
    table = league.table(league.score(counters, league.tuning_people()))
    is_kept = table.index.str.startswith("kept")
    loss = 100 * (1 - table[is_kept]).mean() + table[table.index.str.startswith("error")].mean()
    return table[(loss + table.loc["false a minute: wrist"]).idxmin()]


def gated_by(gate: Callable[[Recording], Array], threshold: float, r: Recording) -> Array:
    return replace(heard(r)[0], walking=gate(r)).count(threshold).steps_s


def on_recordings(gate: Callable[[Inputs], Array]) -> Callable[[Recording], Array]:
    return remembered(lambda r: gate(heard(r)[1]))


if __name__ == "__main__":
    gates: dict[str, Callable[[Recording], Array]] = {"network": lambda r: heard(r)[0].walking}
    gates |= {name: on_recordings(gate) for name, gate in learn_gates().items()}
    contests: list[Mapping[str, Callable[[Recording], Array]]] = [
        {f"gate: {name} ({t})": partial(gated_by, gate, t) for t in THRESHOLDS}
        for name, gate in gates.items()
    ]
    contests += [
        {f"timer: {name} ({s})": timed_by(name, s) for s in tried} for name, (_, tried) in TIMERS.items()
    ]
    print(pd.DataFrame([best_of(counters) for counters in contests]).T.round(2).to_string())
