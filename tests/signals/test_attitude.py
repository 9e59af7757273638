import numpy as np
import pytest
from ahrs.filters import Madgwick

from walkedu import InputError, signals
from walkedu.apps.papers.field import attitude_scores
from walkedu.datasets import SensorErrors, load_broad, simulate
from walkedu.signals import GRAVITY, quaternions


def gap_deg(p, q):
    return np.degrees(quaternions.angle_between(p, q)).max()


@pytest.mark.parametrize("gain", [0.033, 0.2])
def test_madgwick_agrees_with_ahrs_on_hapt(hapt, gain):
    r = hapt[0].between(60, 180)
    theirs = Madgwick(gyr=r.gyr, acc=r.acc, frequency=50.0, gain=gain).Q
    assert gap_deg(signals.madgwick(r.acc, r.gyr, 50, gain), theirs) < 0.1


def test_madgwick_agrees_with_ahrs_in_fast_rotation(field_data):
    r = load_broad()[1].between(20, 70)
    theirs = Madgwick(gyr=r.gyr, acc=r.acc, frequency=r.rate_hz).Q
    assert gap_deg(signals.madgwick(r.acc, r.gyr, r.rate_hz), theirs) < 0.1


def test_madgwick_is_within_target_on_every_broad_trial(field_data):
    scores = attitude_scores()
    assert len(scores) == 4 and (scores["Madgwick"] < 2.5).all()
    # Lesson 01 quotes these ranges.
    assert scores["Madgwick"].agg(["min", "max"]).tolist() == pytest.approx([0.6, 2.05], abs=0.05)
    assert scores["gyroscope alone"].agg(["min", "max"]).round().tolist() == [17, 51]


def test_madgwick_holds_the_tilt_that_the_gyroscope_loses():
    r = simulate([("still", 2), ("walk", 90)], 100, errors=SensorErrors(gyr_bias=0))
    gyr = r.gyr + np.array([0, 0.01, 0])
    drifting = signals.integrate_gyroscope(gyr, 100, r.true_orientation[0])
    assert signals.inclination_error_deg(drifting, r.true_orientation).max() > 20
    assert signals.inclination_error_deg(signals.madgwick(r.acc, gyr, 100), r.true_orientation).max() < 5


def test_a_steady_spin_integrates_exactly():
    track = signals.integrate_gyroscope(np.tile([0, 0, np.pi], (101, 1)), 100)
    assert gap_deg(track, quaternions.from_axis_angle([0, 0, 1], np.linspace(0, np.pi, 101))) < 1e-6


def test_a_phone_lying_face_up_stays_level_even_through_free_fall():
    acc = np.tile([0, 0, GRAVITY], (200, 1))
    acc[100:110] = 0
    assert np.array_equal(signals.madgwick(acc, np.zeros((200, 3)), 50), np.tile([1, 0, 0, 0], (200, 1)))


def test_tilt_puts_any_reading_upright():
    acc = np.r_[np.random.default_rng(0).normal(size=(50, 3)), np.eye(3), -np.eye(3)]
    assert np.allclose(signals.to_earth_frame(acc, signals.tilt_from_gravity(acc))[:, :2], 0)


def test_inclination_error_ignores_heading():
    assert signals.inclination_error_deg(quaternions.from_euler(2.0, 0.1, 0), [1, 0, 0, 0]) == pytest.approx(
        5.7296, abs=1e-3
    )


def test_vertical_acceleration_matches_truth_however_the_phone_sits(simulated_walk):
    r = simulated_walk
    truth = signals.to_earth_frame(r.acc, r.true_orientation)[:, 2] - GRAVITY
    for turn in np.random.default_rng(0).normal(size=(5, 4)):
        found = signals.vertical_acceleration(
            quaternions.rotate(turn, r.acc), quaternions.rotate(turn, r.gyr), 100
        )
        assert np.std(found - truth) < 0.05 * np.std(truth)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda acc, gyr: (acc.T, gyr), r"shape \(n, 3\).*acc\.T"),
        (lambda acc, gyr: (acc[:0], gyr[:0]), "acc is empty"),
        (lambda acc, gyr: (acc, gyr[1:]), "Lengths differ"),
        (lambda acc, gyr: (acc, None), "no gyroscope"),
        (lambda acc, gyr: ("walk.csv", gyr), "array of numbers"),
        (lambda acc, gyr: (np.where(acc > 15, np.nan, acc), gyr), "NaN.*row"),
        (lambda acc, gyr: (acc / GRAVITY, gyr), "in g"),
        (lambda acc, gyr: (acc / GRAVITY * 1000, gyr), "milli-g"),
        (lambda acc, gyr: (acc - acc.mean(axis=0), gyr), "lack gravity"),
        (lambda acc, gyr: (4 * (acc - acc.mean(axis=0)), gyr), "lack gravity"),
        (lambda acc, gyr: (acc, np.degrees(gyr)), "degrees per second"),
    ],
)
def test_bad_input_is_explained(hapt, spoil, message):
    walk = hapt[0].bouts("walk")[1]
    with pytest.raises(InputError, match=message):
        signals.madgwick(*spoil(walk.acc, walk.gyr), 50)


def test_vigorous_but_valid_input_is_accepted():
    run = simulate([("run", 10)], 50, placement="pocket")
    assert signals.madgwick(run.acc, run.gyr, 50).shape == (500, 4)
    angle = 4 * np.pi * np.arange(500) / 100
    spinning = GRAVITY * np.column_stack([0 * angle, np.sin(angle), np.cos(angle)])
    assert signals.madgwick(spinning, np.tile([4 * np.pi, 0, 0], (500, 1)), 100).shape == (500, 4)


def test_a_turned_phone_reads_other_axes_and_the_same_earth(simulated_walk):
    walk = signals.turned(simulated_walk, quaternions.from_axis_angle([0, 0, 1], np.pi / 2))
    assert np.allclose(walk.gyr[:, 1], simulated_walk.gyr[:, 0]) and np.array_equal(
        walk.pressure, simulated_walk.pressure
    )
    for sensor in ("acc", "mag"):
        before, after = (
            quaternions.rotate(r.true_orientation, getattr(r, sensor)) for r in (simulated_walk, walk)
        )
        assert np.allclose(before, after)
