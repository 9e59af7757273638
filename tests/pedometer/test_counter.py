"""What the learned counter promises beyond the rules."""

import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from walkedu import DataError, InputError, Recording, pedometer
from walkedu.datasets import Bout, Walker, read_phone, sample_export, simulate
from walkedu.pedometer import count_steps
from walkedu.pedometer.network import MODELS
from walkedu.signals import quaternions


def without_gravity(r):
    return replace(r, acc=r.acc - quaternions.rotate(r.true_orientation * [1, -1, -1, -1], [0, 0, 9.81]))


def harmonics(cadence_hz, rate_hz, stride, step, gravity=9.81):
    """20 s of a made-up gait between two rests, from each axis's height at the stride and at the step."""
    time_s = np.arange(0, 24, 1 / rate_hz)[:, None]
    stride_waves = stride * np.sin(np.pi * cadence_hz * time_s + [0, 1, 2])
    step_waves = step * np.sin(2 * np.pi * cadence_hz * time_s)
    waves = np.where(abs(time_s - 12) < 10, stride_waves + step_waves, 0)
    noise = np.random.default_rng(0).normal(0, 0.03, waves.shape)
    return Recording(waves + noise + [0, 0, gravity], rate_hz)


@pytest.mark.parametrize("rate_hz", [10, 12.5, 25, 49.87, 104, 500])
@pytest.mark.parametrize("cadence_hz", [1.5, 2.0])
def test_an_uneven_arm_counts_steps_and_not_strides(rate_hz, cadence_hz):
    wrist = harmonics(cadence_hz, rate_hz, stride=np.array([4.5, 0, 2.2]), step=np.array([0, 0, 1.1]))
    assert count_steps(wrist).steps == pytest.approx(20 * cadence_hz, abs=3)


@pytest.mark.parametrize("cadence_hz", [2.5, 2.9, 3.2])
def test_a_run_without_gravity(cadence_hz):
    run = harmonics(cadence_hz, 50, stride=np.array([5, 1, 0]), step=np.array([1, 2, 9]), gravity=0)
    assert count_steps(run).steps == pytest.approx(20 * cadence_hz, abs=3)


@pytest.mark.parametrize("bout", [Bout("walk", 40), Bout("walk", 40, 0.75, 0.65), Bout("run", 40)], ids=str)
def test_simulated_wrists_at_a_cheap_watchs_rate(bout):
    walks = [simulate([bout], 12.5, walker=Walker.random(k), placement="wrist") for k in range(20, 26)]
    assert np.mean([abs(count_steps(r).steps / len(r.true_steps) - 1) for r in walks]) < 0.05


@pytest.mark.parametrize("change", [lambda r: r, without_gravity])
def test_turning_the_phone_moves_no_step(change):
    walk = change(simulate([("still", 3), ("walk", 20), ("run", 10)], 50, placement="pocket"))
    turned = replace(walk, acc=quaternions.rotate([4, -1, 2, 3], walk.acc))
    assert count_steps(walk).steps > 50
    assert count_steps(turned).steps_s == pytest.approx(count_steps(walk).steps_s, abs=1e-3)


@pytest.mark.parametrize("rate_hz", [12.5, 50, 99.3])
def test_steps_come_just_after_the_heel_lands_even_late_in_a_recording(rate_hz):
    r = simulate([("still", 400), ("walk", 20), ("still", 3)], rate_hz)
    delays_s = count_steps(r).steps_s[:, None] - r.true_steps / rate_hz
    assert -0.05 < np.median(delays_s[abs(delays_s) < 0.28]) < 0.15


def test_ten_times_the_recording_has_ten_times_the_steps(hapt):
    r = next(r for r in hapt if r.walker == 2)
    repeated = Recording(np.tile(r.acc, (10, 1)), r.rate_hz)
    assert count_steps(repeated).steps == pytest.approx(10 * count_steps(r).steps, rel=0.01)


@pytest.mark.parametrize("reading", [[0, 0, 0], [0, 0, 9.81]])
@pytest.mark.parametrize("samples", [1, 20, 21, 601])
def test_a_dead_sensor_has_no_steps(reading, samples):
    assert count_steps(Recording(np.tile(reading, (samples, 1)), 10)).steps == 0


def test_a_few_steps_are_no_walk_but_a_short_stop_does_not_end_one():
    assert count_steps(simulate([("still", 4), ("walk", 2), ("still", 4)], 50)).steps == 0
    r = simulate([("walk", 10), ("still", 3), ("walk", 3), ("still", 3), ("walk", 10)], 50)
    assert len(count_steps(r).bouts) == 3 and count_steps(r).steps == pytest.approx(len(r.true_steps), abs=3)


def test_the_threshold_trades_false_steps_for_kept_ones():
    reading = pedometer.predict(read_phone(sample_export()))
    assert reading.count(0.1).steps > reading.count().steps > reading.count(1).steps
    with pytest.raises(InputError, match="threshold"):
        reading.count(90)


def test_the_models_are_small_plain_arrays(tmp_path):
    files = list(MODELS.iterdir())
    assert len(files) == len({path.read_bytes() for path in files}) == 5
    assert sum(path.stat().st_size for path in files) < 1_000_000
    np.savez(tmp_path / "pickled.npz", weights=np.array([{}], dtype=object))
    with pytest.raises(DataError, match="Cannot read"):
        pedometer.load_model(tmp_path / "pickled.npz")


def test_analyze_imports_no_learning_library():
    code = (
        "import sys; from walkedu.apps.cli import main; main(['analyze', sys.argv[1]]); print(*sys.modules)"
    )
    words = subprocess.check_output([sys.executable, "-c", code, sample_export()], text=True).split()
    assert "walkedu.pedometer.counter" in words and not {"keras", "jax", "sklearn", "numba"} & set(words)


@pytest.mark.parametrize("kind", ["running_undercounted", "wrist_counts_strides"])
def test_the_reported_cases(kind):
    if not os.environ.get("WALKEDU_PHONE_SAMPLES"):
        pytest.skip("needs the sample exports: set WALKEDU_PHONE_SAMPLES")
    folder = Path(os.environ["WALKEDU_PHONE_SAMPLES"], "cases")
    (case,) = [
        c for c in json.loads((folder / "cases.json").read_text("utf-8")) if c["path"].startswith(kind)
    ]
    assert count_steps(read_phone(folder / case["path"])).steps == pytest.approx(
        case["expected"]["steps"], abs=3
    )
