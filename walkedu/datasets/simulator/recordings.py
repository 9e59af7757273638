"""Simulated recordings, ready to use."""

import numpy as np

from walkedu.datasets.simulator.motion import Motion
from walkedu.datasets.simulator.sensors import SensorErrors, read_sensors
from walkedu.datasets.simulator.walkers import Plan, Walker, as_bouts
from walkedu.recording import Recording
from walkedu.signals.resampling import resample
from walkedu.validation import whole


def simulate(
    plan: Plan,
    rate_hz: float,
    *,
    walker: Walker | None = None,
    placement: str = "waist",
    errors: SensorErrors | None = None,
    seed: int = 0,
) -> Recording:
    """A simulated recording with its ``true_orientation`` and heel strikes (``true_steps``).

    Parameters
    ----------
    plan : activities in order, such as ``[("still", 2), ("walk", 10), Bout("walk", 10, pace=0.6)]``
    rate_hz : the phone samples unevenly at about this rate; the result is resampled to it exactly
    walker : by default the average person
    placement : a key of ``PLACEMENTS``
    seed : varies the outing, and leaves the person the same
    """
    motion = Motion(plan, walker, placement, seed)
    readings = read_sensors(motion, rate_hz, errors)
    clock_s = np.arange(len(readings["acc"].time_s)) / rate_hz
    steps = np.round(motion.heel_strikes_s * rate_hz).astype(np.intp)
    acc, gyr, mag, pressure = (
        resample(log.time_s, log.values, rate_hz, clock_s) for log in readings.values()
    )
    return Recording(
        acc=acc,
        gyr=gyr,
        mag=mag,
        pressure=pressure,
        rate_hz=rate_hz,
        labels=motion.labels(clock_s),
        walker=motion.walker.id,
        source="simulated",
        name=placement,
        true_orientation=motion.orientation(clock_s),
        true_steps=steps[steps < len(clock_s)],
    )


def simulate_people(
    count: int, plan: Plan, rate_hz: float, *, placement: str = "waist", seed: int = 0
) -> list[Recording]:
    """One recording of ``plan`` from each of the simulated people ``Walker.random(0)`` onwards."""
    bouts = as_bouts(plan)
    return [
        simulate(bouts, rate_hz, walker=Walker.random(person), placement=placement, seed=seed)
        for person in range(whole(count, "count"))
    ]
