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

RATE_HZ = 50.0
WINDOW_S, HOP_S = 5.0, 0.5
# A walking window reaches all the limits of one rule. The second is for a phone that rattles in a
# pocket: little of its movement is bounce, but legs keep better time than hands do.
RULES = (
    {"strength": 0.35, "regularity": 0.5, "share": 0.13, "upright": 0.85},
    {"strength": 0.35, "regularity": 0.85, "share": 0.05, "upright": 0.85},
)
BRIDGE_S = 5.0  # a turn upsets the rhythm for a moment
STEP_THRESHOLD = 0.25  # m/s²

_BLOCK_S, _MARGIN_S = 600, 20  # long recordings are worked through in blocks, which bounds the memory


def _without_limb_swing(motion: Array) -> Array:
    """An arm or a thigh swings at half the cadence."""
    return motion - lowpass(motion, RATE_HZ, 1.25, order=6)


def bounce_and_motion(acc: Array, has_gravity: bool) -> tuple[Array, Array]:
    """The smooth bounce (n,), and all movement (n, 3), of acceleration at ``RATE_HZ``.

    With gravity the bounce is that of the magnitude. Without, it is taken along the direction that
    swings most at the rate of steps.
    """
    motion = centre(acc, RATE_HZ)
    if has_gravity:
        return centre(lowpass(np.linalg.norm(acc, axis=1), RATE_HZ), RATE_HZ), motion
    smooth = lowpass(motion, RATE_HZ)
    swing = _without_limb_swing(smooth)
    narrow = lowpass(
        swing, RATE_HZ, 2.2, order=4
    )  # a swinging limb's third harmonic must not pick the direction
    products = moving_average((narrow[:, :, None] * narrow[:, None]).reshape(-1, 9), RATE_HZ, 4.0)
    directions = np.linalg.eigh(products[::10].reshape(-1, 3, 3))[1][:, :, -1]
    flips = np.where(
        np.sum(directions[1:] * directions[:-1], axis=1) < 0, -1, 1
    )  # an eigenvector has no sign
    directions[1:] *= np.cumprod(flips)[:, None]
    return np.sum(swing * np.repeat(directions, 10, axis=0)[: len(swing)], axis=1), motion


def evidence(bounce: Array, motion: Array, gravity: Array | None = None) -> pd.DataFrame:
    """For each window, indexed by its first sample, the measures that ``RULES`` name.

    strength: the bounce's standard deviation. regularity: how well all three axes repeat after one
    stride. share: the bounce's power over that of all movement but a limb's swing.
    upright: the bounce's correlation with the movement along ``gravity`` (n, 3); 1 if that is unknown.
    """
    from walkedu.features.statistics import correlation, ratio  # brings scikit-learn, so not at the top

    width = min(round(WINDOW_S * RATE_HZ), len(bounce))
    starts = window_starts(len(bounce), RATE_HZ, width / RATE_HZ, 1 - HOP_S * RATE_HZ / width)
    rows = starts[:, None] + np.arange(width)
    smooth = lowpass(motion, RATE_HZ, 5.0, order=4)[rows]
    power = np.abs(np.fft.rfft(smooth - smooth.mean(axis=1, keepdims=True), 2 * width, axis=1)) ** 2
    products = np.fft.irfft(power.sum(axis=2), axis=1)[:, :width] / np.arange(width, 0, -1)
    strides = products[:, round(0.6 * RATE_HZ) : min(round(2.2 * RATE_HZ), width // 2 + 1)]
    strength = bounce[rows].std(axis=1)
    measures = {
        "strength": strength,
        "regularity": ratio(strides.max(axis=1), products[:, 0]),
        "share": ratio(strength**2, _without_limb_swing(motion)[rows].var(axis=1).sum(axis=1)),
    }
    if gravity is None:
        return pd.DataFrame(measures, index=starts).assign(upright=1.0)
    upwards = lowpass(ratio(np.sum(motion * gravity, axis=1), np.linalg.norm(gravity, axis=1)), RATE_HZ)
    return pd.DataFrame(measures, index=starts).assign(upright=correlation(bounce[rows], upwards[rows]))


def walking_mask(
    measures: pd.DataFrame, n_samples: int, rules: Sequence[dict[str, float]] = RULES
) -> np.ndarray:
    """Whether each sample lies in a window that passes, or in a short hole between two."""
    mask = np.zeros(n_samples, dtype=bool)
    passes = np.any([(measures[list(rule)] >= pd.Series(rule)).all(axis=1) for rule in rules], axis=0)
    for start in measures.index[passes]:
        mask[start : start + round(WINDOW_S * RATE_HZ)] = True
    inside = np.flatnonzero(mask)
    for place in np.flatnonzero((np.diff(inside) > 1) & (np.diff(inside) <= BRIDGE_S * RATE_HZ)):
        mask[inside[place] : inside[place + 1]] = True
    return mask


def at_pedometer_rate(recording: Recording) -> Array:
    return (
        recording.acc if recording.rate_hz == RATE_HZ else resample(recording.time_s, recording.acc, RATE_HZ)
    )


def _steps_while_walking(part: Recording, has_gravity: bool) -> Indices:
    acc = at_pedometer_rate(part)
    bounce, motion = bounce_and_motion(acc, has_gravity)
    found, measures = (
        peak_valley(bounce, STEP_THRESHOLD),
        evidence(bounce, motion, acc - motion if has_gravity else None),
    )
    return found[walking_mask(measures, len(bounce))[found]]


def count_steps_by_rules(recording: Recording) -> StepCount:
    """The steps of ``recording``. Walks of fewer than ``MIN_STEPS`` steps are not counted."""
    if not is_countable(recording):
        return StepCount(())
    has_gravity, blocks = recording.has_gravity, []
    for start_s in range(0, int(np.ceil(recording.duration_s)), _BLOCK_S):
        first_s = max(0, start_s - _MARGIN_S)
        found_s = (
            first_s
            + _steps_while_walking(recording.between(first_s, start_s + _BLOCK_S + _MARGIN_S), has_gravity)
            / RATE_HZ
        )
        blocks.append(found_s[(found_s >= start_s) & (found_s < start_s + _BLOCK_S)])
    return into_bouts(np.concatenate(blocks))
