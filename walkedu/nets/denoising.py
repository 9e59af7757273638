"""Stacked denoising autoencoders (Gu et al. 2018, section III-E). The defaults are the paper's sizes."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from walkedu.errors import InputError
from walkedu.nets.backend import keras
from walkedu.nets.training import KerasClassifier, run, train
from walkedu.validation import Array, as_classes, as_signal, whole, within

ops = keras.ops

_MARGIN = 1e-6  # keeps a share away from 0 and 1, where the penalty's logarithms are infinite


@keras.saving.register_keras_serializable(package="walkedu")
class MaskingNoise(keras.layers.Dropout):
    """A layer that hides values at random while training, by setting them to zero.

    Unlike dropout, it leaves the other values at their size. Outside training it changes nothing.

    Parameters
    ----------
    rate : the chance that a value is hidden, from 0 to 1
    noise_shape : the shape of the random mask, to share it along an axis. ``None`` masks each value alone.
    seed : decides the masks
    kwargs : those of any Keras layer, such as ``name``

    Notes
    -----
    This is the masking noise of Gu et al. (2018). It is used in Gu's notebook, inside
    ``pretrain``.
    """

    def call(self, inputs: Any, training: bool = False) -> Any:
        """``inputs`` of any shape, with some values zeroed if ``training``."""
        masked = super().call(inputs, training=training)
        if training:
            return masked * (1 - self.rate)  # dropout has divided by this
        return masked


@keras.saving.register_keras_serializable(package="walkedu")
class SparsityPenalty(keras.layers.Layer):
    """A layer that adds to the loss if units are on too often or too rarely.

    Each unit's mean over a batch is compared with ``target`` by the Kullback-Leibler (KL) divergence,
    which is 0 where the two are equal. A unit that is rarely on has to specialise. The activations
    themselves pass through unchanged.

    Parameters
    ----------
    target : the wished-for mean activation of a unit, between 0 and 1
    weight : the sum of the units' divergences is multiplied by this
    options : those of any Keras layer, such as ``name``

    Notes
    -----
    The defaults are those of Gu et al. (2018, equation 9). No lesson calls it, though Gu's notebook explains
    the penalty. It is a part of ``denoising_autoencoder``.
    """

    def __init__(self, target: float = 0.05, weight: float = 1.0, **options: Any) -> None:
        super().__init__(**options)
        self.target = within(target, "target", _MARGIN, 1 - _MARGIN)
        self.weight = within(weight, "weight", 0)

    def call(self, activations: Any) -> Any:
        """Add the penalty of ``activations`` (row, unit), each from 0 to 1, and return them as they are."""
        target = self.target
        mean = ops.clip(ops.mean(activations, axis=0), _MARGIN, 1 - _MARGIN)  # (unit,)
        on_term = target * ops.log(target / mean)
        off_term = (1 - target) * ops.log((1 - target) / (1 - mean))
        self.add_loss(self.weight * ops.sum(on_term + off_term))
        return activations

    def get_config(self) -> dict[str, Any]:
        """The settings from which Keras rebuilds this layer when it loads a saved model."""
        return {**super().get_config(), "target": self.target, "weight": self.weight}


@keras.saving.register_keras_serializable(package="walkedu")
def half_squared_error(truth: Any, rebuilt: Any) -> Any:
    """The paper's equation 8: a sum over the values, which sets the sparsity penalty's relative size."""
    return 0.5 * ops.sum((truth - rebuilt) ** 2, axis=-1)


def denoising_autoencoder(
    values: int, units: int = 1000, noise: float = 0.5, sparsity_weight: float = 1.0, decoder: str = "linear"
) -> keras.Model:
    """Build one denoising autoencoder: a network that learns to restore its input after some is hidden.

    The layer named "encoder" turns a masked row into a code, and the one named "decoder" rebuilds the
    whole row from that code. To fill the gaps it must learn the rows' patterns, and it needs no labels.

    Parameters
    ----------
    values : the length of a row
    units : the length of the code
    noise : the share of the values that are hidden while training, from 0 to 0.99
    sparsity_weight : the ``weight`` of the ``SparsityPenalty`` on the code
    decoder : the decoder's activation: "linear" for any values, or "sigmoid" for values from 0 to 1

    Returns
    -------
    An untrained model from rows (row, values) to rebuilt rows of the same shape.

    Notes
    -----
    The decoder of Gu et al. (2018) is a sigmoid, which cannot rebuild whitened input outside 0 to 1. So
    ours is linear, except above the first layer, where the input is itself a sigmoid's output.
    No lesson calls it. ``pretrain``, of Gu's notebook, builds one for each layer.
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
    """Train denoising autoencoders one after another, without labels.

    The first learns from ``X``. Each later one learns from the code that the one before gives for clean,
    unmasked input. This is called greedy layer-wise pretraining.

    Parameters
    ----------
    X : (row, value), standardised or whitened, as from ``features.gu_preparation``
    units : the length of each autoencoder's code
    epochs : how many times each of them goes through the rows
    noise : the share of the values that are hidden while training
    sparsity_weight : the ``weight`` of the ``SparsityPenalty`` on each code
    learning_rate : the size of the first updates; see ``train``
    seed : decides the first weights, the masks and the order of the rows. It also seeds the global
        generators of Python, NumPy and Keras.

    Returns
    -------
    A list of trained models, one ``denoising_autoencoder`` for each of ``units``. ``SDAEClassifier.fit``
    takes it.

    Notes
    -----
    The defaults are the sizes of Gu et al. (2018), which are slow to train. The first decoder is linear,
    where the paper's is a sigmoid. Taught in Gu's notebook.
    """
    keras.utils.set_random_seed(seed)
    code = as_signal(X, "X")
    autoencoders = []
    for depth, width in enumerate(units):
        decoder = "linear" if depth == 0 else "sigmoid"  # a later one rebuilds a code, which is from 0 to 1
        model = denoising_autoencoder(code.shape[1], width, noise, sparsity_weight, decoder)
        # The input is also the target. The model's own first layer hides a part of it.
        train(
            model, code, code, epochs=epochs, loss=half_squared_error, learning_rate=learning_rate, seed=seed
        )
        autoencoders.append(model)
        encoder = keras.Sequential([keras.Input(code.shape[1:]), model.get_layer("encoder")])
        code = run(encoder, code)
    return autoencoders


