import runpy

import numpy as np
import pytest
from project import ROOT

from walkedu import InputError, signals
from walkedu.datasets import (
    HAPT_TEST_WALKERS,
    HAPT_TRAIN_WALKERS,
    STYLES,
    Bout,
    SensorErrors,
    Walker,
    load_siegen_lift,
    simulate,
    simulate_people,
)
from walkedu.datasets.simulator import ACTIVITIES, PLACEMENTS, Motion, read_sensors
from walkedu.signals import quaternions

EVERYTHING = [(activity, 3) for activity in ACTIVITIES]

PERFECT_SENSORS = SensorErrors(0, 0, 0, 0, 0, 0, 0, 0)


@pytest.fixture(scope="module")
def realism():
    return runpy.run_path(str(ROOT / "benchmarks" / "simulator_realism.py"))


@pytest.mark.parametrize("placement", PLACEMENTS)
def test_perfect_readings_integrate_back_to_the_true_motion(placement):
    rate_hz = 1000
    motion = Motion(EVERYTHING, Walker.random(2), placement)
    readings = read_sensors(motion, rate_hz, PERFECT_SENSORS)
    truth = motion.orientation(readings["acc"].time_s)
    position = motion.position(readings["acc"].time_s)
    track = signals.integrate_gyroscope(readings["gyr"].values, rate_hz, truth[0])
    assert np.degrees(quaternions.angle_between(track, truth)).max() < 0.5
    acceleration = signals.to_earth_frame(readings["acc"].values, truth) - np.array([0, 0, signals.GRAVITY])
    gained = np.cumsum(acceleration[1:-1], axis=0) / rate_hz
    velocity = np.diff(position, axis=0) * rate_hz
    assert np.allclose(gained, velocity[1:] - velocity[0], atol=0.01)


@pytest.mark.parametrize("placement", PLACEMENTS)
def test_chained_activities_join_without_a_spike(placement):
    plan = [(activity, 1.5) for activity in ("still", "downstairs", "gesture", "upslope", "still", "walk")]
    for r in simulate_people(5, plan, 100, placement=placement):
        assert signals.magnitude(r.acc).max() < 45
        assert [label for label, _, _ in r.spans()] == [activity for activity, _ in plan]
        assert not set(r.labels[r.true_steps]) & {"still", "gesture"}


def test_stairs_and_slopes_change_height_and_gestures_go_nowhere():
    def travel(activity):
        return np.diff(Motion([(activity, 20)]).position(np.array([0.0, 20.0])), axis=0)[0]

    heights = [travel(a)[2] for a in ("downstairs", "downslope", "walk", "upslope", "upstairs")]
    assert np.diff(heights).min() > 1 and abs(heights[2]) < 0.1
    assert np.linalg.norm(travel("gesture")) < 0.2 and np.linalg.norm(travel("walk")) > 15


def test_walkers_differ_as_asked():
    def walk(pace=1.0, **traits):
        return simulate([Bout("walk", 40, pace)], 100, walker=Walker(**traits))

    assert len(walk(cadence_hz=2).true_steps) == pytest.approx(80, abs=2)
    assert len(walk(0.5, cadence_hz=2).true_steps) == pytest.approx(40, abs=2)
    assert walk(vigour=1.5).acc[:, 0].std() / walk().acc[:, 0].std() == pytest.approx(1.5, abs=0.1)
    gaps = np.diff(walk(asymmetry=0.1).true_steps)
    assert abs(gaps[::2].mean() - gaps[1::2].mean()) / gaps.mean() == pytest.approx(0.2, abs=0.03)
    assert walk(phone_turn_rad=(0, 0, np.pi)).acc[:, 0].mean() < -9


def test_the_jolt_comes_at_the_heel_strike(simulated_walk):
    r = simulated_walk
    rattle = signals.magnitude(r.acc - signals.lowpass(r.acc, 100, 6)) ** 2
    around = np.mean([rattle[step - 25 : step + 25] for step in r.true_steps], axis=0)
    assert 0 <= (around.argmax() - 25) / 100 <= 0.06


def test_sensor_faults_have_the_stated_size():
    motion = Motion([("still", 60)])
    readings = read_sensors(motion, 100, SensorErrors(acc_noise=0.2, gyr_noise=0, gyr_bias=0.1))
    time_s = readings["acc"].time_s
    assert (readings["acc"].values - motion.acc(time_s)).std(axis=0) == pytest.approx([0.2] * 3, rel=0.05)
    bias = readings["gyr"].values - motion.gyr(time_s)
    assert np.allclose(bias, bias[0]) and 0.02 < np.linalg.norm(bias[0]) < 0.5
    assert not np.allclose(readings["mag"].time_s, time_s)
    intervals = np.diff(time_s)
    assert intervals.min() > 0 and intervals.std() == pytest.approx(0.001 * 2**0.5, rel=0.1)


