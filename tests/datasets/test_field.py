import numpy as np
import pytest

from walkedu import datasets, signals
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
        assert (
            sign * sum(bout.pressure[-1] - bout.pressure[0] for bout in r.bouts(label)) > 0.5
        )  # hPa, about 4 m
