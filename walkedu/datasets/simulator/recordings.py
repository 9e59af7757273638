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
    """Simulate one person's recording, with truth that no real one has: every step, and the orientation.

    Use it to see how a method works and fails. It is never evidence about real people.

    Parameters
    ----------
    plan : activities in order, such as ``[("still", 2), ("walk", 10), Bout("walk", 10, pace=0.6)]``.
        A pair is an activity and its seconds. ``Bout`` lists the activities.
    rate_hz : from 5 to 1000. The phone samples unevenly at about this rate, and the result is
        resampled to it exactly.
    walker : by default, the average person
    placement : "waist" (x up, as in HAPT), "pocket" (left front), "hand" (held in front) or "wrist" (left)
    errors : the sensors' bias, noise and clock jitter; by default, ``SensorErrors()``
    seed : varies the outing, and leaves the person the same

    Returns
    -------
    A ``Recording`` whose ``source`` is "simulated". It has ``acc`` (m/s², with gravity), ``gyr`` (rad/s)
    and ``mag`` (µT), each (time, 3), and ``pressure`` (hPa) and ``labels``, each (time,).
    ``true_steps`` (step,) holds the sample of each heel strike, and ``true_orientation`` (time, 4) the
    quaternions.

    Notes
    -----
    data/simulator.md says which parts were checked against real people.
    Used in lessons 01, 03, 04, 05, 13, 14 and 15.

    Examples
    --------
    >>> from walkedu import datasets
    >>> simulated = datasets.simulate([("still", 2), ("walk", 10)], rate_hz=50)
    >>> simulated.acc.shape
    (600, 3)
    >>> simulated.spans()
    [('still', 0, 100), ('walk', 100, 600)]
    >>> len(simulated.true_steps)  # about 1.76 a second
    18
    """
    motion = Motion(plan, walker, placement, seed)
    readings = read_sensors(motion, rate_hz, errors)

    clock_s = np.arange(len(readings["acc"].time_s)) / rate_hz
    even = {sensor: resample(log.time_s, log.values, rate_hz, clock_s) for sensor, log in readings.items()}
    steps = np.round(motion.heel_strikes_s * rate_hz).astype(np.intp)
    return Recording(
        acc=even["acc"],
        gyr=even["gyr"],
        mag=even["mag"],
        pressure=even["pressure"],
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
    """Simulate several different people, who all follow the same plan.

    Parameters
    ----------
    count : how many people. They are ``Walker.random(0)``, ``Walker.random(1)`` and so on.
    plan : activities in order, such as ``[("still", 2), ("walk", 10)]``
    rate_hz : samples a second, from 5 to 1000
    placement : "waist", "pocket", "hand" or "wrist"
    seed : varies the outings. The people stay the same, so another seed gives no new test people.

    Returns
    -------
    A list with one ``Recording`` for each person, as ``simulate`` gives it. Their ``walker`` counts up
    from 1000.

    Notes
    -----
    Used in lessons 03, 05 and 14.

    Examples
    --------
    >>> from walkedu import datasets
    >>> simulated = datasets.simulate_people(3, [("walk", 5)], rate_hz=50)
    >>> [recording.walker for recording in simulated]
    [1000, 1001, 1002]
    """
    bouts = as_bouts(plan)
    return [
        simulate(bouts, rate_hz, walker=Walker.random(person), placement=placement, seed=seed)
        for person in range(whole(count, "count"))
    ]
