import json
import shutil
from dataclasses import replace

import numpy as np
import phone_exports
import pytest

from walkedu import InputError, pedometer
from walkedu.apps.cli import main
from walkedu.datasets import HAPT_TEST_WALKERS, HAPT_WALKING, sample_export, simulate, simulate_people
from walkedu.signals import quaternions
from walkedu.steps import peak_valley_steps

both_counters = pytest.mark.parametrize(
    "count_steps", [pedometer.count_steps, pedometer.count_steps_by_rules]
)


@both_counters
@pytest.mark.parametrize("placement", ["waist", "pocket", "hand"])
@pytest.mark.parametrize("rate_hz", [20, 200])
@pytest.mark.parametrize("with_gravity", [True, False])
def test_simulated_walks_are_counted_however_the_phone_is_carried(
    count_steps, placement, rate_hz, with_gravity
):
    for r in simulate_people(
        2, [("still", 10), ("walk", 40), ("still", 15), ("downstairs", 20)], rate_hz, placement=placement
    ):
        acc = quaternions.rotate([1, 2, 3, 4], r.acc if with_gravity else r.acc - phone_exports.gravity(r))
        count = count_steps(replace(r, acc=acc, gyr=None))
        assert count.steps == pytest.approx(len(r.true_steps), rel=0.07)
        assert np.allclose(count.spans_s, [[10, 50], [65, 85]], atol=2)


@both_counters
def test_real_walks_are_kept_and_real_transitions_are_not(count_steps, hapt):
    kept = plain = false = 0
    for r in (r for r in hapt if r.walker in HAPT_TEST_WALKERS):
        labels = r.labels[np.round(count_steps(r).steps_s * 50).astype(int)]
        kept += np.isin(labels, HAPT_WALKING).sum()
        false += (np.char.find(labels, "_to_") >= 0).sum()
        plain += np.isin(r.labels[peak_valley_steps(r.acc, 50)], HAPT_WALKING).sum()
    most = 20 if count_steps is pedometer.count_steps_by_rules else 25  # plain peak-valley counts 204
    assert kept > 0.95 * plain and false < most


@both_counters
def test_blocks_join_without_a_seam(count_steps, simulated_walk, monkeypatch):
    whole = count_steps(simulated_walk).steps_s
    monkeypatch.setattr(pedometer.rules, "_BLOCK_S", 7)
    monkeypatch.setattr(pedometer.counter, "_BLOCK", 70)
    assert np.allclose(count_steps(simulated_walk).steps_s, whole, atol=1e-4)


@both_counters
@pytest.mark.parametrize("seconds", [1, 2, 3, 30])
def test_rest_has_no_steps_and_no_cadence(count_steps, seconds):
    count = count_steps(simulate([("still", seconds)], 50))
    assert (count.steps, count.walking_s, count.cadence_spm) == (0, 0, None)


@both_counters
def test_acceleration_in_g_is_not_taken_for_a_faint_walk(count_steps, simulated_walk):
    with pytest.raises(InputError, match="in g"):
        count_steps(replace(simulated_walk, acc=simulated_walk.acc / 9.81))


def test_analyze_prints_one_object_and_writes_a_self_contained_page(tmp_path, capsys):
    export = shutil.copy(sample_export("sensor_logger_hand"), tmp_path / "R&D's walk.zip")
    page = tmp_path / "report.html"
    for _ in range(2):  # the second run replaces the first one's report
        assert main(["analyze", str(export), "--json", "--report", str(page)]) == 0
        result = json.loads(capsys.readouterr().out)
    assert {
        "app",
        "duration_s",
        "rate_hz",
        "sensors",
        "has_gravity",
        "steps",
        "walking_s",
        "cadence_spm",
        "bouts",
        "warnings",
    } <= set(result)
    assert result["app"] == "Sensor Logger" and result["steps"] == result["bouts"][0]["steps"] > 30
    text = page.read_text(encoding="utf-8")
    assert "R&amp;D&#x27;s" in text and "data:image/png" in text and "http" not in text.split("base64")[0]


def test_analyze_explains_itself_and_spares_other_files(tmp_path, capsys):
    (tmp_path / "essay.html").write_text("mine")
    assert main(["analyze", str(sample_export()), "--report", str(tmp_path / "essay.html")]) == 1
    assert main(["analyze", str(tmp_path / "absent.zip")]) == 1
    assert main(["analyze", str(sample_export("physics_toolbox_no_gravity"))]) == 0
    printed = capsys.readouterr()
    assert "left alone" in printed.err
    assert "does not exist" in printed.err
    assert "Warning: The acceleration has no gravity" in printed.out
    assert (tmp_path / "essay.html").read_text() == "mine"
