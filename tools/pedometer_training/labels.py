"""What the network should say at each moment of a training recording.

Timed steps come with weallwalk, oxford_steps and the simulator. Elsewhere they are model-labelled: the
activity is known, so the cadence is known to within an octave, and the limb's swing then settles it.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter, median_filter
from scipy.signal import butter, fftconvolve, hilbert, sosfiltfilt

from walkedu.datasets import WISDM_IN_PLACE
from walkedu.pedometer import MAX_PAUSE_S
from walkedu.pedometer.inputs import blur
from walkedu.recording import Recording
from walkedu.signals import GRAVITY, madgwick, quaternions, resample
from walkedu.validation import Array

RATE_HZ = 40.0
_CADENCES_HZ = {
    **dict.fromkeys(("walk", "walking"), (1.25, 2.45)),
    **dict.fromkeys(("upstairs", "stairs"), (1.15, 2.7)),
    "downstairs": (1.35, 3.0),
    **dict.fromkeys(("run", "jogging"), (2.0, 3.5)),
}
_IN_PLACE = (*WISDM_IN_PLACE, "sit", "stand", "lie")
# The stride's harmonics as multiples of the cadence, and how much each counts in the bounce.
_HARMONICS = {0.5: 0.4, 1.0: 1.0, 1.5: 0.4, 2.0: 0.7}


@dataclass(frozen=True, eq=False)
class Example:
    """A recording at ``RATE_HZ``, split into gravity and movement, with NaN wherever a target is unknown."""

    gravity: Array
    movement: Array
    walking: Array  # 0 or 1
    cadence_hz: Array
    turns: Array  # rises by one with each step


def _swing(signal: Array) -> Array:
    """``signal`` (n, channels) scaled to unit power around each sample."""
    motion = signal - blur(signal, 0.8, RATE_HZ)
    motion = blur(motion, 0.03, RATE_HZ)
    return motion / np.sqrt(blur(np.sum(motion**2, axis=1), 1.0, RATE_HZ) + 1e-4)[:, None]


def follow_swing(acc: Array, gyr: Array | None, low_hz: float, high_hz: float) -> tuple[Array, Array]:
    """The cadence whose stride harmonics explain most of the motion, and the turns of the bounce at that cadence."""
    bounce = _swing(np.linalg.norm(acc, axis=1, keepdims=True))
    sensors = [bounce, _swing(acc), *([] if gyr is None else [_swing(gyr)])]
    signals, candidates = np.hstack(sensors), np.geomspace(low_hz, high_hz, 40)
    around_s = np.arange(-3 * RATE_HZ, 3 * RATE_HZ + 1)[:, None] / RATE_HZ
    taper = np.exp(-0.5 * around_s**2)
    shares = np.zeros((len(acc), len(candidates)))
    for column, cadence_hz in enumerate(candidates):
        for harmonic, in_bounce in _HARMONICS.items():
            probe = taper / taper.sum() * np.exp(2j * np.pi * harmonic * cadence_hz * around_s)
            power = 2 * abs(fftconvolve(signals, probe, "same", axes=0)) ** 2
            shares[:, column] += in_bounce * power[:, 0] + power[:, 1:].sum(axis=1)
    best_hz = blur(median_filter(candidates[shares.argmax(axis=1)], round(2 * RATE_HZ)), 0.3, RATE_HZ)
    expected = np.cumsum(best_hz) / RATE_HZ
    ahead = blur(bounce[:, 0] * np.exp(-2j * np.pi * expected), 0.5, RATE_HZ)
    turns = expected + np.unwrap(np.angle(ahead)) / (2 * np.pi)
    rhythmic = shares.max(axis=1) / len(sensors) > 0.42
    in_step = rhythmic & (abs(np.gradient(turns) * RATE_HZ - best_hz) < 0.3) & (abs(ahead) > 0.1)
    return np.where(rhythmic, best_hz, np.nan), np.where(in_step, turns, np.nan)


def follow_thigh(gravity: Array, low_hz: float, high_hz: float) -> tuple[Array, Array]:
    """The same for a pocket, where the bounce rattles but the thigh tilts once a stride, cleanly."""
    band = butter(2, (0.4 * low_hz, 0.45 * high_hz), "bandpass", fs=RATE_HZ, output="sos")
    tilt = sosfiltfilt(band, gravity, axis=0)
    swing = hilbert(tilt @ np.linalg.svd(tilt, full_matrices=False)[2][0])
    turns = blur(np.unwrap(np.angle(swing)) / np.pi, 0.3, RATE_HZ)
    cadence_hz = np.gradient(turns) * RATE_HZ
    doubtful = (abs(swing) < 0.25) | (cadence_hz < 0.9 * low_hz) | (cadence_hz > 1.15 * high_hz)
    doubtful = maximum_filter(doubtful, round(RATE_HZ))
    return np.where(doubtful, np.nan, cadence_hz), np.where(doubtful, np.nan, turns)


def from_step_times(time_s: Array, steps_s: Array) -> tuple[Array, Array, Array]:
    """Walking lasts from 0.3 s before a bout's first step to 0.4 s after its last."""
    walking, turns = np.zeros(len(time_s)), np.full(len(time_s), np.nan)
    cadence_hz, steps_s = turns.copy(), np.unique(steps_s)
    for bout in np.split(steps_s, np.flatnonzero(np.diff(steps_s) > MAX_PAUSE_S) + 1):
        if len(bout) > 1:
            inside = (time_s > bout[0] - 0.3) & (time_s < bout[-1] + 0.4)
            padded = np.r_[2 * bout[0] - bout[1], bout, 2 * bout[-1] - bout[-2]]
            walking[inside], turns[inside] = 1, np.interp(time_s[inside], padded, np.arange(len(padded)))
            cadence_hz[inside] = np.interp(time_s[inside], padded, 1 / np.gradient(padded))
    return walking, cadence_hz, turns


