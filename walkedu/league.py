"""The step-counting league: any counter, scored on real people by error, kept time and false steps.

Our own counter is scored on each person by a model that was trained without them.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain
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
from walkedu.validation import Array, Indices, as_numbers, one_of

Counter = Callable[[Array, float], ArrayLike]  # from (acc, rate_hz) to step times in seconds
People = Mapping[str, Iterable[int]]  # for the name of each data set, some of its people
_Scores = Iterator[tuple[str, float]]  # names from SCORES, each with its value

OURS = "walkedu"
# Each set's people in four groups, or folds. For each fold there is a model that has not seen it.
# The counter was designed on the first group of each set, so those people enter no score that we report.
FOLDS: dict[str, tuple[tuple[int, ...], ...]] = {
    "oxford_steps": ((1,), (2,), (), ()),
    "weallwalk": ((2, 8, 11), (1,), (3, 12), (5, 13)),
    "motionsense": ((1, 2, 4, 5), (7, 13, 17, 22), (8, 14, 19, 23), (10, 16, 20)),
    "wisdm_watch": ((1600, 1601, 1602, 1603, 1604, 1605), (1606, 1609), (1607, 1610), (1608, 1611)),
    "wisdm_watch_extra": ((), (1612, 1615, 1618), (1613, 1616, 1619), (1614, 1617, 1620)),
}
SETS = ("hapt", "cambridge_steps", *FOLDS)
# From the sets' own labels to the words in SCORES.
_GAITS = {
    "walk": "walk", "walking": "walk", "run": "jog", "jogging": "jog",
    "upstairs": "up", "downstairs": "down", "stairs": "stairs",
}  # fmt: skip
SCORES = (
    "error %: cambridge",
    "error %: weallwalk",
    "error %: cane users",
    "error %: oxford",
    "kept: waist",
    "kept: pocket, walk",
    "kept: pocket, jog",
    "kept: pocket, up",
    "kept: pocket, down",
    "kept: wrist, walk",
    "kept: wrist, jog",
    "kept: wrist, stairs",
    "kept: pocket, no gravity",
    "change %: pocket, no gravity",
    "false a minute: waist",
    "false a minute: wrist",
)
_OUTSIDE_S = 1  # a counter may put a step this far outside the recording
_SLACK_S = 0.3  # a counted step may lie this far before the first true one, or after the last


def kept(steps_s: ArrayLike, duration_s: float) -> float:
    """The share of the time that lies between counted steps at most 1.5 s apart.

    It scores a counter on a walk whose steps nobody counted: a counter that loses part of the walk
    leaves a long gap there. A metronome also scores well, so always look at the false steps too.

    Parameters
    ----------
    steps_s : (step,) the times of the counted steps in seconds, in any order
    duration_s : how long the walk lasted

    Returns
    -------
    A number from 0 to 1. Higher is better.

    Notes
    -----
    Taught in lesson 14.

    Examples
    --------
    Three gaps of one second are kept, and the gap of five seconds is not:

    >>> from walkedu import league
    >>> league.kept([1, 2, 3, 8, 9], duration_s=10)
    0.3
    """
    in_order_s = np.sort(as_numbers(steps_s, "steps_s"))
    gaps_s = np.diff(in_order_s)
    short_gaps_s = gaps_s[gaps_s <= pedometer.MAX_PAUSE_S]
    return float(short_gaps_s.sum() / duration_s)


def tuning_people() -> dict[str, list[int]]:
    """The people on whom our counter was designed. Train and tune yours on them too.

    They are the first group of each set in ``FOLDS``, and enter none of the league's stored scores.

    Returns
    -------
    For the name of each data set, the numbers of its people. ``load`` and ``score`` take this.

    Notes
    -----
    No lesson calls it, but lesson 14 suggests it for training a counter of your own.

    Examples
    --------
    >>> from walkedu import league
    >>> league.tuning_people()["motionsense"]
    [1, 2, 4, 5]
    """
    return {name: list(folds[0]) for name, folds in FOLDS.items() if folds[0]}


def scored_people() -> dict[str, list[int]]:
    """Everybody who had no part in the design of our counter.

    Returns
    -------
    For the name of each data set, the numbers of its people. ``load`` and ``score`` take this.

    Notes
    -----
    No lesson calls it. It names the people behind ``stored_scores``, whom ``challenge`` uses by default.

    Examples
    --------
    >>> from walkedu import league
    >>> league.scored_people()["weallwalk"]
    [1, 3, 5, 12, 13]
    """
    people = {
        "hapt": list(datasets.HAPT_TEST_WALKERS),
        "cambridge_steps": field_set("cambridge_steps").walkers,
    }
    for name, folds in FOLDS.items():
        people[name] = sorted(chain.from_iterable(folds[1:]))
    return people


def load(people: People) -> list[Recording]:
    """The recordings of some people from several data sets, in one list.

    Parameters
    ----------
    people : for the name of each data set (one of ``SETS``), the numbers of the people to load

    Returns
    -------
    A list of ``Recording``, set by set. ``source`` names a recording's set, and ``walker`` its person.

    Raises
    ------
    DataError : if the files of a field set have not been fetched. This function downloads nothing.

    Notes
    -----
    Used in lesson 14.

    Examples
    --------
    >>> from walkedu import league
    >>> [recording.name for recording in league.load({"hapt": [2]})]
    ['02-1', '02-2']
    """
    if not people:
        raise InputError('people names nobody. Give sets and their people, as in {"hapt": [2, 4]}.')
    for name in people:
        one_of(name, "The data set", SETS)

    recordings = []
    for name, walkers in people.items():
        load_set = getattr(datasets, f"load_{name}")
        recordings += load_set(walkers)
    return recordings


def held_out_model(recording: Recording) -> pedometer.network.Model:
    """The weights that were learned without this recording's person.

    Parameters
    ----------
    recording : its ``source`` and ``walker`` say who the person is

    Returns
    -------
    Weights for ``pedometer.count_steps``. For a person in none of the ``FOLDS``, they are the usual ones.

    Raises
    ------
    InputError : for one of HAPT's training people, from whom every model has learned

    Notes
    -----
    No lesson calls it. It keeps our counter's scores honest: see ``held_out_count``.
    """
    folds = FOLDS.get(recording.source, ())
    for fold, walkers in enumerate(folds):
        if recording.walker in walkers:
            return pedometer.load_model(MODELS / f"without_fold_{fold}.npz")
    if recording.source == "hapt" and recording.walker not in datasets.HAPT_TEST_WALKERS:
        raise InputError(
            f"Every model learned from HAPT's person {recording.walker}. Score HAPT_TEST_WALKERS."
        )
    return pedometer.load_model()


def held_out_count(recording: Recording) -> pedometer.StepCount:
    """Count steps as ``pedometer.count_steps`` does, with a network that has never seen this person.

    Parameters
    ----------
    recording : of anybody but HAPT's training people

    Returns
    -------
    A ``pedometer.StepCount``.

    Notes
    -----
    No lesson calls it. It is for scoring our counter on the data sets that it learned from.
    """
    return pedometer.count_steps(recording, model=held_out_model(recording))


def held_out_steps(recording: Recording) -> Array:
    """The step times of ``held_out_count``: our own entry in the league.

    Parameters
    ----------
    recording : of anybody but HAPT's training people

    Returns
    -------
    The time (step,) of each step, in seconds.

    Notes
    -----
    No lesson calls it. It is our counter in the form that ``score`` takes.
    """
    return held_out_count(recording).steps_s


def _as_step_times(answer: Any, recording: Recording) -> Array:
    """What a counter returned, as times (step,) in seconds. Each usual mistake gets its own advice."""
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
    is_outside = (steps_s < -_OUTSIDE_S) | (steps_s > recording.duration_s + _OUTSIDE_S)
    if is_outside.any():
        raise InputError(
            f"The counter put steps from {steps_s.min():g} to {steps_s.max():g} in a recording of "
            f"{recording.duration_s:.0f} s. Return seconds: divide sample indices by rate_hz."
        )
    return steps_s


def _error_percent(counted: int, true_count: int) -> float:
    return 100 * abs(counted / true_count - 1)


def _scores_at_the_waist(recording: Recording, steps_s: Array) -> _Scores:
    """HAPT's recordings mix activities, so each labelled stretch is scored by itself."""
    rate_hz = recording.rate_hz
    walking_s = 0.0
    kept_s = 0.0
    other_s = 0.0
    false_steps = 0
    for label, start, stop in recording.spans():
        inside_s = steps_s[(steps_s >= start / rate_hz) & (steps_s < stop / rate_hz)]
        duration_s = (stop - start) / rate_hz
        if label in _GAITS:
            walking_s += duration_s
            kept_s += kept(inside_s, duration_s=1.0)  # a share of one second is a number of seconds
        else:
            other_s += duration_s
            false_steps += len(inside_s)
    if walking_s:
        yield "kept: waist", kept_s / walking_s
    if other_s:
        yield "false a minute: waist", 60 * false_steps / other_s


