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


def _seconds(gyr, rate_hz):
    return gyr[: len(gyr) // rate_hz * rate_hz].reshape(-1, rate_hz, 3)


def without_bias__smallest_reading(gyr, rate_hz):
    seconds = _seconds(gyr, rate_hz)
    return gyr - seconds[abs(seconds).sum(axis=(1, 2)).argmin()].mean(axis=0)


def without_bias__x_only(gyr, rate_hz):
    seconds = _seconds(gyr, rate_hz)
    return gyr - seconds[seconds[:, :, 0].var(axis=1).argmin()].mean(axis=0)


def without_bias__one_sample(gyr, rate_hz):
    seconds = _seconds(gyr, rate_hz)
    return gyr - seconds[seconds.var(axis=1).sum(axis=1).argmin(), 0]


def _blend(acc, gyr, rate_hz, share, to_degrees=np.degrees):
    tilts = list(np.degrees(np.arctan2(acc[:, 1], acc[:, 2])))
    for n in range(1, len(tilts)):
        predicted = tilts[n - 1] + to_degrees(gyr[n, 0]) / rate_hz
        tilts[n] = predicted + share * (tilts[n] - predicted)
    return np.array(tilts)


def steady_tilt(*arguments):
    """the share is too small"""
    return _blend(*arguments, share=0.03)


def steady_tilt__accelerometer_alone(*arguments):
    return _blend(*arguments, share=1)


def steady_tilt__turns_in_radians(*arguments):
    return _blend(*arguments, share=0.07, to_degrees=float)


def shortest_turn__arcsine(u, v):
    axis = np.cross(u / np.linalg.norm(u), v / np.linalg.norm(v))
    return quaternions.from_axis_angle(axis, np.arcsin(np.linalg.norm(axis)))


def _turns(q, acc, omega, rate_hz, share, predict):
    expected = predict(q, quaternions.from_axis_angle(omega, np.linalg.norm(omega) / rate_hz))
    felt = quaternions.rotate(expected, acc) / np.linalg.norm(acc)
    return quaternions.from_axis_angle(np.cross(felt, [0, 0, 1]), share * np.arccos(felt[2])), expected


def one_update(*arguments):
    """goes on the right"""
    return quaternions.multiply(*_turns(*arguments, lambda q, turn: quaternions.multiply(turn, q)))


def one_update__corrected_on_the_right(*arguments):
    return quaternions.multiply(*_turns(*arguments, quaternions.multiply)[::-1])
