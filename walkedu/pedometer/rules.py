"""The baseline pedometer: hand-set rules decide when the person is walking, and peaks count only then.

It needs only acceleration, with or without gravity. Lesson 13 explains each stage. The limits were set
so that nearly all walking passes, in HAPT's training people and in the simulator's four placements, and
were then adjusted on three real phone exports, user 1 of oxford_steps and people 1600-1605 of wisdm_watch.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from walkedu.pedometer.counts import StepCount, into_bouts, is_countable
from walkedu.recording import Recording
from walkedu.signals import centre, lowpass, moving_average, resample, window_starts
from walkedu.steps import peak_valley
from walkedu.validation import Array, Indices

#: The rules work at this rate.
RATE_HZ = 50.0
#: They judge windows of this length.
WINDOW_S = 5.0
#: From the start of one window to that of the next.
HOP_S = 0.5
#: A walking window reaches all the limits of one rule. The second is for a phone that rattles in a
#: pocket: little of its movement is bounce, but legs keep better time than hands do.
RULES = (
    {"strength": 0.35, "regularity": 0.5, "share": 0.13, "upright": 0.85},
    {"strength": 0.35, "regularity": 0.85, "share": 0.05, "upright": 0.85},
)
#: A hole in a walk may last this long, since a turn upsets the rhythm for a moment.
BRIDGE_S = 5.0
#: The threshold in m/s² with which peak-valley looks for steps in the bounce. Used in lesson 13.
STEP_THRESHOLD = 0.25

_LIMB_SWING_HZ = 1.25  # an arm or a thigh swings at half the cadence, which is below this
_SHORTEST_STRIDE_S = 0.6
_LONGEST_STRIDE_S = 2.2
_DIRECTION_WINDOW_S = 4.0
_DIRECTION_EVERY = 10  # samples; the direction turns slowly, so it is not worked out for each one
_BLOCK_S = 600  # long recordings are worked through in blocks, which bounds the memory
_MARGIN_S = 20  # on each side of a block, so that its filters and windows do not feel the cut


def at_pedometer_rate(recording: Recording) -> Array:
    """A recording's acceleration at 50 Hz (``RATE_HZ``), the rate that the rules expect.

    Parameters
    ----------
    recording : at any rate

    Returns
    -------
    An array (time, 3) in m/s². If the rate is right already, this is ``recording.acc`` itself.

    Notes
    -----
    Used in lesson 13.

    Examples
    --------
    >>> from walkedu import datasets, pedometer
    >>> simulated = datasets.simulate([("walk", 4)], rate_hz=100)
    >>> pedometer.at_pedometer_rate(simulated).shape
    (200, 3)
    """
    if recording.rate_hz == RATE_HZ:
        return recording.acc
    return resample(recording.time_s, recording.acc, RATE_HZ)


def _without_limb_swing(motion: Array) -> Array:
    return motion - lowpass(motion, RATE_HZ, _LIMB_SWING_HZ, order=6)


def _main_direction(motion: Array) -> Array:
    """The unit direction (time, 3) in which ``motion`` swings most around each sample."""
    products = (motion[:, :, None] * motion[:, None]).reshape(-1, 9)  # each axis times each axis
    products = moving_average(products, RATE_HZ, _DIRECTION_WINDOW_S)
    covariances = products[::_DIRECTION_EVERY].reshape(-1, 3, 3)
    directions = np.linalg.eigh(covariances).eigenvectors[:, :, -1]  # that of the largest eigenvalue
    # An eigenvector has no sign, so give each the one that agrees with the vector before it.
    agreement = np.sum(directions[1:] * directions[:-1], axis=1)
    flips = np.where(agreement < 0, -1, 1)
    directions[1:] *= np.cumprod(flips)[:, None]
    return np.repeat(directions, _DIRECTION_EVERY, axis=0)[: len(motion)]


def _bounce_without_gravity(motion: Array) -> Array:
    """The movement (time,) along the direction that swings most at the rate of steps."""
    stepping = _without_limb_swing(lowpass(motion, RATE_HZ))
    # A swinging limb's third harmonic must not pick the direction.
    narrow = lowpass(stepping, RATE_HZ, 2.2, order=4)
    return np.sum(stepping * _main_direction(narrow), axis=1)


def bounce_and_motion(acc: Array, has_gravity: bool) -> tuple[Array, Array]:
    """Take from the acceleration the smooth bounce of the steps, and the movement as a whole.

    With gravity, the bounce is that of the magnitude. Without, it is taken along the direction that
    swings most at the rate of steps, and it may be upside down.

    Parameters
    ----------
    acc : (time, 3) in m/s² at 50 Hz, as ``at_pedometer_rate`` gives it
    has_gravity : whether ``acc`` includes gravity, as ``Recording.has_gravity`` tells

    Returns
    -------
    bounce : (time,) in m/s², around zero, with one peak for each step
    motion : (time, 3) in m/s², which is ``acc`` less its moving average, and so without gravity

    Notes
    -----
    Taught in lesson 13.

    Examples
    --------
    A made-up phone that bounces by 2 m/s², twice a second:

    >>> import numpy as np
    >>> from walkedu import pedometer
    >>> up = 9.81 + 2 * np.sin(2 * np.pi * 2 * np.arange(500) / 50)
    >>> bounce, motion = pedometer.bounce_and_motion(np.outer(up, [0, 0, 1]), has_gravity=True)
    >>> round(float(bounce[200:300].max())), motion.shape
    (2, (500, 3))
    """
    motion = centre(acc, RATE_HZ)
    if not has_gravity:
        return _bounce_without_gravity(motion), motion
    smooth_magnitude = lowpass(np.linalg.norm(acc, axis=1), RATE_HZ)
    return centre(smooth_magnitude, RATE_HZ), motion


def _autocorrelation(windows: Array) -> Array:
    """For windows (window, time, 3), the mean dot product (window, delay) of samples that far apart."""
    width = windows.shape[1]
    # The FFT gives all delays at once. At twice the width, a window's end cannot wrap round to its start.
    power = np.abs(np.fft.rfft(windows - windows.mean(axis=1, keepdims=True), 2 * width, axis=1)) ** 2
    sums = np.fft.irfft(power.sum(axis=2), axis=1)[:, :width]
    pairs = np.arange(width, 0, -1)  # a longer delay leaves fewer pairs of samples
    return sums / pairs


def _likeness_after_a_stride(motion: Array, rows: Indices) -> tuple[Array, Array]:
    """Each window's highest autocorrelation (window,) at the delay of a stride, and that at no delay."""
    smooth = lowpass(motion, RATE_HZ, 5.0, order=4)  # the rattle above 5 Hz does not repeat
    likeness = _autocorrelation(smooth[rows])
    shortest = round(_SHORTEST_STRIDE_S * RATE_HZ)
    longest = min(round(_LONGEST_STRIDE_S * RATE_HZ), rows.shape[1] // 2 + 1)  # two strides must fit
    return likeness[:, shortest:longest].max(axis=1), likeness[:, 0]


def evidence(bounce: Array, motion: Array, gravity: Array | None = None) -> pd.DataFrame:
    """Measure, in each window of five seconds, four things that tell walking from other movement.

    A window starts every half second. A signal that is shorter than five seconds is one window.

    Parameters
    ----------
    bounce, motion : (time,) and (time, 3) in m/s² at 50 Hz, from ``bounce_and_motion``
    gravity : (time, 3) in m/s², which is the acceleration less ``motion``; None if it has no gravity

    Returns
    -------
    A table with a row for each window, indexed by the window's first sample. Its columns are:

    - ``strength``: the bounce's standard deviation, in m/s².
    - ``regularity``: how well all three axes repeat after one stride. It is 1 if they repeat exactly.
    - ``share``: the bounce's power, over that of all movement but the slow swing of a limb.
    - ``upright``: the bounce's correlation with the movement along ``gravity``; 1 if that is None.

    Notes
    -----
    Taught in lesson 13.

    Examples
    --------
    A pure wave is all bounce, and repeats exactly:

    >>> import numpy as np
    >>> from walkedu import pedometer
    >>> bounce = 2 * np.sin(2 * np.pi * 2 * np.arange(1000) / 50)
    >>> measures = pedometer.evidence(bounce, np.outer(bounce, [0, 0, 1]))
    >>> measures.loc[400].round(1).to_dict()
    {'strength': 1.4, 'regularity': 1.0, 'share': 1.0, 'upright': 1.0}
    """
    from walkedu.features.statistics import correlation, ratio  # brings scikit-learn, so not at the top

    width = min(round(WINDOW_S * RATE_HZ), len(bounce))
    overlap = 1 - HOP_S * RATE_HZ / width
    starts = window_starts(len(bounce), RATE_HZ, width / RATE_HZ, overlap)
    rows = starts[:, None] + np.arange(width)  # (window, time): signal[rows] cuts a signal into windows

    after_a_stride, at_once = _likeness_after_a_stride(motion, rows)
    strength = bounce[rows].std(axis=1)
    motion_power = _without_limb_swing(motion)[rows].var(axis=1).sum(axis=1)
    measures = {
        "strength": strength,
        "regularity": ratio(after_a_stride, at_once),
        "share": ratio(strength**2, motion_power),
        "upright": np.ones(len(starts)),
    }
    if gravity is not None:
        along_gravity = ratio(np.sum(motion * gravity, axis=1), np.linalg.norm(gravity, axis=1))
        upwards = lowpass(along_gravity, RATE_HZ)
        measures["upright"] = correlation(bounce[rows], upwards[rows])
    return pd.DataFrame(measures, index=starts)


def _passes(measures: pd.DataFrame, rule: dict[str, float]) -> pd.Series:
    """Whether each window reaches all the limits of ``rule``."""
    is_reached = measures[list(rule)] >= pd.Series(rule)  # (window, limit)
    return is_reached.all(axis=1)


def _bridge_holes(mask: np.ndarray) -> None:
    """Fill in, in place, each hole of ``mask`` that lasts at most ``BRIDGE_S``."""
    inside = np.flatnonzero(mask)
    jumps = np.diff(inside)
    is_short_hole = (jumps > 1) & (jumps <= BRIDGE_S * RATE_HZ)
    for hole in np.flatnonzero(is_short_hole):
        mask[inside[hole] : inside[hole + 1]] = True


def walking_mask(
    measures: pd.DataFrame, n_samples: int, rules: Sequence[dict[str, float]] = RULES
) -> np.ndarray:
    """Decide for each sample whether the person is walking.

    They are if the sample lies in a window that passes a rule, or in a hole of up to five seconds
    (``BRIDGE_S``) between two such windows.

    Parameters
    ----------
    measures : what ``evidence`` returns
    n_samples : the length of the signal that it measured, at 50 Hz
    rules : each gives lower limits for some of the measures. A window passes if it reaches all the
        limits of at least one rule.

    Returns
    -------
    An array (n_samples,) of True and False.

    Notes
    -----
    Taught in lesson 13.

    Examples
    --------
    Of two windows, only the one that starts at sample 100 is strong enough:

    >>> import pandas as pd
    >>> from walkedu import pedometer
    >>> measures = pd.DataFrame({"strength": [0.1, 2.0]}, index=[0, 100])
    >>> mask = pedometer.walking_mask(measures, 500, rules=[{"strength": 0.35}])
    >>> int(mask.argmax()), int(mask.sum())
    (100, 250)
    """
    passes_a_rule = np.any([_passes(measures, rule) for rule in rules], axis=0)  # (window,)
    width = round(WINDOW_S * RATE_HZ)
    mask = np.zeros(n_samples, dtype=bool)
    for start in measures.index[passes_a_rule]:
        mask[start : start + width] = True
    _bridge_holes(mask)
    return mask


def _steps_while_walking(part: Recording, has_gravity: bool) -> Indices:
    """The samples, at ``RATE_HZ``, of the peaks that lie in walking."""
    acc = at_pedometer_rate(part)
    bounce, motion = bounce_and_motion(acc, has_gravity)
    peaks = peak_valley(bounce, STEP_THRESHOLD)
    gravity = acc - motion if has_gravity else None
    measures = evidence(bounce, motion, gravity)
    is_walking = walking_mask(measures, len(bounce))
    return peaks[is_walking[peaks]]


def _steps_in_block(recording: Recording, start_s: int, has_gravity: bool) -> Array:
    """The times of the steps in the ``_BLOCK_S`` seconds from ``start_s``."""
    end_s = start_s + _BLOCK_S
    first_s = max(0, start_s - _MARGIN_S)
    with_margins = recording.between(first_s, end_s + _MARGIN_S)
    steps_s = first_s + _steps_while_walking(with_margins, has_gravity) / RATE_HZ
    return steps_s[(steps_s >= start_s) & (steps_s < end_s)]


def count_steps_by_rules(recording: Recording) -> StepCount:
    """Count the peaks of the bounce, but only where hand-set rules say that the person is walking.

    The stages are ``at_pedometer_rate``, ``bounce_and_motion``, ``steps.peak_valley``, ``evidence``,
    ``walking_mask`` and ``into_bouts``. Walks of fewer than six steps (``MIN_STEPS``) are not counted.

    Parameters
    ----------
    recording : its ``acc`` is in m/s², at 10 Hz or more, with or without gravity

    Returns
    -------
    A ``StepCount``. Its ``steps`` is the number of steps, and ``steps_s`` (step,) their times in seconds.

    Raises
    ------
    InputError : if the rate is under 10 Hz, or ``acc`` seems not to be in m/s²

    Notes
    -----
    It loses a good part of stairs and of running, which ``count_steps`` keeps. Taught in lesson 13.

    Examples
    --------
    >>> from walkedu import datasets, pedometer
    >>> simulated = datasets.simulate([("still", 3), ("walk", 20), ("still", 3)], rate_hz=50)
    >>> count = pedometer.count_steps_by_rules(simulated)
    >>> len(count.bouts), abs(count.steps - len(simulated.true_steps)) <= 2
    (1, True)
    """
    if not is_countable(recording):
        return StepCount(())
    has_gravity = recording.has_gravity
    block_starts_s = range(0, int(np.ceil(recording.duration_s)), _BLOCK_S)
    blocks = [_steps_in_block(recording, start_s, has_gravity) for start_s in block_starts_s]
    return into_bouts(np.concatenate(blocks))
