import numpy as np
import pytest

from walkedu import InputError
from walkedu.signals import even_clock, resample


def wave(time_s, frequency_hz=2):
    return np.sin(2 * np.pi * frequency_hz * time_s)


@pytest.mark.parametrize("rate_hz", [20, 50, 200])
def test_uneven_samples_of_a_sine_give_the_sine(rate_hz):
    time_s = 100 + np.cumsum(np.random.default_rng(0).uniform(0.01, 0.03, 500))
    found = resample(time_s, np.column_stack([wave(time_s), -wave(time_s)]), rate_hz)
    assert np.allclose(found[:, 1], -wave(even_clock(time_s[0], time_s[-1], rate_hz)), atol=0.02)


def test_even_samples_come_back_unchanged():
    signal = np.random.default_rng(0).normal(size=30)
    assert np.allclose(resample(np.arange(30) * 0.1, signal, 10), signal)


def test_lowering_the_rate_does_not_alias():
    time_s = np.arange(2000) / 100
    assert np.abs(resample(time_s, wave(time_s, 18), 20)[20:-20]).max() < 0.01


def test_a_long_gap_is_bridged_without_overshoot():
    time_s = np.r_[0:1:0.01, 6:7:0.01]
    assert np.abs(resample(time_s, wave(time_s, 9), 100)).max() < 1.01


def test_repeated_stamps_are_averaged():
    assert np.allclose(resample([0, 1, 1, 2, 3], [0, 0, 2, 2, 3], 1), [0, 1, 2, 3])


@pytest.mark.parametrize(
    ("time_s", "clock_s", "message"),
    [
        ([0, 2, 1, 3, 4], None, "backwards at row 2"),
        ([0, 0, 0, 1, 1], None, "too short"),
        ([0, 1, 2, 3], None, "Lengths differ"),
        ([0, 1, 2, 3, 1e12], None, "stray time stamp"),
        ([0, 1, 2, 3, 4], [3, 5], "cover only"),
    ],
)
def test_bad_input_is_explained(time_s, clock_s, message):
    with pytest.raises(InputError, match=message):
        resample(time_s, np.ones(5), 1, clock_s)
