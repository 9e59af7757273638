import json
import os
import subprocess
import sys
from functools import partial
from textwrap import dedent

import numpy as np
import pytest
from scipy.special import rel_entr, softmax

from walkedu import InputError, nets
from walkedu.nets import keras
from walkedu.nets.augmenting import tilted

RNG = np.random.default_rng(0)
BUILDERS = {
    "cnn_a": nets.cnn_a,
    "cnn_b": nets.cnn_b,
    "conv1d": partial(nets.conv1d, 32, 6, 12),
    **{kind: partial(nets.recurrent, 10, 6, 12, kind, 4) for kind in nets.RECURRENT_KINDS},
    "autoencoder": partial(nets.denoising_autoencoder, 20, 8, 0.3, 2.0),
    "stack": partial(nets.stacked_network, 20, 8, (5, 5)),
}


def test_the_papers_sizes():
    assert (nets.cnn_a().count_params(), nets.cnn_b().count_params()) == (158_176, 627_894)
    assert [layer.units for layer in nets.recurrent(150, 6, 18).layers[1:3]] == [150, 150]
    assert nets.stacked_network(608, 8).count_params() == 609 * 1000 + 1001 * 1000 + 1001 * 8


@pytest.mark.parametrize("name", BUILDERS)
def test_every_model_survives_saving_and_loading(name, tmp_path):
    model = BUILDERS[name]()
    x = RNG.normal(size=(3, *model.input_shape[1:])).astype("float32")
    model.save(tmp_path / "model.keras")
    loaded = keras.saving.load_model(tmp_path / "model.keras")
    assert np.allclose(model(x), loaded(x)) and np.allclose(model.losses, loaded.losses)


def test_attention_matches_numpy():
    batch = RNG.normal(size=(2, 7, 5)).astype("float32")
    layer = nets.MultiplicativeAttention()
    vectors, weights = layer(batch)
    score_kernel, mix_kernel = layer.get_weights()
    for states, vector, own_weights in zip(batch, vectors, weights, strict=True):
        expected = softmax([states[-1] @ score_kernel @ state for state in states])
        context = expected @ states
        assert np.allclose(own_weights, expected, atol=1e-5)
        assert np.allclose(vector, np.tanh(np.r_[context, states[-1]] @ mix_kernel), atol=1e-5)


def test_the_sparsity_penalty_matches_scipy():
    activations = RNG.random((9, 4)).astype("float32")
    layer = nets.SparsityPenalty(0.05, 3)
    assert np.array_equal(layer(activations), activations)
    mean = activations.mean(axis=0)
    divergences = rel_entr(0.05, mean) + rel_entr(0.95, 1 - mean)
    assert float(layer.losses[0]) == pytest.approx(3 * divergences.sum(), rel=1e-5)


def test_masking_zeroes_without_rescaling_and_only_in_training():
    ones = np.ones((100, 100), "float32")
    layer = nets.MaskingNoise(0.3, seed=0)
    masked = np.array(layer(ones, training=True))
    assert np.allclose(np.unique(masked), [0, 1]) and masked.mean() == pytest.approx(0.7, abs=0.02)
    assert np.array_equal(layer(ones), ones)


def test_a_tilt_is_one_rotation_for_all_of_a_windows_sensors():
    windows = RNG.normal(size=(4, 10, 6))
    turned = tilted(windows, 20, RNG).reshape(4, 20, 3)
    vectors = windows.reshape(4, 20, 3)
    # A rotation keeps the dot product of every two vectors.
    assert np.allclose(turned @ turned.swapaxes(1, 2), vectors @ vectors.swapaxes(1, 2))
    assert not np.allclose(turned, vectors)


@pytest.fixture(scope="module")
def rising_or_falling():
    y = np.array(["rising", "falling"] * 100)
    ramps = np.where(y == "rising", 1, -1)[:, None, None] * np.linspace(-1, 1, 12)[:, None]
    return 100 + ramps + np.random.default_rng(0).normal(0, 0.5, (200, 12, 3)), y


@pytest.fixture(scope="module")
def fitted(rising_or_falling):
    X, y = rising_or_falling
    build = partial(nets.recurrent, kind="GRU + attention", units=6)
    return nets.NetClassifier(build, 8, 16, 0.02).fit(X[:150], y[:150], validation=(X[150:], y[150:]))


