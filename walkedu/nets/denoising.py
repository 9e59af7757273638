"""Stacked denoising autoencoders (Gu et al. 2018, section III-E). The defaults are the paper's sizes."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from walkedu.errors import InputError
from walkedu.nets.backend import keras
from walkedu.nets.training import KerasClassifier, run, train
from walkedu.validation import Array, as_classes, as_signal, whole, within

ops = keras.ops


@keras.saving.register_keras_serializable(package="walkedu")
class MaskingNoise(keras.layers.Dropout):
    """While training, sets each value to zero with probability ``rate``. Unlike dropout it rescales nothing."""

    def call(self, inputs: Any, training: bool = False) -> Any:
        return super().call(inputs, training=training) * (1 - self.rate if training else 1)


@keras.saving.register_keras_serializable(package="walkedu")
class SparsityPenalty(keras.layers.Layer):
    """Passes activations on, and adds ``weight`` times the sum of KL(target || a unit's batch mean) to the loss."""

    def __init__(self, target: float = 0.05, weight: float = 1.0, **options: Any) -> None:
        super().__init__(**options)
        self.target, self.weight = within(target, "target", 1e-6, 1 - 1e-6), within(weight, "weight", 0)

    def call(self, activations: Any) -> Any:
        rho, mean = self.target, ops.clip(ops.mean(activations, axis=0), 1e-6, 1 - 1e-6)
        self.add_loss(
            self.weight * ops.sum(rho * ops.log(rho / mean) + (1 - rho) * ops.log((1 - rho) / (1 - mean)))
        )
        return activations

    def get_config(self) -> dict[str, Any]:
        return {**super().get_config(), "target": self.target, "weight": self.weight}


@keras.saving.register_keras_serializable(package="walkedu")
def half_squared_error(truth: Any, rebuilt: Any) -> Any:
    """The paper's equation 8: a sum over the values, which sets the sparsity penalty's relative size."""
    return 0.5 * ops.sum((truth - rebuilt) ** 2, axis=-1)


def denoising_autoencoder(
    values: int, units: int = 1000, noise: float = 0.5, sparsity_weight: float = 1.0, decoder: str = "linear"
) -> keras.Model:
    """One autoencoder, whose first half is the layer named "encoder".

    The paper's decoder is a sigmoid, which cannot rebuild whitened input outside 0 to 1. So ours is
    linear, except above the first layer, where the input is itself a sigmoid's output.
    """
    return keras.Sequential(
        [
            keras.Input((values,)),
            MaskingNoise(within(noise, "noise", 0, 0.99)),
            keras.layers.Dense(whole(units, "units"), activation="sigmoid", name="encoder"),
            SparsityPenalty(weight=sparsity_weight),
            keras.layers.Dense(values, activation=decoder, name="decoder"),
        ],
        name="autoencoder",
    )


def pretrain(
    X: ArrayLike,
    units: Sequence[int] = (1000, 1000),
    *,
    epochs: int = 200,
    noise: float = 0.5,
    sparsity_weight: float = 1.0,
    learning_rate: float = 1e-3,
    seed: int = 0,
) -> list[keras.Model]:
    """Greedy layer-wise training, without labels: each autoencoder learns from the clean code of the one before."""
    keras.utils.set_random_seed(seed)
    code, autoencoders = as_signal(X, "X"), []
    for depth, width in enumerate(units):
        model = denoising_autoencoder(
            code.shape[1], width, noise, sparsity_weight, "sigmoid" if depth else "linear"
        )
        train(
            model, code, code, epochs=epochs, loss=half_squared_error, learning_rate=learning_rate, seed=seed
        )
        code = run(keras.Sequential([keras.Input(code.shape[1:]), model.get_layer("encoder")]), code)
        autoencoders.append(model)
    return autoencoders


def stacked_network(values: int, classes: int, units: Sequence[int] = (1000, 1000)) -> keras.Model:
    """Sigmoid layers under a softmax, with random weights."""
    hidden = [keras.layers.Dense(whole(width, "units"), activation="sigmoid") for width in units]
    return keras.Sequential(
        [keras.Input((values,)), *hidden, keras.layers.Dense(classes, activation="softmax")], name="stack"
    )


class SDAEClassifier(KerasClassifier):
    """Algorithm 1 of the paper on a table (row, value): pretrain, train the softmax alone, fine-tune all.

    ``pretrain_epochs=0`` gives the same network from random weights.
    """

    def __init__(
        self,
        units: Sequence[int] = (1000, 1000),
        pretrain_epochs: int = 200,
        top_epochs: int = 10,
        epochs: int = 100,
        noise: float = 0.5,
        learning_rate: float = 1e-3,
        seed: int = 0,
    ) -> None:
        self.units = units
        self.pretrain_epochs = pretrain_epochs
        self.top_epochs = top_epochs
        self.epochs = epochs
        self.noise = noise
        self.learning_rate = learning_rate
        self.seed = seed

    def fit(self, X: ArrayLike, y: ArrayLike, autoencoders: Sequence[keras.Model] | None = None) -> Self:
        """``autoencoders`` from ``pretrain`` are copied in place of pretraining on ``X``; they may have seen more rows."""
        table = self._as_input(X)
        self.classes_ = np.unique(as_classes(y, table))
        options: dict[str, Any] = {"learning_rate": self.learning_rate, "seed": self.seed}
        if autoencoders is None and whole(self.pretrain_epochs, "pretrain_epochs", 0):
            autoencoders = pretrain(
                table, self.units, epochs=self.pretrain_epochs, noise=self.noise, **options
            )
        keras.utils.set_random_seed(self.seed)
        self.model_ = stacked_network(table.shape[1], len(self.classes_), self.units)
        if autoencoders:
            self._copy_encoders(autoencoders)
        if autoencoders and whole(self.top_epochs, "top_epochs", 0):
            self._train_top(table, self._codes(y), options)
        self.history_ = train(self.model_, table, self._codes(y), epochs=self.epochs, **options)
        return self

    def _copy_encoders(self, autoencoders: Sequence[keras.Model]) -> None:
        encoders, hidden = [model.get_layer("encoder") for model in autoencoders], self.model_.layers[:-1]
        given, needed = ([tuple(layer.kernel.shape) for layer in part] for part in (encoders, hidden))
        if given != needed:
            raise InputError(
                f"The autoencoders have the shapes {given}, and {needed} are needed. Pretrain with the same units and input."
            )
        for layer, encoder in zip(hidden, encoders, strict=True):
            layer.set_weights(encoder.get_weights())

    def _train_top(self, table: Array, codes: Any, options: dict[str, Any]) -> None:
        for layer in self.model_.layers[:-1]:
            layer.trainable = False
        train(self.model_, table, codes, epochs=self.top_epochs, **options)
        for layer in self.model_.layers:
            layer.trainable = True
