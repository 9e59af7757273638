import numpy as np
import pytest

from walkedu import datasets, signals
from walkedu.datasets import downloads
from walkedu.steps import peak_valley_steps, score_events

pytestmark = pytest.mark.usefixtures("field_data")


def typical_magnitude(recordings):
    return np.median(np.concatenate([signals.magnitude(r.acc) for r in recordings]))


def test_oxford_steps():
    walks = datasets.load_oxford_steps()
    assert (len(walks), sum(len(r.true_steps) for r in walks)) == (12, 4107)
    assert all(r.acc[0].any() and r.true_steps.max() < len(r) for r in walks)
    assert typical_magnitude(walks) == pytest.approx(9.8, abs=0.5)


def test_broad_follows_the_course_convention():
    for trial in datasets.load_broad():
        resting = (trial.labels == "rest") & np.isfinite(trial.true_orientation).all(axis=1)
        felt = signals.to_earth_frame(trial.acc[resting], trial.true_orientation[resting]).mean(axis=0)
        assert felt == pytest.approx([0, 0, 9.81], abs=0.15)


def test_ipol_events_line_up_with_the_signal_despite_lost_packets():
    trials = datasets.load_ipol_gait()
    assert [r.walker for r in trials] == list(range(1, 11))
    for r in trials:
        assert score_events(peak_valley_steps(r.acc, 100), r.true_steps, 100).recall > 0.75
        assert [label for label, _, _ in r.spans()] == ["walk", "turn", "walk"]


def test_wisdm_watch():
    recordings = datasets.load_wisdm_watch()
    assert len({(r.walker, r.labels[0]) for r in recordings}) == len(recordings) == 12 * 18
    assert set(datasets.WISDM_IN_PLACE) < {r.labels[0] for r in recordings}
    assert all(170 < r.duration_s < 190 and r.sensors == ("acc", "gyr") for r in recordings)
    assert typical_magnitude(recordings) == pytest.approx(9.8, abs=0.3)


def test_siegen_pressure_falls_on_the_way_up():
    (r,) = datasets.load_siegen_lift()
    assert typical_magnitude([r]) == pytest.approx(9.8, abs=0.4)
    for label, sign in {"lift_up": -1, "upstairs": -1, "lift_down": 1, "downstairs": 1}.items():
        change_hpa = sum(bout.pressure[-1] - bout.pressure[0] for bout in r.bouts(label))
        assert sign * change_hpa > 0.5  # about 4 m


def test_some_people_are_the_same_recordings_as_in_the_whole_set():
    some = datasets.load_oxford_steps(2)
    everyone = datasets.load_oxford_steps()
    assert [r.name for r in some] == [r.name for r in everyone if r.walker == 2]
    assert {r.walker for r in datasets.load_wisdm_watch([1603, 1611])} == {1603, 1611}


def test_cambridge_totals_suit_the_marked_stretches():
    walks = datasets.load_cambridge_steps()
    assert (len(walks), len({r.walker for r in walks}), len({r.position for r in walks})) == (77, 16, 7)
    cadences_hz = [r.true_count / np.sum(r.labels == "walk") * 100 for r in walks if r.spans()]
    assert len(cadences_hz) == 76 and min(cadences_hz) > 1.2 and max(cadences_hz) < 2.3
    assert walks[0][:].true_count == walks[0].true_count and walks[0][:100].true_count is None


def test_weallwalk_strikes_line_up_with_the_signal():
    walks = datasets.load_weallwalk()
    assert (len(walks), sum(len(r.true_steps) for r in walks)) == (60, 2 * 4055)
    assert {r.name.split("_")[-1] for r in walks} == {"cane", "dog", "sighted"}
    pairs = [(peak_valley_steps(r.acc, 25), r.true_steps) for r in walks]

    def recall(shift):
        return np.mean([score_events(found, true + shift, 25).recall for found, true in pairs])

    assert recall(shift=2) > 0.8
    assert recall(shift=9) < 0.3


@pytest.mark.parametrize(("name", "columns"), [("weallwalk", [30, 31, 32]), ("motionsense", [4, 5, 6])])
def test_apples_sign_is_taken_off_the_acceleration(name, columns):
    path = downloads.cached_files(name, ".csv", 1)[0]
    in_g = np.loadtxt(path, delimiter=",", skiprows=1, usecols=columns).mean(axis=0)
    assert getattr(datasets, f"load_{name}")(1)[0].acc.mean(axis=0) == pytest.approx(-9.81 * in_g, abs=1)


def test_motionsense_with_and_without_gravity():
    trials = datasets.load_motionsense()
    bare = datasets.load_motionsense(1, gravity=False)
    assert (len(trials), len({r.walker for r in trials})) == (120, 15)
    assert all(r.has_gravity for r in trials) and not any(r.has_gravity for r in bare)
    for r, without in zip(trials, bare, strict=False):
        assert signals.magnitude(r.acc - without.acc) == pytest.approx(signals.GRAVITY, abs=1e-3)


def test_wisdm_watch_extra():
    recordings = datasets.load_wisdm_watch_extra()
    assert (len(recordings), {r.walker for r in recordings}) == (160, set(range(1612, 1621)))
    assert all(r.sensors == ("acc",) and r.rate_hz == 20 for r in recordings)
    assert typical_magnitude(recordings) == pytest.approx(9.8, abs=0.3)


@pytest.mark.parametrize("position", ["ankle", "thigh", "trunk"])
def test_daphnet(position):
    runs = datasets.load_daphnet(position=position)
    assert {r.walker for r in runs if r.spans("freeze")} == {1, 2, 3, 7} and len(runs) == 7
    assert typical_magnitude(runs) == pytest.approx(9.8, abs=0.6)


def test_mall_waypoints_lie_on_the_plan_and_within_their_walks():
    walks = datasets.load_mall_walks()
    plan, (_, width_m, _, height_m) = datasets.load_mall_plan()
    assert len(walks) == 12 and plan.shape[1] / plan.shape[0] == pytest.approx(width_m / height_m, rel=0.01)
    for r in walks:
        assert r.sensors == ("acc", "gyr", "mag") and r.acc[:, 2].mean() > 8
        assert (r.waypoints > [-1, 0, 0]).all()
        assert (r.waypoints < [r.duration_s + 1, width_m, height_m]).all()
        assert 42 < np.linalg.norm(np.diff(r.waypoints[:, 1:], axis=0), axis=1).sum() < 70
    later = walks[0].waypoints[walks[0].waypoints[:, 0] >= 10]
    assert walks[0].between(10, 1000).waypoints == pytest.approx(later - [10, 0, 0])


def test_dsads_gives_each_sensor_and_marks_the_seams_of_the_stairs():
    torso = {r.name: r for r in datasets.load_dsads(2)}
    leg = {r.name: r for r in datasets.load_dsads(2, position="left leg")}
    assert len(torso) == 6 and {r.duration_s for r in torso.values()} == {300}
    assert typical_magnitude(torso.values()) == pytest.approx(9.8, abs=0.3)
    assert leg["2_walk"].gyr.std() > 2 * torso["2_walk"].gyr.std()
    assert len(torso["2_upslope"].bouts("upslope")) == 1

    stairs = leg["2_upstairs"]
    jumps = signals.magnitude(np.diff(stairs.gyr, axis=0))
    at_seam = stairs.labels[1:] == ""
    assert at_seam.sum() == 119 and jumps[at_seam].mean() > 2 * jumps[~at_seam].mean()
