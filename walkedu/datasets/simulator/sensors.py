"""An imperfect phone reads a ``Motion``: with bias, noise and an unsteady clock."""

from dataclasses import asdict, dataclass

import numpy as np

from walkedu.datasets.simulator.motion import Motion
from walkedu.datasets.simulator.walkers import random_stream
from walkedu.validation import GRAVITY, Array, within

_MOST_JITTER = 0.45  # of the sampling interval; under a half, so that no sample overtakes another
_PRESSURE_NOISE_GROWTH = 1.5  # each m/s² of shaking adds this many times the barometer's noise at rest


@dataclass(frozen=True)
class SensorErrors:
    """The faults of a simulated phone's sensors, each given as a standard deviation.

    A *bias* is a constant offset, drawn once for each axis of a recording. *Noise* is drawn anew for
    every sample. Zero switches a fault off.

    Parameters
    ----------
    acc_noise, acc_bias : of the accelerometer, in m/s²
    gyr_noise, gyr_bias : of the gyroscope, in rad/s
    clock_jitter : how early or late a sample comes, as a share of the sampling interval
    mag_noise, mag_bias : of the magnetometer, in µT
    pressure_noise : of the barometer at rest, in hPa. It grows with movement, as in siegen_lift.

    Notes
    -----
    Used in lessons 01 and 15.

    Examples
    --------
    >>> from walkedu import datasets
    >>> noisy = datasets.SensorErrors(acc_noise=0.5, clock_jitter=0)
    >>> simulated = datasets.simulate([("still", 20)], rate_hz=50, errors=noisy)
    >>> simulated.acc.std(axis=0).round(1).tolist()
    [0.5, 0.5, 0.5]
    """

    acc_noise: float = 0.03
    acc_bias: float = 0.06
    gyr_noise: float = 0.004
    gyr_bias: float = 0.005
    clock_jitter: float = 0.1
    mag_noise: float = 0.5
    mag_bias: float = 2.0
    pressure_noise: float = 0.015

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            within(value, name, 0)


@dataclass(frozen=True, eq=False)
class Readings:
    """What one simulated sensor logs, on its own uneven clock.

    Attributes
    ----------
    time_s : (time,) when each sample was taken, in seconds, in order
    values : (time, 3) in m/s², rad/s or µT; from the barometer, (time,) in hPa

    Notes
    -----
    No lesson uses it. ``read_sensors`` returns one for each sensor.
    """

    time_s: Array
    values: Array


def _clock(motion: Motion, rate_hz: float, jitter: float, rng: np.random.Generator) -> Array:
    """The uneven times (time,) of one chip's samples."""
    count = round(motion.duration_s * within(rate_hz, "rate_hz", 5, 1000))
    ticks = np.arange(count, dtype=float)
    ticks[1:-1] += rng.normal(0, jitter, count - 2).clip(-_MOST_JITTER, _MOST_JITTER)
    return ticks / rate_hz


def _read_inertial(motion: Motion, rate_hz: float, errors: SensorErrors) -> tuple[Readings, Readings, Array]:
    """The logs of the accelerometer and the gyroscope, and how hard (time,) the phone is shaken, in m/s²."""
    rng = random_stream(motion.seed, motion.walker.id, "sensors")
    acc_bias = rng.normal(size=3) * errors.acc_bias
    gyr_bias = rng.normal(size=3) * errors.gyr_bias
    time_s = _clock(motion, rate_hz, errors.clock_jitter, rng)

    true_acc = motion.acc(time_s)
    acc = true_acc + acc_bias + rng.normal(0, errors.acc_noise, true_acc.shape)
    gyr = motion.gyr(time_s) + gyr_bias + rng.normal(0, errors.gyr_noise, true_acc.shape)
    shaking = np.abs(np.linalg.norm(true_acc, axis=1) - GRAVITY)
    return Readings(time_s, acc), Readings(time_s, gyr), shaking


def _read_compass(motion: Motion, rate_hz: float, errors: SensorErrors) -> Readings:
    rng = random_stream(motion.seed, motion.walker.id, "compass")
    time_s = _clock(motion, rate_hz, errors.clock_jitter, rng)
    bias = rng.normal(0, errors.mag_bias, 3)
    faults = bias + rng.normal(0, errors.mag_noise, (len(time_s), 3))
    return Readings(time_s, motion.mag(time_s) + faults)


def _read_barometer(motion: Motion, rate_hz: float, errors: SensorErrors, shaking: Array) -> Readings:
    rng = random_stream(motion.seed, motion.walker.id, "barometer")
    time_s = _clock(motion, rate_hz, errors.clock_jitter, rng)
    noise_hpa = errors.pressure_noise * (1 + _PRESSURE_NOISE_GROWTH * shaking)
    return Readings(time_s, motion.pressure(time_s) + rng.normal(0, noise_hpa))


def read_sensors(motion: Motion, rate_hz: float, errors: SensorErrors | None = None) -> dict[str, Readings]:
    """Read a simulated motion as a phone would: with bias, noise and uneven time stamps.

    The accelerometer and the gyroscope share a chip, and so a clock. The other two sensors have clocks
    of their own. On every clock, the first and the last sample are on time.

    Parameters
    ----------
    motion : the truth
    rate_hz : samples a second, on average; from 5 to 1000
    errors : the sensors' faults; by default, ``SensorErrors()``

    Returns
    -------
    A dict with the ``Readings`` of "acc" (m/s²), "gyr" (rad/s), "mag" (µT) and "pressure" (hPa).

    Notes
    -----
    No lesson calls it. It gives the raw samples, which ``simulate`` goes on to put on one even clock.

    Examples
    --------
    >>> from walkedu.datasets import simulator
    >>> readings = simulator.read_sensors(simulator.Motion([("walk", 2)]), rate_hz=50)
    >>> readings["acc"].values.shape, readings["pressure"].values.shape
    ((100, 3), (100,))
    """
    errors = errors or SensorErrors()
    acc, gyr, shaking = _read_inertial(motion, rate_hz, errors)
    return {
        "acc": acc,
        "gyr": gyr,
        "mag": _read_compass(motion, rate_hz, errors),
        "pressure": _read_barometer(motion, rate_hz, errors, shaking),
    }
