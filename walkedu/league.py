"""The step-counting league: any counter, scored on real people by error, kept time and false steps.

Our own counter is scored on each person by a model that was trained without them.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from walkedu import datasets, pedometer
from walkedu.bundled import bundled_folder
from walkedu.datasets.downloads import field_set, lacking_files
from walkedu.errors import InputError
from walkedu.pedometer.network import MODELS
from walkedu.progress import progress
from walkedu.recording import Recording
from walkedu.validation import Array, as_numbers, one_of

Counter = Callable[[Array, float], ArrayLike]
People = Mapping[str, Iterable[int]]

OURS = "walkedu"
# The counter was designed on the first group of each set, so those people enter no score that we report.
FOLDS: dict[str, tuple[tuple[int, ...], ...]] = {
    "oxford_steps": ((1,), (2,), (), ()),
    "weallwalk": ((2, 8, 11), (1,), (3, 12), (5, 13)),
    "motionsense": ((1, 2, 4, 5), (7, 13, 17, 22), (8, 14, 19, 23), (10, 16, 20)),
    "wisdm_watch": ((1600, 1601, 1602, 1603, 1604, 1605), (1606, 1609), (1607, 1610), (1608, 1611)),
    "wisdm_watch_extra": ((), (1612, 1615, 1618), (1613, 1616, 1619), (1614, 1617, 1620)),
}
SETS = ("hapt", "cambridge_steps", *FOLDS)
_GAITS = {
    "walk": "walk", "walking": "walk", "run": "jog", "jogging": "jog",
    "upstairs": "up", "downstairs": "down", "stairs": "stairs",
}  # fmt: skip
SCORES = (
    *(f"error %: {where}" for where in ("cambridge", "weallwalk", "cane users", "oxford")),
    "kept: waist",
    *(f"kept: pocket, {gait}" for gait in ("walk", "jog", "up", "down")),
    *(f"kept: wrist, {gait}" for gait in ("walk", "jog", "stairs")),
    "kept: pocket, no gravity",
    "change %: pocket, no gravity",
    "false a minute: waist",
    "false a minute: wrist",
)


def kept(steps_s: ArrayLike, duration_s: float) -> float:
    """The share of the time that lies between counted steps at most 1.5 s apart."""
    gaps_s = np.diff(np.sort(as_numbers(steps_s, "steps_s")))
    return float(gaps_s[gaps_s <= pedometer.MAX_PAUSE_S].sum() / duration_s)


def tuning_people() -> dict[str, list[int]]:
    return {name: list(folds[0]) for name, folds in FOLDS.items() if folds[0]}


def scored_people() -> dict[str, list[int]]:
    """Everybody who had no part in the design of our counter."""
    people = {
        "hapt": list(datasets.HAPT_TEST_WALKERS),
        "cambridge_steps": field_set("cambridge_steps").walkers,
    }
    return people | {name: sorted(sum(folds[1:], ())) for name, folds in FOLDS.items()}


def load(people: People) -> list[Recording]:
    if not people:
        raise InputError('people names nobody. Give sets and their people, as in {"hapt": [2, 4]}.')
    for name in people:
        one_of(name, "The data set", SETS)
    return [r for name, walkers in people.items() for r in getattr(datasets, f"load_{name}")(walkers)]


def held_out_model(recording: Recording) -> pedometer.network.Model:
    """The weights that were learned without this recording's person."""
    for fold, walkers in enumerate(FOLDS.get(recording.source, ())):
        if recording.walker in walkers:
            return pedometer.load_model(MODELS / f"without_fold_{fold}.npz")
    if recording.source == "hapt" and recording.walker not in datasets.HAPT_TEST_WALKERS:
        raise InputError(
            f"Every model learned from HAPT's person {recording.walker}. Score HAPT_TEST_WALKERS."
        )
    return pedometer.load_model()


def held_out_count(recording: Recording) -> pedometer.StepCount:
    return pedometer.count_steps(recording, model=held_out_model(recording))


def held_out_steps(recording: Recording) -> Array:
    return held_out_count(recording).steps_s


def _as_step_times(answer: Any, r: Recording) -> Array:
    if answer is None:
        raise InputError("The counter returned None. End it with `return` and the step times in seconds.")
    if isinstance(answer, pedometer.StepCount):
        raise InputError("The counter returned a StepCount. Return its .steps_s.")
    if getattr(answer, "dtype", None) == np.dtype(bool):
        raise InputError("The counter returned True and False. Return times: np.flatnonzero(mask) / rate_hz.")
    steps_s = as_numbers(answer, "What the counter returned")
    if steps_s.ndim != 1:
        raise InputError(
            f"The counter returned shape {steps_s.shape}. Return a flat list with each step's time."
        )
    if len(steps_s) and not -1 <= steps_s.min() <= steps_s.max() <= r.duration_s + 1:
        raise InputError(
            f"The counter put steps from {steps_s.min():g} to {steps_s.max():g} in a recording of {r.duration_s:.0f} s. "
            "Return seconds: divide sample indices by rate_hz."
        )
    return steps_s


