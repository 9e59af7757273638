"""An imperfect phone reads a ``Motion``: with bias, noise and an unsteady clock."""

from dataclasses import asdict, dataclass

import numpy as np

from walkedu.datasets.simulator.motion import Motion
from walkedu.datasets.simulator.walkers import random_stream
from walkedu.validation import Array, within


@dataclass(frozen=True)
class SensorErrors:
    """Standard deviations of the sensors' faults. A bias is drawn once per recording, noise per sample."""

    acc_noise: float = 0.03  # m/s²
    acc_bias: float = 0.06
    gyr_noise: float = 0.004  # rad/s
    gyr_bias: float = 0.005
    clock_jitter: float = 0.1  # as a share of the sampling interval

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            within(value, name, 0)


PERFECT_SENSORS = SensorErrors(0, 0, 0, 0, 0)


@dataclass(frozen=True, eq=False)
class Readings:
    """What the phone logs: samples (n, 3) at the uneven times ``time_s`` (n,)."""

    time_s: Array
    acc: Array
    gyr: Array


def read_sensors(motion: Motion, rate_hz: float, errors: SensorErrors | None = None) -> Readings:
    """Sample ``motion`` at about ``rate_hz``. The first and last samples are on time."""
    errors = errors or SensorErrors()
    rng = random_stream(motion.seed, motion.walker.id, "sensors")
    acc_bias, gyr_bias = rng.normal(size=(2, 3)) * [[errors.acc_bias], [errors.gyr_bias]]
    ticks = np.arange(round(motion.duration_s * within(rate_hz, "rate_hz", 5, 1000)), dtype=float)
    ticks[1:-1] += rng.normal(0, errors.clock_jitter, len(ticks) - 2).clip(-0.45, 0.45)  # never out of order
    time_s = ticks / rate_hz
    acc = motion.acc(time_s) + acc_bias + rng.normal(0, errors.acc_noise, (len(ticks), 3))
    gyr = motion.gyr(time_s) + gyr_bias + rng.normal(0, errors.gyr_noise, (len(ticks), 3))
    return Readings(time_s, acc, gyr)
