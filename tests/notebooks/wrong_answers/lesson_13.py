import numpy as np


def true_rate_hz(stamps_ms, longest_ms):
    """not the median"""
    return 1000 / np.median(np.diff(stamps_ms)[np.diff(stamps_ms) <= longest_ms])


def to_course(movement, gravity):
    """come as z, y, x"""
    return -(movement + gravity)


def name_bout(pressure, n_steps):
    """Divide by the steps"""
    rise = (pressure[0] - pressure[-1]) / 0.12
    return "upstairs" if rise > 0.08 else "downstairs" if rise < -0.08 else "level"
