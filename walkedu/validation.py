"""Checks on arguments, shared by every algorithm so that all refuse bad input in the same words."""

from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from walkedu.errors import InputError

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

#: Standard gravity in m/s², which is what an accelerometer at rest reads. Used in lessons 01 and 05.
GRAVITY = 9.80665

_SECONDS_TO_JUDGE = 40  # spread over the recording, these tell its unit and keep the check cheap
_FASTEST_TURN = 40  # rad/s. Phone gyroscopes saturate at 35
_GLITCH_SHARE = 0.003  # of the readings may be faster all the same
_MISSING_AS_TEXT = {"None", "nan", "<NA>", "NaT"}  # how the missing values of Python, NumPy and pandas print


def as_numbers(values: ArrayLike, name: str) -> Array:
    """``values`` as a float array of any shape, free of NaN and infinity."""
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{name} must be a rectangular array of numbers, but got {type(values).__name__} ({error}). "
            "Pass an array, such as recording.acc."
        ) from None
    if not np.isfinite(array).all():
        bad = np.argwhere(~np.isfinite(np.atleast_1d(array)))
        raise InputError(
            f"{name} holds {len(bad)} NaN or infinite value(s), the first in row {bad[0, 0]}. "
            "Drop those rows or interpolate over them first."
        )
    return array


def as_signal(values: ArrayLike, name: str, *, channels: int | None = None, min_samples: int = 1) -> Array:
    """``values`` as a finite signal with time on axis 0.

    ``channels=None`` admits (n,) and (n, any), ``channels=1`` only (n,), and others (n, channels).
    """
    signal = as_numbers(values, name)
    if signal.size == 0:
        raise InputError(f"{name} is empty. Check the slice or mask that produced it.")
    _check_shape(signal, name, channels)
    if len(signal) < min_samples:
        message = (
            f"{name} is too short: {len(signal)} sample(s) along axis 0, where at least {min_samples} "
            "are needed. Pass a longer stretch."
        )
        raise _too_short_error(message, len(signal), min_samples)
    return signal


def _too_short_error(message: str, n_samples: int, min_samples: int) -> InputError:
    """An error that carries both lengths, so that a loop over recordings can tell it from other faults."""
    error = InputError(message)
    error._has_and_needs = (n_samples, min_samples)
    return error


def _check_shape(signal: Array, name: str, channels: int | None) -> None:
    if channels is None:
        wanted = "(n,) or (n, channels)"
        fits = signal.ndim in (1, 2)
    elif channels == 1:
        wanted = "(n,)"
        fits = signal.ndim == 1
    else:
        wanted = f"(n, {channels})"
        fits = signal.shape[1:] == (channels,)
    if fits:
        return

    if signal.ndim == 2 and channels == 1:
        cure = "Pick one column, or take the magnitude."
    elif signal.ndim == 2 and len(signal) == channels:
        cure = f"Time runs along axis 0: pass {name}.T."
    else:
        cure = "Time runs along axis 0, with one row per sample."
    raise InputError(f"{name} must have shape {wanted}, but has {signal.shape}. {cure}")