def test_a_classifier_learns_and_its_saved_model_includes_the_scaling(fitted, rising_or_falling, tmp_path):
    X, y = rising_or_falling
    assert fitted.score(X[150:], y[150:]) > 0.95 and fitted.history_.shape == (8, 2)
    assert np.allclose(fitted.attention(X).sum(axis=1), 1) and fitted.hidden(X).shape == (200, 64)
    fitted.model_.save(tmp_path / "trained.keras")
    loaded = keras.saving.load_model(tmp_path / "trained.keras")
    assert np.allclose(loaded(X), fitted.predict_proba(X), atol=1e-4)


def test_the_seed_decides_the_result(rising_or_falling):
    X, y = rising_or_falling

    def probabilities(seed):
        return nets.NetClassifier(nets.cnn_a, 1, seed=seed).fit(X, y).predict_proba(X)

    first = probabilities(1)
    assert np.array_equal(first, probabilities(1))
    assert not np.allclose(first, probabilities(2))


def test_pretrained_encoders_are_copied_and_left_unchanged(rising_or_falling):
    windows, y = rising_or_falling
    X = windows.reshape(200, -1) - 100
    autoencoders = nets.pretrain(X, (16, 8), epochs=40, learning_rate=0.02)
    before = autoencoders[0].get_layer("encoder").get_weights()[0]
    assert np.mean((np.array(autoencoders[0](X)) - X) ** 2) < 0.7 * X.var()
    model = nets.SDAEClassifier((16, 8), epochs=30, learning_rate=0.02).fit(X[:40], y[:40], autoencoders)
    assert model.score(X[40:], y[40:]) > 0.95
    assert np.array_equal(autoencoders[0].get_layer("encoder").get_weights()[0], before)
    assert np.corrcoef(before.ravel(), model.model_.get_weights()[0].ravel())[0, 1] > 0.5
    with pytest.raises(InputError, match="same units"):
        nets.SDAEClassifier((4,)).fit(X, y, autoencoders)


def test_bad_input_is_explained(fitted, rising_or_falling):
    X, y = rising_or_falling
    for call, message in [
        (lambda: fitted.predict(X[:, :10]), r"\(10, 3\), but the network takes \(12, 3\)"),
        (lambda: fitted.predict(X[:, :, :2]), "sensors"),
        (lambda: fitted.predict(X * np.nan), "NaN"),
        (lambda: nets.NetClassifier(nets.cnn_a).fit(X, y, (X[:1], ["flying"])), "'flying', which is unknown"),
        (lambda: nets.NetClassifier(nets.cnn_a, tilt_deg=5).fit(X[:, :, 0], y), "triples"),
        (lambda: nets.NetClassifier(nets.conv1d).fit(X, y), "at least 16"),
        (lambda: nets.recurrent(10, 3, 2, "RNN"), "Choose from"),
    ]:
        with pytest.raises(InputError, match=message):
            call()


@pytest.mark.parametrize(
    ("variable", "in_file", "expected"),
    [(None, "absent_backend", "jax"), (None, "numpy", "numpy"), ("numpy", "jax", "numpy")],
)
def test_jax_is_the_default_and_a_users_choice_stands(variable, in_file, expected, tmp_path):
    (tmp_path / "keras.json").write_text(json.dumps({"backend": in_file}))
    environment = {name: value for name, value in os.environ.items() if name != "KERAS_BACKEND"}
    environment["KERAS_HOME"] = str(tmp_path)
    if variable:
        environment["KERAS_BACKEND"] = variable
    code = f"from walkedu.nets import keras; assert keras.backend.backend() == {expected!r}"
    assert subprocess.run([sys.executable, "-c", code], env=environment).returncode == 0


def test_a_second_seed_reuses_the_compiled_network_and_nothing_is_left_behind(tmp_path):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("JAX_")}
    code = """
        import jax, numpy
        from walkedu import nets
        events = []
        jax.monitoring.register_event_listener(events.append)
        for seed in range(2):
            assert not any(event.endswith("cache_hits") for event in events)
            nets.keras.utils.set_random_seed(seed)
            nets.train(nets.stacked_network(3, 2, (4,)), numpy.eye(3), numpy.zeros(3), epochs=1)
        assert any(event.endswith("cache_hits") for event in events)"""
    subprocess.run(
        [sys.executable, "-c", dedent(code)], env=environment | {"TMPDIR": str(tmp_path)}, check=True
    )
    assert not list(tmp_path.iterdir())
