"""A simulated walker, for truth that no real set gives. It is never evidence about real people.

A body moves through space, a phone rides on it, and the readings are derived from that motion.
See data/simulator.md.
"""

from walkedu.datasets.simulator.gaits import ACTIVITIES
from walkedu.datasets.simulator.motion import Motion
from walkedu.datasets.simulator.placements import PLACEMENTS
from walkedu.datasets.simulator.recordings import simulate, simulate_people
from walkedu.datasets.simulator.sensors import Readings, SensorErrors, read_sensors
from walkedu.datasets.simulator.styles import STYLES
from walkedu.datasets.simulator.walkers import Bout, Walker

__all__ = [
    "ACTIVITIES",
    "PLACEMENTS",
    "STYLES",
    "Bout",
    "Motion",
    "Readings",
    "SensorErrors",
    "Walker",
    "read_sensors",
    "simulate",
    "simulate_people",
]