def test_the_magnetometer_points_north_and_down_and_is_steady_on_the_spot():
    r = simulate([("still", 5), ("walk", 200)], 20, placement="pocket", errors=PERFECT_SENSORS)
    field = signals.to_earth_frame(r.mag, r.true_orientation)
    assert field.mean(axis=0) == pytest.approx([0, 20, -44], abs=2)
    assert field[:60].std(axis=0).max() < 0.1 < 2 < field.std(axis=0).min()


def test_the_barometer_resembles_the_real_one(field_data):
    def describe(r):
        second = int(r.rate_hz)
        smooth = signals.moving_average(r.pressure, r.rate_hz, 3)
        slope = np.gradient(smooth) * r.rate_hz
        seconds = (r.pressure - smooth)[: len(r) // second * second].reshape(-1, second).std(axis=1)
        lift = np.quantile(np.abs(slope[np.char.startswith(r.labels, "lift")]), 0.9)
        stairs = [slope[r.labels == way].mean() for way in ("upstairs", "downstairs")]
        return lift, np.array(stairs), np.quantile(seconds, [0.1, 0.9])

    plan = [
        (activity, 20) for activity in ("walk", "lift_up", "still", "upstairs", "lift_down", "downstairs")
    ]
    lift, stairs, noise = describe(simulate(plan, 50, placement="wrist"))
    real_lift, real_stairs, real_noise = describe(load_siegen_lift()[0])
    assert lift == pytest.approx(real_lift, rel=0.15)
    assert all(1 < ratio < 2 for ratio in stairs / real_stairs)  # real stairs have landings
    assert all(0.4 < ratio < 2.5 for ratio in noise / real_noise)


def test_a_lift_goes_from_rest_to_rest_without_steps():
    r = simulate([("still", 2), ("lift_up", 12), ("still", 2)], 50, errors=PERFECT_SENSORS)
    push = signals.moving_average(signals.magnitude(r.acc), 50, 1) - signals.GRAVITY
    assert push[[165, 400, 635]] == pytest.approx([0.52, 0, -0.52], abs=0.06)
    assert r.pressure[-1] - r.pressure[0] == pytest.approx(-0.118 * 0.95 * (12 - 2.7), abs=0.01)
    assert not len(r.true_steps)


def test_the_18_styles_are_labelled_and_move_the_arm_as_described():
    r = simulate([Bout.in_style(style, 10) for style in STYLES], 50, placement="wrist")
    bouts = {bout.labels[0]: bout.between(2, 8) for bout in r.bouts()}
    assert list(bouts) == list(STYLES) and len(bouts) == 18 and not len(bouts["not_walking"].true_steps)
    turning = {style: signals.magnitude(bout.gyr).mean() for style, bout in bouts.items()}
    assert turning["jogging"] > turning["regular"] > turning["dumbbell_left"] > turning["arms_crossed"]
    assert bouts["regular"].acc[:, 0].mean() < -8 < -3 < bouts["umbrella_left"].acc[:, 0].mean()


def test_the_seed_decides_everything():
    first = simulate(EVERYTHING, 50, seed=1)
    again = simulate(EVERYTHING, 50, seed=1)
    other = simulate(EVERYTHING, 50, seed=2)
    assert np.array_equal(first.acc, again.acc) and not np.allclose(first.acc, other.acc)
    assert first.source == "simulated" and first.walker > 30


@pytest.mark.parametrize(("walkers", "slack"), [(HAPT_TRAIN_WALKERS, 0.06), (HAPT_TEST_WALKERS, 0.2)])
def test_it_resembles_hapt(realism, walkers, slack):
    """The test people get more slack: on stairs they are a tenth gentler than the training people."""
    means = realism["compare"](walkers).groupby(["data", "activity"]).mean()
    simulated = means.loc["simulated"]
    real = means.loc["HAPT"]
    bands = list(realism["BANDS_HZ"])
    assert np.allclose(simulated["cadence Hz"], real["cadence Hz"], rtol=0.06)
    assert np.allclose(simulated["vertical SD"], real["vertical SD"], rtol=slack)
    assert np.allclose(simulated[bands], real[bands], atol=min(slack, 0.1))


def test_its_classes_overlap_about_as_much_as_real_ones(realism):
    accuracy = realism["overlap"]()
    assert accuracy["simulated"] == pytest.approx(accuracy["HAPT"], abs=0.08)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: simulate([("fly", 5)], 50), "Choose from: walk"),
        (lambda: simulate("walk", 50), "list of Bout"),
        (lambda: simulate([], 50), "list of Bout"),
        (lambda: simulate([("walk", 0)], 50), "duration_s"),
        (lambda: simulate([("walk", 5)], 50, placement="hat"), "waist, pocket, hand"),
        (lambda: simulate([("walk", 5)], 0), "rate_hz"),
        (lambda: Walker(cadence_hz=110), "cadence_hz must be a number from"),
        (lambda: SensorErrors(acc_noise=-1), "acc_noise"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()
