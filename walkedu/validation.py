"""Checks on arguments, shared by every algorithm so that all refuse bad input in the same words."""

from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from walkedu.errors import InputError

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

GRAVITY = 9.80665  # m/s²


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
    if channels is None:
        fits, wanted = signal.ndim in (1, 2), "(n,) or (n, channels)"
    elif channels == 1:
        fits, wanted = signal.ndim == 1, "(n,)"
    else:
        fits, wanted = signal.shape[1:] == (channels,), f"(n, {channels})"
    if not fits:
        cure = "Time runs along axis 0, with one row per sample."
        if signal.ndim == 2 and channels == 1:
            cure = "Pick one column, or take the magnitude."
        elif signal.ndim == 2 and len(signal) == channels:
            cure = f"Time runs along axis 0: pass {name}.T."
        raise InputError(f"{name} must have shape {wanted}, but has {signal.shape}. {cure}")
    if len(signal) < min_samples:
        raise InputError(
            f"{name} is too short: {len(signal)} sample(s) along axis 0, where at least {min_samples} "
            "are needed. Pass a longer stretch."
        )
    return signal


def gravity_in(acc: Array, rate_hz: float) -> str:
    """The unit in which gravity shows in ``acc`` (n, 3): "m/s²", "g" or "milli-g"; else "none" or "too large"."""
    second = min(len(acc), max(1, round(positive(rate_hz, "rate_hz"))))
    seconds = acc[: len(acc) // second * second].reshape(-1, second, 3)
    seconds = seconds[:: 1 + len(seconds) // 40]  # a spread of 40 is enough, and keeps this check cheap
    size = np.sqrt(np.einsum("sta,sta->st", seconds, seconds))
    typical = float(np.median(size))
    # Movement averages out over a second and gravity does not, unless the sensor spins.
    means = np.sort(np.linalg.norm(np.einsum("sta->sa", seconds), axis=1)) / second
    steady, usual = means[int(0.8 * len(means))], means[len(means) // 2]
    if typical > 3 * GRAVITY:
        return "milli-g" if 800 < steady < 1250 else "too large"
    if steady > 0.55 * GRAVITY or np.median(np.abs(size - GRAVITY)) < 1:
        return "m/s²"
    return "g" if 0.85 < usual <= steady < 1.25 and typical < 1.6 else "none"


def check_acceleration(acc: Array, rate_hz: float, *, needs_gravity: bool = True) -> None:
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
    if np.count_nonzero(np.abs(signal) > 40) > 0.003 * signal.size:  # phone gyroscopes saturate at 35 rad/s
        raise InputError(
            f"gyr reaches {np.abs(signal).max():.0f}, so it seems to be in degrees per second. "
            "Convert it to rad/s with np.radians."
        )
    return signal


def same_length(**signals: Any) -> None:
    lengths = {name: len(signal) for name, signal in signals.items()}
    if len(set(lengths.values())) > 1:
        found = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        raise InputError(f"Lengths differ: {found}. Cut or resample them to match row for row.")


def positive(value: float, name: str) -> float:
    if not isinstance(value, Real) or not 0 < value < np.inf:
        raise InputError(f"{name} must be a number above zero, but is {value!r}.")
    return float(value)


def within(value: float, name: str, low: float, high: float = np.inf) -> float:
    if not isinstance(value, Real) or not (low <= value <= high and np.isfinite(value)):
        wanted = f"of at least {low:g}" if high == np.inf else f"from {low:g} to {high:g}"
        raise InputError(f"{name} must be a number {wanted}, but is {value!r}.")
    return float(value)


def whole(value: int, name: str, minimum: int = 1) -> int:
    if not isinstance(value, Integral) or value < minimum:
        raise InputError(f"{name} must be a whole number of at least {minimum}, but is {value!r}.")
    return int(value)


def one_of(value: Any, name: str, options: Collection[Any]) -> None:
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
    if len(np.unique(labels)) < 2:
        raise InputError(
            "y holds one class only, so there is nothing to tell apart. Pass rows of two or more."
        )
    return labels
