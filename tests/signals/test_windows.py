import warnings
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from walkedu import InputError, datasets, signals
from walkedu.signals import sliding_windows

WALK = datasets.simulate([("walk", 6)], 50)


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


def upward(recording):
    return signals.body_frame(recording.acc, recording.rate_hz)[:, 2]


CUTTERS = {
    "sensors": lambda recordings, **options: signals.sensor_windows(recordings, **options),
    "casado": lambda recordings, **options: signals.casado_windows(recordings, **options),
    "own": lambda recordings, **options: signals.recording_windows(recordings, upward, **options),
}


@pytest.mark.parametrize("cut", CUTTERS.values(), ids=CUTTERS)
@pytest.mark.parametrize("rate_hz", [None, 20, 100])
def test_short_recordings_are_skipped_with_one_warning_at_the_callers_line(cut, rate_hz):
    short = [replace(WALK[:length], name=f"stub{length}") for length in (1, 3, 20, 110)]
    with pytest.warns(UserWarning, match="Skipped 4 of 6") as caught:
        windows = cut(iter([short[0], WALK, *short[1:], WALK]), window_s=2.5, rate_hz=rate_hz)
    assert np.array_equal(windows.data, cut([WALK, WALK], window_s=2.5, rate_hz=rate_hz).data)
    (warning,) = caught
    assert (warning.filename, warning.lineno) == (__file__, cut.__code__.co_firstlineno)
    for stub in short:
        assert f"{stub!r} has {len(stub)} sample(s)" in str(warning.message)


@pytest.mark.parametrize(
    ("cutter", "length", "rate_hz", "needed"),
    [("casado", 30, None, 34), ("own", 75, None, 100), ("sensors", 20, 25, 28), ("sensors", 3, 100, 4)],
)
def test_a_recording_that_fills_a_window_but_not_the_filter_is_skipped(cutter, length, rate_hz, needed):
    with pytest.warns(UserWarning, match=f"has {length} sample.* needs {needed} "):
        CUTTERS[cutter]([WALK[:length], WALK], window_s=0.04, rate_hz=rate_hz)


@pytest.mark.parametrize(("rate_hz", "needed"), [(None, 100), (20, 99), (25, 99), (32, 100), (100, 101)])
def test_the_length_asked_for_is_the_shortest_that_gives_a_window(rate_hz, needed):
    with pytest.warns(UserWarning, match=rf"number 1: .* needs {needed} \({needed / 50:g} s\)"):
        windows = signals.sensor_windows([WALK[:needed], WALK[: needed - 1]], 2, rate_hz=rate_hz)
    assert len(windows) == 1


def test_a_short_recording_that_its_signal_pads_still_gives_a_window():
    short = replace(WALK[:40], labels=None)
    with warnings.catch_warnings(action="error"):
        assert len(signals.recording_windows([short], lambda r: np.pad(r.acc[:, 0], 30), 2)) == 1


def test_any_failure_on_a_short_recording_is_a_skip_and_on_a_long_one_an_error():
    with pytest.warns(UserWarning, match="Skipped 1 of 2"):
        signals.recording_windows([WALK[:5], WALK], lambda r: r.acc - r.acc[10], 2)
    with pytest.raises(InputError, match="has no gyr"):
        signals.sensor_windows([WALK[:5], replace(WALK, gyr=None)], 2)
    with pytest.raises(InputError, match="signal is too short: 5 sample"):
        signals.recording_windows([WALK], lambda r: signals.lowpass(r.acc[:5], 50), 2)


@pytest.mark.parametrize("cut", CUTTERS.values(), ids=CUTTERS)
def test_having_nothing_to_cut_is_explained(cut):
    with pytest.raises(InputError, match=r"(?s)Every recording is too short.*smaller window_s.*needs 125"):
        cut(iter([WALK[:2], WALK[:124]]), window_s=2.5)
    with pytest.raises(InputError, match=r"recordings is empty.*at least one"):
        cut(iter([]), window_s=2.5)
