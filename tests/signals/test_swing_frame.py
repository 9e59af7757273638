import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from walkedu import InputError, datasets, signals


def turned(windows, matrices):
    return np.concatenate([windows[:, :, :3] @ matrices, windows[:, :, 3:] @ matrices], axis=2)


def test_a_known_swing_is_recovered_from_any_mounting():
    phase = np.linspace(0, 6 * np.pi, 150, endpoint=False)
    quick_forwards = 2 * np.cos(phase) + np.cos(2 * phase)
    truth = np.column_stack(
        [
            np.sin(phase),
            0 * phase,
            9.81 + np.cos(phase),
            0.3 * np.sin(phase),
            quick_forwards,
            3 * np.sin(3 * phase),
        ]
    )
    mounted = turned(np.tile(truth, (20, 1, 1)), Rotation.random(20, 0).as_matrix())
    assert np.allclose(signals.swing_frame(mounted), truth)


def test_real_walks_come_out_the_same_however_the_phone_is_turned():
    walks = signals.sensor_windows(datasets.load_hapt(1), 3.0).only(datasets.HAPT_WALKING).data
    askew = turned(walks, Rotation.random(len(walks), 1).as_matrix())
    assert np.allclose(signals.swing_frame(askew), signals.swing_frame(walks))


def test_a_sensor_that_is_still_or_reads_nothing_gives_finite_axes():
    still = np.tile([0, -9.81, 0, 0, 0, 0], (1, 10, 1))
    assert np.allclose(signals.swing_frame(still), [0, 0, 9.81, 0, 0, 0])
    assert not signals.swing_frame(0 * still).any()


def test_windows_without_a_gyroscope_are_refused():
    with pytest.raises(InputError, match="sensor_windows"):
        signals.swing_frame(np.ones((2, 50, 3)))
