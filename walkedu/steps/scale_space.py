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

# The rules of pick_strikes
_APART_S = 0.3  # the least time between two strikes
_FIRM_FACTOR = 3  # a firm step rises by this many thresholds
_WALK_REACH_S = 1.5  # this close to a firm step, the person is taken to be walking
_SOFT_DIVISOR = 6  # and the threshold is divided by this
_ECHO_REACH_S = 0.4  # a peak this close to a strike is its echo,
_ECHO_SHARE = 0.3  # unless it rises by more than this share of the strike's rise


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
    """How densely peaks and valleys crowd at each moment. A heel strike shakes the sensor, and makes many.

    Each axis is blurred at each scale, and its turning points are marked, whatever their height.
    Blurring the marks then turns them into a curve.

    Parameters
    ----------
    acc : (time, 3) acceleration
    rate_hz : samples a second
    scales_s : the widths of the blurs before the marking, as standard deviations in seconds
    kernel_s : the width of the blur of the marks

    Returns
    -------
    (time,) turning points per second, over all three axes and all scales.

    Notes
    -----
    Ngo et al. (2012) give no widths, so the defaults are ours. Taught in lesson 05.

    Examples
    --------
    A wave of 5 Hz has ten turning points a second.

    >>> import numpy as np
    >>> from walkedu import steps
    >>> acc = np.zeros((200, 3))
    >>> acc[:, 0] = np.sin(2 * np.pi * 5 * np.arange(200) / 100)
    >>> round(float(steps.feature_density(acc, 100, scales_s=[0.01])[100]), 1)
    10.0
    """
    acc = as_signal(acc, "acc", channels=3, min_samples=3)
    turning_points = np.zeros(len(acc))
    for scale_s in _as_scales(scales_s):
        slope = np.diff(smooth(acc, rate_hz, scale_s), axis=0)
        changes_sign = slope[:-1] * slope[1:] < 0  # (time - 2, 3)
        turning_points[1:-1] += np.sum(changes_sign, axis=1)
    return smooth(turning_points, rate_hz, kernel_s) * rate_hz


def energy_likelihood(acc: ArrayLike, rate_hz: float, scales_s: Sequence[float] = ENERGY_SCALES_S) -> Array:
    """The product of the acceleration's magnitude, blurred at several scales. It has a hill at each step.

    Parameters
    ----------
    acc : (time, 3) acceleration in m/s², gravity included
    rate_hz : samples a second
    scales_s : the widths of the blurs, as standard deviations in seconds

    Returns
    -------
    (time,) without a unit. Each factor is in units of gravity, so rest gives about 1.

    Notes
    -----
    Ngo et al. (2012) call the magnitude the energy. They give no widths, so the defaults are ours.
    Taught in lesson 05.

    Examples
    --------
    Twice gravity, at three scales, gives 2 × 2 × 2.

    >>> import numpy as np
    >>> from walkedu import signals, steps
    >>> acc = np.tile([0, 0, 2 * signals.GRAVITY], (100, 1))
    >>> round(float(steps.energy_likelihood(acc, 100)[50]), 2)
    8.0
    """
    energy = magnitude(as_acceleration(acc, rate_hz)) / GRAVITY
    blurred = [smooth(energy, rate_hz, scale_s) for scale_s in _as_scales(scales_s)]  # (scale, time)
    return np.prod(blurred, axis=0)


def vibration(acc: ArrayLike, rate_hz: float) -> Array:
    """How fast the acceleration changes, in any direction.

    Parameters
    ----------
    acc : (time, 3) acceleration in m/s²
    rate_hz : samples a second

    Returns
    -------
    (time,) in m/s³, blurred so that one strike makes one hill.

    Notes
    -----
    It is not in the paper of Ngo et al. (2012). No lesson calls it by name.
    It is the third clue in ``strike_likelihood``.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import steps
    >>> time_s = np.arange(200) / 100
    >>> acc = np.outer(time_s, [3, 4, 0])  # grows by 5 m/s² each second
    >>> round(float(steps.vibration(acc, 100)[100]), 2)
    5.0
    """
    acc = as_signal(acc, "acc", channels=3, min_samples=3)
    denoised = smooth(acc, rate_hz, scale_s=0.01)
    change_per_sample = np.gradient(denoised, axis=0)
    change_per_second = magnitude(change_per_sample) * rate_hz
    return smooth(change_per_second, rate_hz, scale_s=0.08)