def stacked_network(values: int, classes: int, units: Sequence[int] = (1000, 1000)) -> keras.Model:
    """Build a plain network of dense sigmoid layers under a softmax.

    Its hidden layers have the shapes of the encoders from ``pretrain``, so it can take over their weights.

    Parameters
    ----------
    values : the length of a row
    classes : how many answers there are
    units : the size of each hidden layer

    Returns
    -------
    A model with random weights, from rows (row, values) to probabilities (row, classes).

    Notes
    -----
    The default sizes are those of Gu et al. (2018). Used in Gu's notebook.
    """
    stack = [keras.Input((values,))]
    for width in units:
        stack.append(keras.layers.Dense(whole(width, "units"), activation="sigmoid"))
    stack.append(keras.layers.Dense(classes, activation="softmax"))
    return keras.Sequential(stack, name="stack")


class SDAEClassifier(KerasClassifier):
    """Classify rows with a stacked denoising autoencoder (SDAE).

    ``fit`` has three stages. It pretrains the hidden layers without labels (see ``pretrain``). It then
    trains the softmax on top of them alone. Last it fine-tunes all the layers together. It does not scale
    its input, so put ``features.gu_preparation`` before it.

    Parameters
    ----------
    units : the size of each hidden layer
    pretrain_epochs : passes through the rows for each autoencoder. With 0, the same network starts from
        random weights, and only the last stage is run.
    top_epochs : passes in which only the softmax learns
    epochs : passes in which every layer learns
    noise : the share of the values that are hidden in pretraining
    learning_rate : the size of the first updates of each stage; see ``train``
    seed : decides the first weights, the masks and the order of the rows

    Attributes
    ----------
    classes_ : (class,) the labels, sorted
    model_ : the trained Keras model, from (row, value) to probabilities (row, class)
    history_ : a table of the loss in each epoch of the last stage

    Notes
    -----
    This is Algorithm 1 of Gu et al. (2018), with the departure that ``pretrain`` notes. Taught in Gu's notebook.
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
        """Train on a table ``X`` (row, value) and its labels ``y`` (row,).

        ``autoencoders`` from ``pretrain`` are copied in place of pretraining on ``X``. They may have seen
        more rows, since they need no labels.
        """
        table = self._as_input(X)
        self.classes_ = np.unique(as_classes(y, table))
        codes = self._codes(y)
        if autoencoders is None and whole(self.pretrain_epochs, "pretrain_epochs", 0) > 0:
            autoencoders = self._pretrain(table)

        keras.utils.set_random_seed(self.seed)
        self.model_ = stacked_network(table.shape[1], len(self.classes_), self.units)
        if autoencoders:
            self._copy_encoders(autoencoders)
            if whole(self.top_epochs, "top_epochs", 0) > 0:
                self._train_top(table, codes)
        self.history_ = self._train(table, codes, self.epochs)
        return self

    def _pretrain(self, table: Array) -> list[keras.Model]:
        return pretrain(
            table,
            self.units,
            epochs=self.pretrain_epochs,
            noise=self.noise,
            learning_rate=self.learning_rate,
            seed=self.seed,
        )

    def _copy_encoders(self, autoencoders: Sequence[keras.Model]) -> None:
        """Give each hidden layer the weights of its pretrained encoder."""
        encoders = [model.get_layer("encoder") for model in autoencoders]
        hidden_layers = self.model_.layers[:-1]
        given = [tuple(encoder.kernel.shape) for encoder in encoders]
        needed = [tuple(layer.kernel.shape) for layer in hidden_layers]
        if given != needed:
            raise InputError(
                f"The autoencoders have the shapes {given}, and {needed} are needed. "
                "Pretrain with the same units and input."
            )
        for layer, encoder in zip(hidden_layers, encoders, strict=True):
            layer.set_weights(encoder.get_weights())

    def _train_top(self, table: Array, codes: NDArray[np.int32]) -> None:
        """Train the softmax alone, so that its random start cannot spoil what the encoders have learned."""
        hidden_layers = self.model_.layers[:-1]
        for layer in hidden_layers:
            layer.trainable = False
        self._train(table, codes, self.top_epochs)
        for layer in hidden_layers:
            layer.trainable = True

    def _train(self, table: Array, codes: NDArray[np.int32], epochs: int) -> pd.DataFrame:
        return train(
            self.model_, table, codes, epochs=epochs, learning_rate=self.learning_rate, seed=self.seed
        )