def _scores_against_true_steps(recording: Recording, steps_s: Array, true_steps: Indices) -> _Scores:
    if recording.source == "weallwalk":  # its people also take steps outside the annotated stretch
        first_s, last_s = true_steps[[0, -1]] / recording.rate_hz
        steps_s = steps_s[(steps_s >= first_s - _SLACK_S) & (steps_s <= last_s + _SLACK_S)]
    error = _error_percent(len(steps_s), len(true_steps))
    yield f"error %: {recording.source.removesuffix('_steps')}", error
    if recording.name.endswith("cane"):
        yield "error %: cane users", error


def _scores(recording: Recording, steps_s: Array) -> _Scores:
    """The scores that this recording's kind of truth allows."""
    activity = "" if recording.labels is None else str(recording.labels[0])
    if recording.source == "hapt":
        yield from _scores_at_the_waist(recording, steps_s)
    elif recording.true_count is not None:
        yield "error %: cambridge", _error_percent(len(steps_s), recording.true_count)
    elif recording.true_steps is not None:
        yield from _scores_against_true_steps(recording, steps_s, recording.true_steps)
    elif activity in _GAITS:
        place = recording.position.split()[-1]  # "front pocket" is "pocket"
        yield f"kept: {place}, {_GAITS[activity]}", kept(steps_s, recording.duration_s)
    elif activity in datasets.WISDM_IN_PLACE:
        yield "false a minute: wrist", 60 * len(steps_s) / recording.duration_s


