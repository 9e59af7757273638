import subprocess
import sys

import numpy as np
import pytest

from walkedu import InputError, Recording, Windows
from walkedu.signals import sliding_windows

ACC = np.arange(30.0).reshape(10, 3)


@pytest.fixture
def recording():
    labels = ["", "a", "a", "b", "b", "b", "", "a", "a", "a"]
    return Recording(ACC, 2, gyr=-ACC, pressure=ACC[:, 0], labels=labels, walker=7, true_steps=[1, 4, 8])


def test_cutting_keeps_sensors_labels_and_steps_aligned(recording):
    part = recording.between(2, 4)
    assert np.array_equal(part.acc, ACC[4:8]) and np.array_equal(part.gyr, -ACC[4:8])
    assert part.pressure.tolist() == [12, 15, 18, 21]
    assert part.labels.tolist() == ["b", "b", "", "a"]
    assert part.true_steps.tolist() == [0]
    assert (part.walker, part.duration_s, part.sensors) == (7, 2, ("acc", "gyr", "pressure"))


def test_spans_and_bouts_skip_unlabelled_samples(recording):
    assert recording.spans() == [("a", 1, 3), ("b", 3, 6), ("a", 7, 10)]
    assert [len(bout) for bout in recording.bouts("a")] == [2, 3]
    assert len(recording.bouts()) == 3


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Recording(ACC.T, 50), r"pass acc\.T"),
        (lambda: Recording(ACC, 0), "rate_hz must be a number above zero"),
        (lambda: Recording(ACC, 50, gyr=ACC[:5]), "acc has 10, gyr has 5"),
        (lambda: Recording(ACC, 50, labels=["a"]), "labels has 1"),
        (lambda: Recording(ACC * np.nan, 50), "NaN"),
        (lambda: Recording(ACC, 50).between(5, 6), "select nothing"),
        (lambda: Recording(ACC, 50)[::2], "plain slice"),
        (lambda: Recording(ACC, 50).bouts("walk"), "no labels"),
        (lambda: sliding_windows(ACC, 1, 2, channels=["x"]), "one name per channel"),
        (lambda: sliding_windows(ACC, 1, 2, channels="xyz").channel("w"), "x, y, z"),
        (lambda: Windows.concatenate([sliding_windows(ACC, 1, 2), sliding_windows(ACC, 2, 1)]), "one rate"),
    ],
)
def test_bad_input_is_explained(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_windows_keep_their_walker_through_joining_and_selecting():
    both = Windows.concatenate([sliding_windows(ACC + w, 1, 5, 0, walker=w, channels="xyz") for w in (1, 2)])
    second = both[both.walkers == 2]
    assert second.starts.tolist() == [0, 5]
    assert second.channel("y")[1].tolist() == [18, 21, 24, 27, 30]
    assert len(both[0]) == 1


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, walkedu.apps.cli; assert 'numpy' not in sys.modules; walkedu.signals.lowpass"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