def strike_likelihood(acc: ArrayLike, rate_hz: float) -> Array:
    """A score that peaks at each heel strike: the product of three clues.

    The clues are ``feature_density``, ``energy_likelihood`` and ``vibration``.

    Parameters
    ----------
    acc : (time, 3) acceleration in m/s², gravity included
    rate_hz : samples a second

    Returns
    -------
    (time,) never negative. It is no probability: only its peaks and valleys matter.

    Notes
    -----
    The first two factors are equation 1 of Ngo et al. (2012), up to a constant. The third is ours.
    It brings out the soft steps of a turn, which hardly move the magnitude. No lesson calls it.

    Examples
    --------
    >>> from walkedu import datasets, steps
    >>> walk = datasets.simulate([("still", 3), ("walk", 5)], 100)  # simulated
    >>> likelihood = steps.strike_likelihood(walk.acc, 100)
    >>> bool(likelihood[400:].max() > 5 * likelihood[:200].max())
    True
    """
    return feature_density(acc, rate_hz) * energy_likelihood(acc, rate_hz) * vibration(acc, rate_hz)


def pick_strikes(likelihood: ArrayLike, acc: ArrayLike, rate_hz: float, threshold: float = 0.3) -> Indices:
    """The peaks of ``likelihood`` at which the magnitude of ``acc`` rises enough to be a step.

    The rise above the local mean must pass ``threshold``, which silences rest. Beside a firm step a sixth
    of that is enough, because people turn and stop with soft steps. A weak peak just beside a strong one
    is only its echo, and is dropped.

    Parameters
    ----------
    likelihood : (time,) such as ``strike_likelihood`` gives
    acc : (time, 3) acceleration in m/s², gravity included
    rate_hz : samples a second
    threshold : in m/s²

    Returns
    -------
    (strike,) sample indices, in order and at least 0.3 s apart.

    Notes
    -----
    Ngo et al. (2012) take every peak, having recorded only walking. These rules are ours.
    No lesson calls it by name; ``heel_strikes`` does.

    Examples
    --------
    The likelihood has two peaks, but only the first comes with a push.

    >>> import numpy as np
    >>> from walkedu import steps
    >>> likelihood = np.zeros(600)
    >>> likelihood[[100, 450]] = 1
    >>> acc = np.tile([0, 0, 9.81], (600, 1))
    >>> acc[90:110, 2] += 3
    >>> steps.pick_strikes(likelihood, acc, 100).tolist()
    [100]
    """
    likelihood = as_signal(likelihood, "likelihood", channels=1)
    energy = magnitude(acc)
    same_length(likelihood=likelihood, acc=energy)
    rise = _rise_at_peaks(likelihood, energy, rate_hz)

    firm_rise = _FIRM_FACTOR * positive(threshold, "threshold")
    is_walking = _highest_nearby(rise, rate_hz, _WALK_REACH_S) > firm_rise
    needed_rise = np.where(is_walking, threshold / _SOFT_DIVISOR, threshold)
    echo_rise = _ECHO_SHARE * _highest_nearby(rise, rate_hz, _ECHO_REACH_S)
    return np.flatnonzero(rise > np.maximum(needed_rise, echo_rise))


def _rise_at_peaks(likelihood: Array, energy: Array, rate_hz: float) -> Array:
    """(time,) how far the energy rises above its local mean at each peak of the likelihood; elsewhere 0."""
    blurred = smooth(energy, rate_hz, scale_s=0.04)
    top = _highest_nearby(blurred, rate_hz, reach_s=0.1)  # the two curves do not peak at quite the same time
    local_mean = moving_average(energy, rate_hz, window_s=1.5)
    peaks, _ = find_peaks(likelihood, distance=max(1, round(_APART_S * rate_hz)))
    rise = np.zeros(len(energy))
    rise[peaks] = top[peaks] - local_mean[peaks]
    return rise


def _highest_nearby(values: Array, rate_hz: float, reach_s: float) -> Array:
    """For each sample, the highest value within ``reach_s`` on either side."""
    return maximum_filter1d(values, 2 * round(reach_s * rate_hz) + 1)


def _working_acceleration(acc: ArrayLike, rate_hz: float) -> Array:
    acc = as_acceleration(acc, rate_hz, min_samples=sample_count(1.0, rate_hz, "one second"))
    return at_working_rate(acc, rate_hz)


def _likelihood_and_strikes(acc: ArrayLike, rate_hz: float, threshold: float) -> tuple[Array, Indices]:
    """Both at the working rate, whatever the rate of ``acc``."""
    acc = _working_acceleration(acc, rate_hz)
    likelihood = strike_likelihood(acc, WORKING_RATE_HZ)
    return likelihood, pick_strikes(likelihood, acc, WORKING_RATE_HZ, threshold)


