from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from walkedu import InputError
from walkedu.signals import sliding_windows


@given(st.integers(1, 30), st.integers(0, 100), st.floats(0, 0.99))
def test_windows_are_evenly_spaced_slices_and_none_is_left_out(width, extra, overlap):
    signal = np.arange(2.0 * (width + extra)).reshape(-1, 2)
    windows = sliding_windows(signal, 10, width / 10, overlap)
    hop = max(1, round(width * (1 - overlap)))
    assert windows.starts.tolist() == list(range(0, extra + 1, hop))
    for start, window in zip(windows.starts, windows.data, strict=True):
        assert np.array_equal(window, signal[start : start + width])


@given(
    st.lists(st.sampled_from(["", "a", "b"]), min_size=8, max_size=60),
    st.integers(1, 8),
    st.sampled_from([0.625, 0.75, 1]),
)
def test_labels_follow_the_purity_rule(labels, width, purity):
    windows = sliding_windows(np.zeros(len(labels)), 1, width, 0.99, labels=labels, purity=purity)
    votes = {s: Counter(labels[s : s + width]).most_common(1)[0] for s in range(len(labels) - width + 1)}
    expected = {start: label for start, (label, count) in votes.items() if label and count >= purity * width}
    assert dict(zip(windows.starts, windows.labels, strict=True)) == expected


def test_casados_defaults_keep_exactly_75_percent_and_drop_less():
    assert sliding_windows(np.zeros(1000), 100).starts.tolist() == [0, 125, 250, 375, 500, 625, 750]
    for walking, kept in [(75, ["walk"]), (74, [])]:
        labels = ["walk"] * walking + ["sit"] * (100 - walking)
        assert sliding_windows(np.zeros(100), 40, labels=labels).labels.tolist() == kept


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window_s": 3}, "too short: 100 samples.*needs 150"),
        ({"window_s": 1, "overlap": 50}, "pass 0.5"),
        ({"window_s": 1, "labels": ["a"] * 99}, "labels has 99"),
        ({"window_s": 1, "labels": ["a"] * 100, "purity": 75}, "from 0 to 1"),
    ],
)
def test_bad_input_is_explained(options, message):
    with pytest.raises(InputError, match=message):
        sliding_windows(np.zeros(100), 50, **options)