def _from_activities(
    recording: Recording, acc: Array, gyr: Array | None, gravity: Array
) -> tuple[Array, Array, Array]:
    walking, cadence_hz, turns = np.full((3, len(acc)), np.nan)
    moves = np.sqrt(blur(np.sum((acc - blur(acc, 0.6, RATE_HZ)) ** 2, axis=1), 0.4, RATE_HZ)) > 0.8
    for label, start, stop in recording.spans():
        span = slice(*(round(edge * RATE_HZ / recording.rate_hz) for edge in (start, stop)))
        if label in _IN_PLACE or "_to_" in label:
            walking[span] = 0
        elif label in _CADENCES_HZ:
            walking[span] = np.where(moves[span], 1, np.nan)  # people do stop during a trial
            cadence_hz[span], turns[span] = (
                follow_thigh(gravity[span], *_CADENCES_HZ[label])
                if "pocket" in recording.position
                else follow_swing(acc[span], None if gyr is None else gyr[span], *_CADENCES_HZ[label])
            )
    return walking, cadence_hz, turns


def label(recording: Recording) -> Example:
    acc = resample(recording.time_s, recording.acc, RATE_HZ)
    gyr = None if recording.gyr is None else resample(recording.time_s, recording.gyr, RATE_HZ)
    if gyr is None:
        gravity = blur(acc, 0.4, RATE_HZ)  # as a phone without a gyroscope finds it
    else:
        gravity = quaternions.rotate(madgwick(acc, gyr, RATE_HZ, gain=0.1) * [1, -1, -1, -1], [0, 0, GRAVITY])
    if recording.true_steps is None:
        return Example(gravity, acc - gravity, *_from_activities(recording, acc, gyr, gravity))
    targets = from_step_times(np.arange(len(acc)) / RATE_HZ, recording.true_steps / recording.rate_hz)
    return Example(gravity, acc - gravity, *targets)
