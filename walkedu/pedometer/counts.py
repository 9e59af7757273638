"""What a pedometer returns: step times, grouped into bouts."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from walkedu.recording import Recording
from walkedu.validation import Array, check_acceleration, within

#: A longer time between two steps ends a bout.
MAX_PAUSE_S = 1.5
#: Fewer steps are a shuffle, not a walk.
MIN_STEPS = 6

_SLOWEST_HZ = 10  # a slower sensor cannot show a step
_SHORTEST_S = 2  # a shorter recording cannot hold a walk


@dataclass(frozen=True, eq=False)
class StepCount:
    """The steps that a pedometer counted: how many, when, and how fast.

    A *bout* is a stretch of walking without a pause. Only ``bouts`` is stored, and the other attributes
    are computed from it. All times are in seconds from the recording's first sample.

    Attributes
    ----------
    bouts : a tuple with one array (step,) for each bout, in order. An array holds the times of that
        bout's steps. The tuple is empty if nobody walked.
    steps : the number of steps in all bouts, as an ``int``. Each foot that lands is one step.
    steps_s : (step,) the time of every step, in order. These are times, not sample indices.
    spans_s : (bout, 2) when each bout starts and ends: from half a step before its first step to
        half a step after its last
    walking_s : the length of all the spans together, as a ``float``; 0.0 if nobody walked
    cadence_spm : steps per minute of walking, ``60 * steps / walking_s``; None if nobody walked

    Notes
    -----
    ``count_steps``, ``count_steps_by_rules`` and ``into_bouts`` return one. Used in lessons 03, 13 and 14.

    Examples
    --------
    Four steps, a pause, and two more:

    >>> import numpy as np
    >>> from walkedu import pedometer
    >>> count = pedometer.StepCount((np.array([1.0, 1.5, 2.0, 2.5]), np.array([8.0, 8.5])))
    >>> count.steps
    6
    >>> count.steps_s.tolist()
    [1.0, 1.5, 2.0, 2.5, 8.0, 8.5]
    >>> count.spans_s.tolist()
    [[0.75, 2.75], [7.75, 8.75]]
    >>> count.walking_s, count.cadence_spm
    (3.0, 120.0)
    """

    bouts: tuple[Array, ...]

    @property
    def steps_s(self) -> Array:
        """The time (step,) of every step in seconds, in order."""
        return np.concatenate([np.empty(0), *self.bouts])

    @property
    def steps(self) -> int:
        """The number of steps in all bouts."""
        return sum(len(bout) for bout in self.bouts)

    @property
    def spans_s(self) -> Array:
        """The start and the end (bout, 2) of each bout in seconds, half a step beyond its outer steps."""
        spans_s = []
        for bout in self.bouts:
            half_step_s = np.diff(bout).mean() / 2
            start_s = max(0, bout[0] - half_step_s)
            end_s = bout[-1] + half_step_s
            spans_s.append([start_s, end_s])
        return np.array(spans_s).reshape(-1, 2)  # two columns even without a bout

    @property
    def walking_s(self) -> float:
        """The time spent walking, in seconds."""
        return float(np.diff(self.spans_s).sum())

    @property
    def cadence_spm(self) -> float | None:
        """Steps per minute of walking, or None if there was none."""
        return 60 * self.steps / self.walking_s if self.bouts else None


def into_bouts(steps_s: Array, min_steps: int = MIN_STEPS, max_pause_s: float = MAX_PAUSE_S) -> StepCount:
    """Split step times at pauses, and drop the runs that are too short to be a walk.

    Parameters
    ----------
    steps_s : (step,) times in seconds, in order
    min_steps : a run with fewer steps is dropped
    max_pause_s : a longer time between two steps ends a run

    Returns
    -------
    A ``StepCount`` with one bout for each run that is left.

    Notes
    -----
    No lesson calls it, but Casado's notebook does, and lesson 14 suggests it.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import pedometer
    >>> steps_s = np.array([1.0, 1.5, 2.0, 7.0, 12.0, 12.5, 13.0])
    >>> [bout.tolist() for bout in pedometer.into_bouts(steps_s, min_steps=3).bouts]
    [[1.0, 1.5, 2.0], [12.0, 12.5, 13.0]]
    """
    before_pause = np.flatnonzero(np.diff(steps_s) > max_pause_s)
    runs = np.split(steps_s, before_pause + 1)
    return StepCount(tuple(run for run in runs if len(run) >= min_steps))


def is_countable(recording: Recording) -> bool:
    """Whether it is long enough to hold a walk. A wrong unit or too low a rate is an error."""
    within(recording.rate_hz, "The recording's rate_hz", _SLOWEST_HZ)
    if recording.duration_s < _SHORTEST_S:
        return False
    check_acceleration(recording.acc, recording.rate_hz, needs_gravity=False)
    return True


def summary(recording: Recording, count: StepCount) -> dict[str, Any]:
    """A recording and its steps as plain, rounded values, ready to be saved as JSON.

    Parameters
    ----------
    recording : what was counted
    count : what ``count_steps`` gave for it

    Returns
    -------
    A dict. From the recording it has ``app`` (its ``source``), ``duration_s``, ``rate_hz``, ``sensors``,
    ``has_gravity``, ``warnings`` and ``notes``. From the count it has ``steps``, ``walking_s``,
    ``cadence_spm`` and ``bouts``, a list with the ``start_s``, ``end_s`` and ``steps`` of each bout.

    Notes
    -----
    No lesson calls it. It is what ``walkedu analyze --json`` prints.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import datasets, pedometer
    >>> simulated = datasets.simulate([("walk", 5)], rate_hz=50)
    >>> count = pedometer.into_bouts(np.arange(1, 4, 0.5))
    >>> pedometer.summary(simulated, count)["bouts"]
    [{'start_s': 0.75, 'end_s': 3.75, 'steps': 6}]
    """
    bouts = [
        {"start_s": round(start_s, 2), "end_s": round(end_s, 2), "steps": len(bout)}
        for (start_s, end_s), bout in zip(count.spans_s.tolist(), count.bouts, strict=True)
    ]
    return {
        "app": recording.source,
        "duration_s": round(recording.duration_s, 2),
        "rate_hz": recording.rate_hz,
        "sensors": list(recording.sensors),
        "has_gravity": recording.has_gravity,
        "steps": count.steps,
        "walking_s": round(count.walking_s, 2),
        "cadence_spm": None if count.cadence_spm is None else round(count.cadence_spm, 1),
        "bouts": bouts,
        "warnings": list(recording.warnings),
        "notes": list(recording.notes),
    }