def _walks_without_gravity(people: People) -> dict[str, Recording]:
    """motionsense's walks and jogs by name, as the phone gave them without gravity."""
    if "motionsense" not in people:
        return {}
    walks = {}
    for recording in datasets.load_motionsense(people["motionsense"], gravity=False):
        activity, _, _ = recording.spans()[0]
        if activity in _GAITS:
            walks[recording.name] = recording
    return walks


def _scores_without_gravity(
    counter: Callable[[Recording], ArrayLike], walk: Recording, steps_with_gravity: int
) -> _Scores:
    try:
        steps_s = _as_step_times(counter(walk), walk)
    except InputError:  # a counter may refuse to work without gravity
        steps_s = np.empty(0)
    change = abs(len(steps_s) - steps_with_gravity) / max(steps_with_gravity, 1)
    yield "kept: pocket, no gravity", kept(steps_s, walk.duration_s)
    yield "change %: pocket, no gravity", 100 * min(change, 1)


def score(counters: Mapping[str, Callable[[Recording], ArrayLike]], people: People) -> pd.DataFrame:
    """Run several counters on the same people, and score them person by person.

    A recording gives the scores that its truth allows. Known steps give an *error* of the total, in
    per cent. A walk without them gives the share of its time that is ``kept``. Any other activity gives
    *false* steps a minute. ``SCORES`` lists them all, and docs/pedometer.md explains each.

    Parameters
    ----------
    counters : for each name, a function from a whole ``Recording`` to its step times (step,) in seconds
    people : for the name of each data set (one of ``SETS``), the numbers of the people to score

    Returns
    -------
    A table with a line for each ``counter``, ``data`` set, ``person`` and ``score``. The column ``value``
    is the mean over that person's recordings, and ``recordings`` says how many there were.

    Notes
    -----
    No lesson calls it. It does the work of ``challenge``, and it made the ``stored_scores``.

    Examples
    --------
    >>> from walkedu import league
    >>> lines = league.score({"silent": lambda recording: []}, {"hapt": [2]})
    >>> lines[["person", "score", "value", "recordings"]].to_numpy().tolist()
    [[2, 'kept: waist', 0.0, 2], [2, 'false a minute: waist', 0.0, 2]]
    """
    recordings = load(people)
    without_gravity = _walks_without_gravity(people)
    lines = []
    for recording in progress(recordings, "scoring"):
        for counter_name, counter in counters.items():
            steps_s = _as_step_times(counter(recording), recording)
            scores = list(_scores(recording, steps_s))
            if recording.source == "motionsense" and recording.name in without_gravity:
                scores += _scores_without_gravity(counter, without_gravity[recording.name], len(steps_s))
            for score_name, value in scores:
                lines.append((counter_name, recording.source, recording.walker, score_name, value))

    keys = ["counter", "data", "person", "score"]
    by_recording = pd.DataFrame(lines, columns=[*keys, "value"])
    by_person = by_recording.groupby(keys, sort=False)["value"]
    return by_person.agg(value="mean", recordings="size").reset_index()


