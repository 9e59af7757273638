import numpy as np

from walkedu.signals import quaternions


def reading_at_rest(q):
    """its conjugate is needed"""
    return quaternions.rotate(q, [0, 0, 9.81])


def shortest_turn(u, v):
    """length one"""
    return quaternions.from_axis_angle(np.cross(u, v), np.arccos(u @ v))


def without_bias(gyr, rate_hz):
    """need not be the first"""
    return gyr - gyr[:rate_hz].mean(axis=0)