def _at_the_waist(r: Recording, steps_s: Array) -> Iterator[tuple[str, float]]:
    """HAPT's recordings mix activities, so each labelled stretch is scored by itself."""
    seconds, kept_s, false = {True: 0.0, False: 0.0}, 0.0, 0
    for label, start, stop in r.spans():
        inside = steps_s[(steps_s >= start / r.rate_hz) & (steps_s < stop / r.rate_hz)]
        seconds[label in _GAITS] += (stop - start) / r.rate_hz
        kept_s += kept(inside, 1.0) * (label in _GAITS)
        false += len(inside) * (label not in _GAITS)
    if seconds[True]:
        yield "kept: waist", kept_s / seconds[True]
    if seconds[False]:
        yield "false a minute: waist", 60 * false / seconds[False]


def _scores(r: Recording, steps_s: Array) -> Iterator[tuple[str, float]]:
    activity = "" if r.labels is None else str(r.labels[0])
    if r.source == "hapt":
        yield from _at_the_waist(r, steps_s)
    elif r.true_count is not None:
        yield "error %: cambridge", 100 * abs(len(steps_s) / r.true_count - 1)
    elif r.true_steps is not None:
        if r.source == "weallwalk":
            first_s, last_s = r.true_steps[[0, -1]] / r.rate_hz
            steps_s = steps_s[(steps_s >= first_s - 0.3) & (steps_s <= last_s + 0.3)]
        for where in [r.source.removesuffix("_steps"), *["cane users"] * r.name.endswith("cane")]:
            yield f"error %: {where}", 100 * abs(len(steps_s) / len(r.true_steps) - 1)
    elif activity in _GAITS:
        yield f"kept: {r.position.split()[-1]}, {_GAITS[activity]}", kept(steps_s, r.duration_s)
    elif activity in datasets.WISDM_IN_PLACE:
        yield "false a minute: wrist", 60 * len(steps_s) / r.duration_s


def score(counters: Mapping[str, Callable[[Recording], ArrayLike]], people: People) -> pd.DataFrame:
    """A line for each counter, person and score: its mean ``value`` over so many ``recordings``.

    Here a counter takes a whole ``Recording``.
    """
    recordings, lines = load(people), []
    bare = datasets.load_motionsense(people["motionsense"], gravity=False) if "motionsense" in people else []
    twins = {r.name: r for r in bare if r.spans()[0][0] in _GAITS}
    for r in progress(recordings, "scoring"):
        for name, counter in counters.items():
            steps_s = _as_step_times(counter(r), r)
            found = list(_scores(r, steps_s))
            if r.source == "motionsense" and r.name in twins:
                try:
                    without_s = _as_step_times(counter(twins[r.name]), r)
                except InputError:  # a counter may refuse to work without gravity
                    without_s = np.empty(0)
                change = min(abs(len(without_s) - len(steps_s)) / max(len(steps_s), 1), 1)
                found.append(("kept: pocket, no gravity", kept(without_s, r.duration_s)))
                found.append(("change %: pocket, no gravity", 100 * change))
            lines += [(name, r.source, r.walker, *pair) for pair in found]
    keys = ["counter", "data", "person", "score"]
    values = pd.DataFrame(lines, columns=[*keys, "value"]).groupby(keys, sort=False)["value"]
    return values.agg(value="mean", recordings="size").reset_index()


def table(lines: pd.DataFrame) -> pd.DataFrame:
    """The mean over recordings, with a row for each score and a column for each counter."""
    counted = lines.assign(total=lines["value"] * lines["recordings"]).groupby(
        ["score", "counter"], sort=False
    )
    means = (counted["total"].sum() / counted["recordings"].sum()).unstack()[lines["counter"].unique()]
    return means.loc[[name for name in SCORES if name in means.index]].rename_axis(index=None, columns=None)


def stored_scores() -> pd.DataFrame:
    """What ``score`` gave on ``scored_people()`` for our counter and its rivals: see benchmarks/pedometer_league.py."""
    return pd.read_csv(bundled_folder("data") / "league.csv")


def challenge(counter: Counter, people: People | None = None) -> pd.DataFrame:
    """Score ``counter(acc, rate_hz)``, which returns step times in seconds, beside ours on the same recordings.

    By default it meets HAPT's test people, and each other scored person whose files have been fetched.
    """
    if not callable(counter):
        raise InputError("counter must be a function of (acc, rate_hz). Pass its name, without brackets.")
    if people is None:
        at_hand = {
            name: [walker for walker in walkers if name == "hapt" or not lacking_files(name, walker)]
            for name, walkers in scored_people().items()
        }
        people = {name: walkers for name, walkers in at_hand.items() if walkers}
    counters = {"yours": lambda r: counter(r.acc.copy(), r.rate_hz), OURS: held_out_steps}
    return table(score(counters, people)).round(2)
