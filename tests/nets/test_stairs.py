"""The shipped classifier, and the two helps with which the course trains its networks."""

import numpy as np
import pytest

from walkedu import InputError, datasets, evaluation, nets, signals


def recall(recordings):
    windows = signals.sensor_windows(recordings, 4.0, rate_hz=25).only(datasets.HAPT_WALKING)
    predicted = nets.stairs_classifier().predict(signals.swing_frame(windows.data))
    return evaluation.mean_recall(windows.labels, predicted)


def test_it_labels_unseen_waists_with_their_phones_turned():
    askew = signals.quaternions.from_axis_angle([1, 2, 3], 2.0)
    recordings = datasets.load_hapt(datasets.HAPT_TEST_WALKERS)
    assert recall([signals.turned(recording, askew) for recording in recordings]) > 0.95


def test_it_labels_the_pocket_that_it_was_not_trained_on(field_data):
    assert recall(datasets.load_motionsense([10])) > 0.85


def test_other_windows_are_refused_with_the_right_shape():
    with pytest.raises(InputError, match=r"takes \(100, 6\)"):
        nets.stairs_classifier().predict(np.zeros((1, 150, 6)))


def test_other_walkers_mirror_about_half_and_keep_gravity():
    windows = np.tile([1.0, 2, 9.81, 3, 4, 5], (400, 10, 1)) + np.tile([[1], [-1]], (5, 1))
    varied = nets.other_walkers(windows, np.random.default_rng(0))
    means, counts = np.unique(varied.mean(axis=1).round(6), axis=0, return_counts=True)
    assert means.tolist() == [[1, -2, 9.81, -3, 4, -5], [1, 2, 9.81, 3, 4, 5]] and counts.min() > 160
    assert np.log(varied.std(axis=1)).std() == pytest.approx(0.2, abs=0.02)


def test_training_sees_the_augmented_windows_and_predicting_does_not():
    y = np.arange(128) % 2
    X = np.random.default_rng(0).normal(size=(128, 8, 1)) + 4 * y[:, None, None] - 2
    model = nets.NetClassifier(nets.cnn_a, 15, augment=lambda windows, rng: -windows).fit(X, y)
    assert model.score(X, y) < 0.1


def test_the_detail_layer_lifts_a_faint_sway_and_survives_saving(tmp_path):
    sway = np.sin(np.linspace(0, 4 * np.pi, 16, endpoint=False))[None, :, None]
    faint = np.array(nets.Detail()(5 + 0.01 * sway))
    strong = np.array(nets.Detail()(5 + sway))
    assert np.allclose(faint[:, :, :1], 5 + 0.01 * sway)
    assert faint[:, :, 1].std() > strong[:, :, 1].std() / 20
    model = nets.conv1d(16, 1, 2, detail=True)
    model.save(tmp_path / "net.keras")
    assert np.allclose(nets.keras.saving.load_model(tmp_path / "net.keras")(sway), model(sway))