def heel_strikes(acc: ArrayLike, rate_hz: float, threshold: float = 0.3) -> Indices:
    """Find the moments at which a heel lands, however the sensor sits.

    Parameters
    ----------
    acc : (time, 3) acceleration in m/s², gravity included, at least one second of it
    rate_hz : samples a second, at least 10
    threshold : in m/s², how far the magnitude must rise at a strike; see ``pick_strikes``

    Returns
    -------
    (strike,) sample indices, in order. Strikes inside a short gap of lost samples are inferred, not seen.

    Notes
    -----
    This is ``ngo_strikes`` with four additions of ours: a third clue, the rules of ``pick_strikes``,
    and the two corrections in ``walkedu.steps.rhythm``. Used in lesson 00.

    Examples
    --------
    >>> from walkedu import datasets, steps
    >>> walk = datasets.simulate([("still", 2), ("walk", 10), ("still", 2)], 100)  # simulated
    >>> strikes = steps.heel_strikes(walk.acc, 100)
    >>> steps.score_events(strikes, walk.true_steps, 100).f1 > 0.9
    True
    """
    likelihood, peaks = _likelihood_and_strikes(acc, rate_hz, threshold)
    on_time = keep_time(peaks, likelihood[peaks])
    lead = round(LEAD_S * WORKING_RATE_HZ)
    landings = np.maximum(on_time - lead, 0)

    strikes = from_working_rate(landings, rate_hz)
    lost = lost_samples(np.asarray(acc), rate_hz)
    return fill_gaps(strikes, lost, rate_hz)


def ngo_strikes(
    acc: ArrayLike,
    rate_hz: float,
    kernel_s: float = 0.16,
    energy_scales_s: Sequence[float] = (0.08, 0.12, 0.16),
) -> Indices:
    """Ngo's own method: every peak of ``feature_density`` times ``energy_likelihood``.

    It assumes walking, and finds strikes at rest too. ``heel_strikes`` does not.

    Parameters
    ----------
    acc : (time, 3) acceleration in m/s², gravity included, at least one second of it
    rate_hz : samples a second, at least 10
    kernel_s : the width of the kernel of ``feature_density``, in seconds
    energy_scales_s : the widths of the blurs of ``energy_likelihood``, in seconds

    Returns
    -------
    (strike,) sample indices, in order.

    Notes
    -----
    This is equation 1 of Ngo et al. (2012). They give no widths, so the defaults are ours.
    Taught in lesson 05.

    Examples
    --------
    >>> from walkedu import datasets, steps
    >>> rest = datasets.simulate([("still", 5)], 100)  # simulated
    >>> len(steps.ngo_strikes(rest.acc, 100)) > 0, len(steps.heel_strikes(rest.acc, 100)) > 0
    (True, False)
    """
    acc = _working_acceleration(acc, rate_hz)
    density = feature_density(acc, WORKING_RATE_HZ, kernel_s=kernel_s)
    energy = energy_likelihood(acc, WORKING_RATE_HZ, energy_scales_s)
    peaks, _ = find_peaks(density * energy)
    return from_working_rate(peaks, rate_hz)


def scale_space_segments(acc: ArrayLike, rate_hz: float, threshold: float = 0.3) -> Indices:
    """Steps cut at the valleys of ``strike_likelihood``, so that each has its strike in the middle.

    The first and last strike of a walk have a valley on one side only, and give no segment.

    Parameters
    ----------
    acc : (time, 3) acceleration in m/s², gravity included, at least one second of it
    rate_hz : samples a second, at least 10
    threshold : in m/s², how far the magnitude must rise at a strike; see ``pick_strikes``

    Returns
    -------
    (step, 2) rows of (start, stop) in samples. Within a walk, each starts where the last one stops.

    Notes
    -----
    The cuts follow Ngo et al. (2012, section 2.1). The likelihood's third clue and the rules of
    ``pick_strikes`` are ours. Taught in lesson 05.

    Examples
    --------
    >>> from walkedu import datasets, steps
    >>> walk = datasets.simulate([("walk", 10)], 100)  # simulated
    >>> segments = steps.scale_space_segments(walk.acc, 100)
    >>> bool((segments[1:, 0] == segments[:-1, 1]).all())
    True
    """
    likelihood, strikes = _likelihood_and_strikes(acc, rate_hz, threshold)
    valleys = _valleys_between(strikes, likelihood)
    segments = np.column_stack([valleys[:-1], valleys[1:]])

    is_step = np.diff(strikes) <= LONGEST_STEP_S * WORKING_RATE_HZ  # a longer interval is a pause
    has_step_on_both_sides = is_step[:-1] & is_step[1:]
    segments = from_working_rate(segments[has_step_on_both_sides], rate_hz)
    return segments[segments[:, 1] > segments[:, 0]]  # at a low rate, both ends can round to one sample


def _valleys_between(strikes: Indices, likelihood: Array) -> Indices:
    """The sample of the lowest likelihood between each strike and the next."""
    valleys = [left + likelihood[left:right].argmin() for left, right in pairwise(strikes)]
    return np.array(valleys, dtype=np.intp)