def gravity_in(acc: Array, rate_hz: float) -> str:
    """The unit in which gravity shows in ``acc`` (n, 3): "m/s²", "g" or "milli-g"; else "none" or "too large"."""
    seconds = _some_seconds(acc, rate_hz)  # (second, time, axis)
    # The two einsums are sums, of squares over the axes and of readings over time. They beat np.sum for speed.
    sizes = np.sqrt(np.einsum("sta,sta->st", seconds, seconds))
    typical_size = float(np.median(sizes))

    # Movement averages out over a second and gravity does not, unless the sensor spins.
    sums = np.einsum("sta->sa", seconds)
    sizes_of_means = np.sort(np.linalg.norm(sums, axis=1)) / seconds.shape[1]
    usual_mean = sizes_of_means[len(sizes_of_means) // 2]
    steady_mean = sizes_of_means[int(0.8 * len(sizes_of_means))]  # a high one, from a second with little spin

    if typical_size > 3 * GRAVITY:
        is_about_1000 = 800 < steady_mean < 1250
        return "milli-g" if is_about_1000 else "too large"
    # The second test finds gravity in a spinning sensor, whose single readings still have the right size.
    if steady_mean > 0.55 * GRAVITY or np.median(np.abs(sizes - GRAVITY)) < 1:
        return "m/s²"
    is_about_1 = 0.85 < usual_mean <= steady_mean < 1.25 and typical_size < 1.6
    return "g" if is_about_1 else "none"


def _some_seconds(acc: Array, rate_hz: float) -> Array:
    """Whole seconds (second, time, 3) from all over ``acc``; or all of it, if it is shorter than one."""
    width = min(len(acc), max(1, round(positive(rate_hz, "rate_hz"))))
    n_seconds = len(acc) // width
    seconds = acc[: n_seconds * width].reshape(-1, width, 3)
    hop = 1 + n_seconds // _SECONDS_TO_JUDGE
    return seconds[::hop]


def check_acceleration(acc: Array, rate_hz: float, *, needs_gravity: bool = True) -> None:
    """Refuse an ``acc`` (n, 3) that is not in m/s², or that lacks gravity if that is needed."""
    found = gravity_in(acc, rate_hz)
    if found in ("milli-g", "too large"):
        raise InputError(
            "acc is far larger than gravity (9.81). Convert it to m/s²; from milli-g, multiply by 0.00981."
        )
    if found == "g":
        raise InputError(
            "acc has a steady size of about 1, so it seems to be in g. Multiply it by 9.81 to get m/s²."
        )
    if found == "none" and needs_gravity:
        raise InputError(
            "acc seems to lack gravity, which this method needs to tell which way is up. "
            "Pass the raw accelerometer signal, not 'linear' or centred acceleration."
        )


def as_acceleration(acc: ArrayLike, rate_hz: float, *, min_samples: int = 1) -> Array:
    """``acc`` as an (n, 3) signal that is in m/s² and includes gravity."""
    signal = as_signal(acc, "acc", channels=3, min_samples=min_samples)
    check_acceleration(signal, rate_hz)
    return signal


def as_angular_rate(gyr: ArrayLike | None) -> Array:
    """``gyr`` as an (n, 3) signal that is plausibly in rad/s."""
    if gyr is None:
        raise InputError("gyr is None: this recording has no gyroscope. Use one that has.")
    signal = as_signal(gyr, "gyr", channels=3)
    n_too_fast = np.count_nonzero(np.abs(signal) > _FASTEST_TURN)
    if n_too_fast > _GLITCH_SHARE * signal.size:
        raise InputError(
            f"gyr reaches {np.abs(signal).max():.0f}, so it seems to be in degrees per second. "
            "Convert it to rad/s with np.radians."
        )
    return signal


def same_length(**signals: Any) -> None:
    """Refuse arrays of different lengths. The message calls each by its keyword."""
    lengths = {name: len(signal) for name, signal in signals.items()}
    if len(set(lengths.values())) > 1:
        found = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        raise InputError(f"Lengths differ: {found}. Cut or resample them to match row for row.")


def positive(value: float, name: str) -> float:
    """``value`` as a finite float above zero."""
    if not isinstance(value, Real) or not 0 < value < np.inf:
        raise InputError(f"{name} must be a number above zero, but is {value!r}.")
    return float(value)


def within(value: float, name: str, low: float, high: float = np.inf) -> float:
    """``value`` as a finite float from ``low`` to ``high``, both included."""
    if not isinstance(value, Real) or not (low <= value <= high and np.isfinite(value)):
        wanted = f"of at least {low:g}" if high == np.inf else f"from {low:g} to {high:g}"
        raise InputError(f"{name} must be a number {wanted}, but is {value!r}.")
    return float(value)


def whole(value: int, name: str, minimum: int = 1) -> int:
    """``value`` as an integer of at least ``minimum``."""
    if not isinstance(value, Integral) or value < minimum:
        raise InputError(f"{name} must be a whole number of at least {minimum}, but is {value!r}.")
    return int(value)


def one_of(value: Any, name: str, options: Collection[Any]) -> None:
    """Refuse a ``value`` that is not among ``options``."""
    if value not in options:
        raise InputError(
            f"{name} is {value!r}, which is unknown. Choose from: {', '.join(map(str, options))}."
        )


def sample_count(duration_s: float, rate_hz: float, name: str) -> int:
    """How many samples ``duration_s`` spans, which must be at least one."""
    count = round(positive(duration_s, name) * positive(rate_hz, "rate_hz"))
    if count < 1:
        raise InputError(
            f"{name}={duration_s:g} is shorter than one sample at {rate_hz:g} Hz. Make it longer."
        )
    return count


def as_batch(values: ArrayLike, name: str, channels: int, *, min_samples: int = 1, source: str = "") -> Array:
    """``values`` as a finite batch (window, time, ``channels``). ``source`` says what makes one."""
    batch = as_numbers(values, name)
    if batch.ndim != 3 or batch.shape[2] != channels:
        raise InputError(
            f"{name} must have shape (window, time, {channels}), but has {batch.shape}. {source}".strip()
        )
    if not len(batch):
        raise InputError(f"{name} is empty. Check the slice or mask that produced it.")
    if batch.shape[1] < min_samples:
        raise InputError(
            f"{name} has {batch.shape[1]} sample(s) per window, where {min_samples} are needed. Cut longer ones."
        )
    return batch


def as_classes(y: Any, X: Any) -> NDArray[Any]:
    """``y`` as one label for each row of ``X``, of two or more classes."""
    if y is None or np.ndim(y) != 1:
        raise InputError(
            f"y has shape {np.shape(y)}. This method learns from labels: pass one for each row of X."
        )
    labels = np.asarray(y)
    same_length(X=X, y=labels)
    missing_rows = np.flatnonzero(_is_missing(y))
    if len(missing_rows):
        raise InputError(
            f"y holds {len(missing_rows)} missing label(s) (NaN or None), the first in row {missing_rows[0]}. "
            "Leave those unlabelled rows out of both X and y."
        )
    if len(np.unique(labels)) < 2:
        raise InputError(
            "y holds one class only, so there is nothing to tell apart. Pass rows of two or more."
        )
    return labels


def _is_missing(labels: Any) -> NDArray[np.bool_]:
    """A mask of the labels that are None, NaN or ``pandas.NA``. Real text, even "None", is never missing."""
    if isinstance(labels, np.ndarray):
        if labels.dtype.kind in "USiub":  # text, integers and booleans cannot be missing
            return np.zeros(labels.shape, dtype=bool)
        if labels.dtype.kind == "f":
            return np.isnan(labels)
    values = np.asarray(labels, dtype=object)  # any other type would turn NaN beside text into "nan"
    missing = [not isinstance(value, str) and str(value) in _MISSING_AS_TEXT for value in values.flat]
    return np.array(missing, dtype=bool).reshape(values.shape)
