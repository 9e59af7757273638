"""Madgwick's filter beside ahrs, input checks included. Run: python benchmarks/madgwick.py"""

import numpy as np
from ahrs.filters import Madgwick
from timing import median_seconds

from walkedu.datasets import load_hapt
from walkedu.signals import madgwick, quaternions
from walkedu.validation import Array

recording = load_hapt(1)[0]


def ours() -> Array:
    assert recording.gyr is not None
    return madgwick(recording.acc, recording.gyr, recording.rate_hz)


def theirs() -> Array:
    return Madgwick(gyr=recording.gyr, acc=recording.acc, frequency=recording.rate_hz).Q


ours_s, theirs_s = median_seconds(ours, repeats=25), median_seconds(theirs)
print(f"{len(recording)} samples: walkedu {1000 * ours_s:.2f} ms, ahrs {1000 * theirs_s:.0f} ms")
print(f"walkedu is {theirs_s / ours_s:.0f} times as fast (target: 500)")
print(f"largest difference: {np.degrees(quaternions.angle_between(ours(), theirs())).max():.1e} degrees")