def table(lines: pd.DataFrame) -> pd.DataFrame:
    """Sum up the scores of many people in one small table.

    Parameters
    ----------
    lines : what ``score`` or ``stored_scores`` returns, or some of its lines

    Returns
    -------
    A table with a row for each score, in the order of ``SCORES``, and a column for each counter.
    A cell is the mean over recordings, so a person with more recordings weighs more.

    Notes
    -----
    Used in lessons 13 and 14.

    Examples
    --------
    One person scores 1.0 in three recordings, and another 0.5 in one:

    >>> import pandas as pd
    >>> from walkedu import league
    >>> lines = pd.DataFrame({"value": [1.0, 0.5], "recordings": [3, 1]})
    >>> league.table(lines.assign(counter="mine", score="kept: waist")).to_dict()
    {'mine': {'kept: waist': 0.875}}
    """
    with_totals = lines.assign(total=lines["value"] * lines["recordings"])
    groups = with_totals.groupby(["score", "counter"], sort=False)
    means = groups["total"].sum() / groups["recordings"].sum()
    means = means.unstack()  # (score, counter)

    rows = [name for name in SCORES if name in means.index]
    columns = lines["counter"].unique()
    return means.loc[rows, columns].rename_axis(index=None, columns=None)


def stored_scores() -> pd.DataFrame:
    """The league's results for our counter and its rivals, which come with the course.

    Returns
    -------
    What ``score`` gave on ``scored_people()``: a line for each counter, person and score.

    Notes
    -----
    benchmarks/pedometer_league.py measures them. Used in lessons 13 and 14.

    Examples
    --------
    >>> from walkedu import league
    >>> sorted(league.table(league.stored_scores()).columns)
    ['oak', 'plain peaks', 'rules', 'walkedu']
    """
    return pd.read_csv(bundled_folder("data") / "league.csv")


def _people_at_hand() -> dict[str, list[int]]:
    """Those of the ``scored_people`` who can be loaded without a download."""
    people = {}
    for name, walkers in scored_people().items():
        at_hand = [walker for walker in walkers if name == "hapt" or not lacking_files(name, walker)]
        if at_hand:
            people[name] = at_hand
    return people


def challenge(counter: Counter, people: People | None = None) -> pd.DataFrame:
    """Score your own step counter beside ours, on the very same recordings.

    Parameters
    ----------
    counter : a function ``counter(acc, rate_hz)``. It gets the acceleration (time, 3) in m/s², and
        returns the time (step,) of each step in seconds.
    people : for the name of each data set, the numbers of its people, as in ``{"hapt": [2, 4]}``.
        By default: HAPT's test people, and each other scored person whose files have been fetched.

    Returns
    -------
    A table with the columns "yours" and "walkedu", and a row for each score that these people allow.
    "kept" is a share from 0 to 1, and higher is better. For all other scores, lower is better.

    Raises
    ------
    InputError : if the counter returns anything but times in seconds. The message says what to change.

    Notes
    -----
    motionsense's walks are also given without gravity. A counter that refuses those with an
    ``InputError`` is scored as if it had found no steps. Taught in lesson 14.

    Examples
    --------
    A metronome keeps nearly all of the walking, and pays with two false steps a second:

    >>> import numpy as np
    >>> from walkedu import league
    >>> def metronome(acc, rate_hz):
    ...     return np.arange(0, len(acc) / rate_hz, 0.5)
    >>> league.challenge(metronome, {"hapt": [2]})["yours"].round().to_dict()
    {'kept: waist': 1.0, 'false a minute: waist': 120.0}
    """
    if not callable(counter):
        raise InputError("counter must be a function of (acc, rate_hz). Pass its name, without brackets.")
    if people is None:
        people = _people_at_hand()

    def yours(recording: Recording) -> ArrayLike:
        return counter(recording.acc.copy(), recording.rate_hz)  # a copy, in case the counter changes it

    lines = score({"yours": yours, OURS: held_out_steps}, people)
    return table(lines).round(2)
