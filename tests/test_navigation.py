import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from ahrs.filters import Madgwick
from phone_exports import xyz
from project import ROOT

from walkedu import InputError, datasets, navigation, signals
from walkedu.apps.cli import main
from walkedu.datasets import Bout, simulator
from walkedu.signals import quaternions

BLOCK = [
    Bout("still", 4, heading_deg=60),
    *(Bout("walk", 20, heading_deg=60 + 90 * side) for side in range(4)),
]
WALK = datasets.simulate(BLOCK, 50, placement="hand", errors=datasets.SensorErrors(gyr_bias=0.0005))
TRUTH = simulator.Motion(BLOCK, placement="hand").position(WALK.time_s)[:, :2]
TRUTH -= TRUTH[0]
LENGTH_M = np.linalg.norm(np.diff(TRUTH[::50], axis=0), axis=1).sum()
MODEL = navigation.calibrate(WALK, LENGTH_M)


def error_m(track, truth=TRUTH):
    return np.linalg.norm(track.at(WALK.time_s) - truth, axis=1).mean()


def turned_clockwise(positions, degrees):
    turned = (positions @ [1, 1j]) * np.exp(-1j * np.radians(degrees))
    return np.column_stack([turned.real, turned.imag])


def test_the_simulated_walker_keeps_to_the_headings():
    east, north = TRUTH[50 * 20] - TRUTH[50 * 8]
    assert np.degrees(np.arctan2(east, north)) == pytest.approx(60, abs=1) and np.linalg.norm(TRUTH[-1]) < 1


def test_a_block_is_traced_with_north_up():
    track = navigation.dead_reckon(WALK, MODEL)
    assert track.position_m.shape == (len(track.time_s), 2) and not track.position_m[0].any()
    assert track.distance_m == pytest.approx(LENGTH_M) and error_m(track) < 2.5
    assert track.knows_north and track.warnings == ()
    declined = navigation.dead_reckon(WALK, MODEL, declination_deg=10)
    assert np.allclose(declined.position_m, turned_clockwise(track.position_m, 10))


@pytest.mark.parametrize(("mag", "why"), [(None, "no magnetometer"), (WALK.mag + 300, "calibrating")])
def test_without_a_usable_magnetometer_the_first_heading_is_north(mag, why):
    track = navigation.dead_reckon(replace(WALK, mag=mag), MODEL)
    assert not track.knows_north and why in track.warnings[0] and "relative" in track.warnings[0]
    assert error_m(track, turned_clockwise(TRUTH, -60)) < 2.5


def test_a_magnet_on_the_phone_and_a_gyroscopes_bias_are_removed():
    faulty = replace(WALK, mag=WALK.mag + np.array([12, -9, 3]), gyr=WALK.gyr + np.array([0, 0.01, 0.02]))
    assert error_m(navigation.dead_reckon(faulty, MODEL)) < 2.5


def test_softer_steps_than_those_of_the_calibration_are_shorter():
    assert navigation.StepModel(0.8, bounce=16).lengths_m(np.array([16, 1])) == pytest.approx([0.8, 0.4])
    assert navigation.StepModel(0.8).lengths_m(np.array([1, 1, 16])) == pytest.approx([0.8, 0.8, 1.6])


@pytest.mark.parametrize("placement", ["pocket", "wrist", "waist"])
def test_a_phone_that_is_not_held_in_front_gets_a_warning(placement):
    (warning,) = navigation.dead_reckon(datasets.simulate([("walk", 15)], 50, placement=placement)).warnings
    assert "held steadily in front" in warning


def test_standing_goes_nowhere_and_a_lift_goes_up():
    plan = [("still", 4), ("lift_up", 12), ("still", 4)]
    track = navigation.dead_reckon(datasets.simulate(plan, 50, placement="hand"))
    rise_m = np.diff(simulator.Motion(plan, placement="hand").position(np.array([0, 20]))[:, 2])[0]
    assert track.distance_m == 0 and track.height_m[-1] == pytest.approx(rise_m, abs=0.3)


