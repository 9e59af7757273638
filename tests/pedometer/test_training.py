"""The training tools, on simulated people with exact truth."""

from dataclasses import replace

import numpy as np
import pytest
import retrain
from pedometer_training import fitting, labels, scenes, simulated

from walkedu import Recording, league, pedometer
from walkedu.datasets import Walker, simulate


@pytest.mark.parametrize(("placement", "position"), [("wrist", "wrist"), ("pocket", "front pocket")])
@pytest.mark.parametrize("activity", ["walk", "run", "downstairs"])
def test_model_labelled_steps_agree_with_true_ones(placement, position, activity):
    r = simulate([(activity, 40)], 50, walker=Walker.random(1), placement=placement)
    without_truth = replace(r, true_steps=None, position=position)
    true = np.diff(labels.label(r).turns)
    found = np.diff(labels.label(without_truth).turns)
    both = np.isfinite(true + found)
    assert both.mean() > 0.8 and found[both].sum() == pytest.approx(true[both].sum(), rel=0.02)


def test_a_fold_is_left_out_of_its_models_examples():
    examples = [(-1, "hapt", "a"), (0, "wrist", "b"), (1, "wrist", "c")]
    assert fitting.pool_without(examples, 0) == {"hapt": ["a"], "wrist": ["c"]}
    assert fitting.pool_without(examples, None)["wrist"] == ["b", "c"]


def test_a_short_training_learns_to_count_and_overwrites_nothing(tmp_path, simulated_walk, monkeypatch):
    rng = np.random.default_rng(0)
    pool = {
        "sketch": [simulated.sketch(rng) for _ in range(30)],
        "busy": [simulated.ride(rng) for _ in range(9)],
    }
    monkeypatch.setattr(scenes, "SHARES", {"sketch": 1, "busy": 1})
    retrain.train(pool, tmp_path / "model.npz", scenes=30, updates=200)
    reading = pedometer.predict(simulated_walk, pedometer.load_model(tmp_path / "model.npz"))
    assert reading.count(0.6).steps == pytest.approx(len(simulated_walk.true_steps), abs=4)
    with pytest.raises(FileExistsError):
        retrain.train(pool, tmp_path / "model.npz", scenes=1, updates=1)


def as_a_cheap_watch(acc, rate_hz):
    """12.5 Hz, with no filter against aliases."""
    time_s = np.arange(len(acc)) / rate_hz
    watch_s = np.arange(0, time_s[-1], 0.08)
    return Recording(np.column_stack([np.interp(watch_s, time_s, axis) for axis in acc.T]), 12.5)


def test_real_wrists_at_a_cheap_watchs_rate(field_data):
    wrists = {name: who for name, who in league.scored_people().items() if "wisdm" in name}
    errors = []
    false = []
    for r in league.load(wrists):
        if r.labels[0] in ("walking", "typing", "writing", "sitting"):
            count = pedometer.count_steps(as_a_cheap_watch(r.acc, 20), model=league.held_out_model(r))
            if r.labels[0] == "walking":
                model_labelled_steps = np.nanmean(labels.label(r).cadence_hz) * r.duration_s
                errors.append(abs(count.steps / model_labelled_steps - 1))
            else:
                false.append(60 * count.steps / r.duration_s)
    print(f"{len(errors)} walks: error {np.mean(errors):.1%}; at a desk {np.mean(false):.2f} a minute")
    assert len(errors) == 15 and np.mean(errors) < 0.05 and np.mean(false) < 0.5


def test_simulated_rides_hold_almost_no_steps():
    rng = np.random.default_rng(1)
    examples = [simulated.ride(rng) for _ in range(60)]
    rides = [as_a_cheap_watch(example.gravity + example.movement, 40) for example in examples]
    assert np.mean([60 * pedometer.count_steps(r).steps / r.duration_s for r in rides]) < 0.5
