"""An imperfect phone reads a ``Motion``: with bias, noise and an unsteady clock."""

from dataclasses import asdict, dataclass

import numpy as np

from walkedu.datasets.simulator.motion import Motion
from walkedu.datasets.simulator.walkers import random_stream
from walkedu.validation import GRAVITY, Array, within


@dataclass(frozen=True)
class SensorErrors:
    """Standard deviations of the sensors' faults. A bias is drawn once per recording, noise per sample."""

    acc_noise: float = 0.03  # m/s²
    acc_bias: float = 0.06
    gyr_noise: float = 0.004  # rad/s
    gyr_bias: float = 0.005
    clock_jitter: float = 0.1  # as a share of the sampling interval
    mag_noise: float = 0.5  # µT
    mag_bias: float = 2.0
    pressure_noise: float = 0.015  # hPa at rest; it grows with movement, as in siegen_lift

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            within(value, name, 0)


@dataclass(frozen=True, eq=False)
class Readings:
    """What one sensor logs: ``values`` (n, 3) or (n,) at the uneven times ``time_s`` (n,)."""

    time_s: Array
    values: Array


def _clock(motion: Motion, rate_hz: float, jitter: float, rng: np.random.Generator) -> Array:
    ticks = np.arange(round(motion.duration_s * within(rate_hz, "rate_hz", 5, 1000)), dtype=float)
    ticks[1:-1] += rng.normal(0, jitter, len(ticks) - 2).clip(-0.45, 0.45)  # never out of order
    return ticks / rate_hz


def read_sensors(motion: Motion, rate_hz: float, errors: SensorErrors | None = None) -> dict[str, Readings]:
    """The logs of "acc", "gyr", "mag" and "pressure", each at about ``rate_hz``.

    The first two share a chip and its clock. Every first and last sample is on time.
    """
    errors = errors or SensorErrors()
    rng, compass, barometer = (
        random_stream(motion.seed, motion.walker.id, chip) for chip in ("sensors", "compass", "barometer")
    )
    acc_bias, gyr_bias = rng.normal(size=(2, 3)) * [[errors.acc_bias], [errors.gyr_bias]]
    time_s, mag_s, pressure_s = (
        _clock(motion, rate_hz, errors.clock_jitter, chip) for chip in (rng, compass, barometer)
    )
    felt, shape = motion.acc(time_s), (len(time_s), 3)
    shaking = np.abs(np.linalg.norm(felt, axis=1) - GRAVITY)
    mag_faults = compass.normal(0, errors.mag_bias, 3) + compass.normal(0, errors.mag_noise, shape)
    return {
        "acc": Readings(time_s, felt + acc_bias + rng.normal(0, errors.acc_noise, shape)),
        "gyr": Readings(time_s, motion.gyr(time_s) + gyr_bias + rng.normal(0, errors.gyr_noise, shape)),
        "mag": Readings(mag_s, motion.mag(mag_s) + mag_faults),
        "pressure": Readings(
            pressure_s,
            motion.pressure(pressure_s) + barometer.normal(0, errors.pressure_noise * (1 + 1.5 * shaking)),
        ),
    }