@pytest.mark.parametrize("track_starts_s", [0, 100])
@pytest.mark.parametrize("first", [0, 1, 2])
def test_a_track_is_laid_on_the_first_waypoint_whenever_that_was_passed(track_starts_s, first):
    time_s = track_starts_s + np.array([0, 10, 20, 30])
    corners_m = np.array([[0, 0], [10, 0], [10, 10], [0, 10]])
    track = navigation.Track(time_s, corners_m + track_starts_s)
    waypoints = np.column_stack([time_s, corners_m + np.array([50, 70])])[first:]
    waypoints[-1, 1:] += [3, 4]
    assert navigation.waypoint_errors_m(track, waypoints).tolist() == [0, 0, 5][first:]


def test_a_waypoint_marked_just_before_the_track_counts_as_its_start():
    track = navigation.Track(np.array([0, 10]), np.array([[0, 0], [10, 0]]))
    assert navigation.waypoint_errors_m(track, np.array([[-0.1, 5, 5], [10, 15, 5]])).tolist() == [0]


def test_bad_input_names_its_cure():
    cases = {
        "Record the gyroscope": lambda: navigation.dead_reckon(replace(WALK, gyr=None)),
        "acceleration with g": lambda: navigation.dead_reckon(
            replace(WALK, acc=signals.centre(WALK.acc, 50))
        ),
        "20 m or more": lambda: navigation.calibrate(WALK[:200], 20),
        "in metres": lambda: navigation.calibrate(WALK, 0.1),
        "step_m": lambda: navigation.StepModel(70),
    }
    for cure, call in cases.items():
        with pytest.raises(InputError, match=cure):
            call()


def heading_error_deg(heading, orientation):
    """Wherever the reference is known and the sensor's x axis is near level."""
    known = np.isfinite(orientation).all(axis=1)
    east, north, up = quaternions.rotate(orientation[known], [1, 0, 0]).T
    errors = np.angle(np.exp(1j * (heading[known] - np.arctan2(-north, east))))[abs(up) < 0.7]
    return np.degrees(np.sqrt(np.mean(errors**2)))


def test_the_heading_agrees_with_optical_truth_and_with_ahrs(field_data):
    for trial in datasets.load_broad():
        ours = navigation.heading(trial)[0]
        assert heading_error_deg(ours, trial.true_orientation) < 2
    part = trial[:15_000]
    north_west_up = Madgwick(gyr=part.gyr, acc=part.acc, mag=part.mag, frequency=part.rate_hz).Q
    theirs = quaternions.multiply(quaternions.from_axis_angle([0, 0, 1], np.pi / 2), north_west_up)
    assert heading_error_deg(ours[3000:15_000], theirs[3000:]) < 2.5


def test_the_mall_walks_meet_the_figures_in_the_docs(field_data):
    tracks = [(navigation.dead_reckon(walk), walk.waypoints) for walk in datasets.load_mall_walks()]
    errors_m = [navigation.waypoint_errors_m(*pair).mean() for pair in tracks]
    page = (ROOT / "docs" / "routes.md").read_text(encoding="utf-8")
    assert np.median(errors_m) <= 4.5 and not any(track.warnings for track, _ in tracks)
    assert all(f"| {np.median(part):.1f} m |" in page for part in (errors_m, errors_m[::2], errors_m[1::2]))


def test_analyze_adds_the_route_only_when_asked(tmp_path, capsys):
    columns = (
        {"time": WALK.time_s, "pressure": WALK.pressure}
        | xyz("acc_{a}", WALK.acc)
        | xyz("gyr_{a} (rad/s)", WALK.gyr)
    )
    pd.DataFrame(columns).to_csv(export := tmp_path / "block.csv", index=False)
    page = tmp_path / "block.html"
    assert main(["analyze", str(export), "--json"]) == 0 and "distance_m" not in capsys.readouterr().out
    assert (
        main(
            [
                "analyze",
                str(export),
                "--json",
                "--route",
                "--step-length",
                str(MODEL.step_m),
                "--report",
                str(page),
            ]
        )
        == 0
    )
    result = json.loads(capsys.readouterr().out)
    assert result["distance_m"] == pytest.approx(LENGTH_M, abs=1) and result["from_start_m"] < 5
    assert not result["knows_north"] and "no magnetometer" in result["warnings"][-1]
    assert "The route from above, and the height" in page.read_text(encoding="utf-8")
    assert main(["analyze", str(datasets.sample_export()), "--route"]) == 0
    printed = capsys.readouterr().out
    assert " m walked" in printed and "Warning: The phone does not seem to be held" in printed
    assert main(["analyze", str(datasets.sample_export("physics_toolbox_no_gravity")), "--route"]) == 1
