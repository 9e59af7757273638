import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from walkedu import InputError, Recording, Windows
from walkedu.signals import sliding_windows
from walkedu.signals.windows import majority_labels
from walkedu.steps import cut_pieces
from walkedu.validation import as_classes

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


def with_a_hole():
    """Three labels in each kind of container, of which the second is missing, and the text of the others."""
    for hole in (None, np.nan, np.float32("nan"), pd.NA, pd.NaT):
        labels = ["walk", hole, "None"]
        yield labels, "walk", "None"
        yield np.array(labels, dtype=object), "walk", "None"
    for dtype in (None, object, "category", "string"):
        yield pd.Series(["nan", None, "<NA>"], index=[7, 8, 9], dtype=dtype), "nan", "<NA>"
    yield pd.Categorical(["walk", None, "sit"]), "walk", "sit"
    yield (1, None, 2), "1", "2"
    yield pd.Series([1, np.nan, 2]), "1.0", "2.0"
    yield np.array([1, np.nan, 2]), "1.0", "2.0"
    yield np.array([0.1, np.nan, 2], dtype=np.float32), "0.1", "2.0"
    yield pd.Series([1, None, 2], dtype="Int64"), "1", "2"
    yield pd.Series([1, None, 2], dtype="Int64").astype("category"), "1", "2"


@pytest.mark.parametrize(("labels", "first", "last"), list(with_a_hole()))
def test_missing_labels_mean_unlabelled(labels, first, last):
    expected = [first, "", last]
    recording = Recording(ACC[:3], 1, labels=labels)
    assert recording.labels.tolist() == expected
    assert recording.spans() == [(first, 0, 1), (last, 2, 3)]
    assert majority_labels(labels, np.arange(3), 1).tolist() == expected
    assert sliding_windows(ACC[:3], 1, 1, 0, labels=labels).labels.tolist() == [first, last]

    windows = sliding_windows(ACC[:3], 1, 1, 0)
    pieces = cut_pieces(recording, recording.acc, [[0, 1], [1, 2], [2, 3]])
    for container in (replace(windows, labels=labels), replace(pieces, labels=labels)):
        assert container.labels.tolist() == expected
        assert container.only([first, None]).starts.tolist() == [0, 1]
    with pytest.raises(InputError, match=r"1 missing label.*row 1.*Leave"):
        as_classes(labels, ACC[:3])


@pytest.mark.parametrize("container", [list, np.array, pd.Series, pd.Categorical])
def test_text_that_looks_missing_stays_a_label(container):
    labels = container(["None", "nan", "<NA>"])
    assert Recording(ACC[:3], 1, labels=labels).labels.tolist() == ["None", "nan", "<NA>"]
    assert as_classes(labels, ACC[:3]).tolist() == ["None", "nan", "<NA>"]


def test_complete_labels_are_neither_copied_nor_changed():
    text = np.array(["a", "b", "a"])
    assert Recording(ACC[:3], 1, labels=text).labels is text
    numbers = np.array([1.0, 2.0, 1.0])
    windows = replace(sliding_windows(ACC[:3], 1, 1, 0), labels=numbers)
    assert windows.labels is numbers and len(windows.only([1.0, np.nan])) == 2


def test_missing_labels_need_no_pandas():
    code = "import sys, walkedu; walkedu.Recording([[0, 0, 9]], 1, labels=[None]); assert 'pandas' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, walkedu.apps.cli; assert 'numpy' not in sys.modules; walkedu.signals.lowpass"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_part_from_the_start_keeps_a_waypoint_marked_just_before_it():
    walk = Recording(np.ones((100, 3)), 10, waypoints=np.array([[-0.1, 0, 0], [6, 5, 5]]))
    assert walk[:50].waypoints.tolist() == [[-0.1, 0, 0]] and walk[50:].waypoints.tolist() == [[1, 5, 5]]
