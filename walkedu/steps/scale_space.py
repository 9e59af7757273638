"""Heel strikes from their likelihood in scale space (Ngo et al. 2012, section 2.1).

The paper gives no scales, kernel width or rule for picking peaks. The defaults were chosen on HAPT's
training people (for regular step intervals), on simulated walks, and on people 1-5 of ipol_gait.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import gaussian_filter1d, maximum_filter1d
from scipy.signal import find_peaks

from walkedu.errors import InputError
from walkedu.signals.filters import magnitude, moving_average
from walkedu.steps.rhythm import fill_gaps, keep_time, lost_samples
from walkedu.steps.segments import (
    LONGEST_STEP_S,
    WORKING_RATE_HZ,
    at_working_rate,
    from_working_rate,
)
from walkedu.validation import (
    GRAVITY,
    Array,
    Indices,
    as_acceleration,
    as_signal,
    positive,
    same_length,
    sample_count,
    within,
)

FEATURE_SCALES_S = (0.01, 0.02, 0.04)
ENERGY_SCALES_S = (0.04, 0.08, 0.12)
KERNEL_S = 0.08
LEAD_S = 0.05  # the heel lands about this long before the likelihood peaks

_APART_S = 0.3
_ECHO_SHARE, _ECHO_REACH_S = 0.3, 0.4  # a much weaker peak this close to a strike is its echo
_WALK_REACH_S = 1.5


def smooth(signal: ArrayLike, rate_hz: float, scale_s: float) -> Array:
    """Blur along time with a Gaussian whose standard deviation is ``scale_s``."""
    sigma = positive(scale_s, "scale_s") * positive(rate_hz, "rate_hz")
    return gaussian_filter1d(as_signal(signal, "signal"), sigma, axis=0)


def _as_scales(scales_s: Sequence[float]) -> list[float]:
    if np.ndim(scales_s) != 1 or not len(scales_s):
        raise InputError(f"scales_s is {scales_s!r}. Give a list of widths in seconds, such as [0.02, 0.04].")
    return [within(scale, "each of scales_s", 0.001, 2) for scale in scales_s]


def feature_density(
    acc: ArrayLike, rate_hz: float, scales_s: Sequence[float] = FEATURE_SCALES_S, kernel_s: float = KERNEL_S
) -> Array:
    """Peaks and valleys per second (n,), over all three axes and all scales."""
    acc = as_signal(acc, "acc", channels=3, min_samples=3)
    count = np.zeros(len(acc))
    for scale_s in _as_scales(scales_s):
        slope = np.diff(smooth(acc, rate_hz, scale_s), axis=0)
        count[1:-1] += np.sum(slope[:-1] * slope[1:] < 0, axis=1)
    return smooth(count, rate_hz, kernel_s) * rate_hz


def energy_likelihood(acc: ArrayLike, rate_hz: float, scales_s: Sequence[float] = ENERGY_SCALES_S) -> Array:
    """The product (n,) of the smoothed magnitudes in units of g, so about 1 at rest."""
    energy = magnitude(as_acceleration(acc, rate_hz)) / GRAVITY
    return np.prod([smooth(energy, rate_hz, scale_s) for scale_s in _as_scales(scales_s)], axis=0)


def vibration(acc: ArrayLike, rate_hz: float) -> Array:
    """How fast the acceleration changes (n,), in m/s³ and smoothed."""
    change = np.gradient(smooth(as_signal(acc, "acc", channels=3, min_samples=3), rate_hz, 0.01), axis=0)
    return smooth(magnitude(change) * rate_hz, rate_hz, 0.08)


def strike_likelihood(acc: ArrayLike, rate_hz: float) -> Array:
    """The paper's equation 1, up to a constant, times ``vibration``.

    That third factor is ours. It brings out the soft steps of a turn, which hardly move the magnitude.
    """
    return feature_density(acc, rate_hz) * energy_likelihood(acc, rate_hz) * vibration(acc, rate_hz)


def pick_strikes(likelihood: ArrayLike, acc: ArrayLike, rate_hz: float, threshold: float = 0.3) -> Indices:
    """The peaks of ``likelihood`` at which the magnitude of ``acc`` rises enough to be a step.

    The paper takes every peak, having recorded only walking. Here the rise above the local mean must
    pass ``threshold`` m/s², which silences rest, and be no mere echo of a neighbour's. Beside a firm
    step a sixth of that is enough, because people turn and stop with soft steps.
    """
    likelihood, energy = as_signal(likelihood, "likelihood", channels=1), magnitude(acc)
    same_length(likelihood=likelihood, acc=energy)

    def highest(values: Array, reach_s: float) -> Array:
        return maximum_filter1d(values, 2 * round(reach_s * rate_hz) + 1)

    lift = highest(smooth(energy, rate_hz, 0.04), 0.1) - moving_average(energy, rate_hz, 1.5)
    peaks = find_peaks(likelihood, distance=max(1, round(_APART_S * rate_hz)))[0]
    rise = np.zeros(len(energy))
    rise[peaks] = lift[peaks]
    needed = np.where(
        highest(rise, _WALK_REACH_S) > 3 * positive(threshold, "threshold"), threshold / 6, threshold
    )
    return np.flatnonzero(rise > np.maximum(needed, _ECHO_SHARE * highest(rise, _ECHO_REACH_S)))


def _prepare(acc: ArrayLike, rate_hz: float) -> Array:
    return at_working_rate(
        as_acceleration(acc, rate_hz, min_samples=sample_count(1.0, rate_hz, "one second")), rate_hz
    )


def _likelihood_and_strikes(acc: ArrayLike, rate_hz: float, threshold: float) -> tuple[Array, Indices]:
    acc = _prepare(acc, rate_hz)
    likelihood = strike_likelihood(acc, WORKING_RATE_HZ)
    return likelihood, pick_strikes(likelihood, acc, WORKING_RATE_HZ, threshold)


def heel_strikes(acc: ArrayLike, rate_hz: float, threshold: float = 0.3) -> Indices:
    """Sample indices of the heel strikes in ``acc`` (n, 3), in m/s² with gravity, however the sensor sits.

    This is ``ngo_strikes`` with a third clue, the rules of ``pick_strikes``, and the corrections in
    ``walkedu.steps.rhythm``. Strikes inside a short gap of lost samples are inferred, not seen.
    """
    likelihood, peaks = _likelihood_and_strikes(acc, rate_hz, threshold)
    timed = np.maximum(keep_time(peaks, likelihood[peaks]) - round(LEAD_S * WORKING_RATE_HZ), 0)
    return fill_gaps(from_working_rate(timed, rate_hz), lost_samples(np.asarray(acc), rate_hz), rate_hz)


def ngo_strikes(
    acc: ArrayLike,
    rate_hz: float,
    kernel_s: float = 0.16,
    energy_scales_s: Sequence[float] = (0.08, 0.12, 0.16),
) -> Indices:
    """The paper's own method: every peak of its equation 1. It assumes walking, and finds strikes at rest too."""
    acc = _prepare(acc, rate_hz)
    density = feature_density(acc, WORKING_RATE_HZ, kernel_s=kernel_s)
    return from_working_rate(
        find_peaks(density * energy_likelihood(acc, WORKING_RATE_HZ, energy_scales_s))[0], rate_hz
    )


def scale_space_segments(acc: ArrayLike, rate_hz: float, threshold: float = 0.3) -> Indices:
    """Steps (n, 2), cut at the valleys of the likelihood so that each has its strike in the middle.

    The first and last strike of a walk have a valley on one side only, and give no segment.
    """
    likelihood, strikes = _likelihood_and_strikes(acc, rate_hz, threshold)
    cuts = np.array(
        [left + likelihood[left:right].argmin() for left, right in pairwise(strikes)], dtype=np.intp
    )
    walking = np.diff(strikes) <= LONGEST_STEP_S * WORKING_RATE_HZ
    segments = from_working_rate(np.column_stack([cuts[:-1], cuts[1:]])[walking[:-1] & walking[1:]], rate_hz)
    return segments[segments[:, 1] > segments[:, 0]]
