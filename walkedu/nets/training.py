"""Training a network: seeded, with progress, and behind the scikit-learn interface."""

import math
from collections.abc import Callable
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from walkedu.errors import InputError
from walkedu.nets.augmenting import tilted
from walkedu.nets.backend import keras
from walkedu.progress import progress
from walkedu.validation import Array, as_classes, as_numbers, one_of, positive, same_length, whole, within

_PREDICT_BATCH = 256


def train(
    model: keras.Model,
    X: Array | Callable[[], Array],
    targets: NDArray[Any],
    *,
    epochs: int,
    loss: Any = "sparse_categorical_crossentropy",
    batch_size: int = 64,
    learning_rate: float = 1e-3,
    validation: tuple[Array, NDArray[Any]] | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """Fit with Adam, its rate falling along a cosine to zero. Returns the losses after each epoch.

    ``X`` may be a function, which is asked for fresh inputs in each epoch.
    """
    batch_size = min(whole(batch_size, "batch_size"), len(targets))
    batches, rng = len(targets) // batch_size, np.random.default_rng(seed)  # equal batches compile once
    schedule = keras.optimizers.schedules.CosineDecay(
        positive(learning_rate, "learning_rate"), whole(epochs, "epochs") * batches
    )
    model.compile(keras.optimizers.Adam(schedule), loss)
    history = []
    for _ in progress(range(epochs), f"training {model.name}"):
        rows = rng.permutation(len(targets))[: batches * batch_size]
        inputs = np.asarray((X() if callable(X) else X)[rows], dtype=np.float32)
        fitted = model.fit(inputs, targets[rows], batch_size=batch_size, shuffle=False, verbose=0)
        history.append({"training": fitted.history["loss"][0]})
        if not math.isfinite(history[-1]["training"]):
            raise InputError(f"The loss became NaN or infinite. Lower learning_rate from {learning_rate:g}.")
        if validation is not None:
            history[-1]["validation"] = model.evaluate(*validation, batch_size=_PREDICT_BATCH, verbose=0)
    return pd.DataFrame(history, index=pd.RangeIndex(1, epochs + 1, name="epoch"))


def run(model: keras.Model, X: Array) -> Array:
    """The model's output. Batches are padded to one size, because each new size compiles anew."""
    padded = np.zeros((-(-len(X) // _PREDICT_BATCH) * _PREDICT_BATCH, *X.shape[1:]), np.float32)
    padded[: len(X)] = X
    return np.concatenate(
        [model.predict_on_batch(batch) for batch in np.split(padded, len(padded) // _PREDICT_BATCH)]
    )[: len(X)]


class KerasClassifier(ClassifierMixin, BaseEstimator):
    """What the classifiers share once they have a ``model_``, which takes ``X`` as it is and can be saved."""

    trains_alone = True  # read by evaluation.cross_predict
    model_: keras.Model
    classes_: NDArray[Any]

    def _as_input(self, X: ArrayLike) -> Array:
        inputs = as_numbers(X, "X")
        if inputs.ndim != 2 or not inputs.size:
            raise InputError(f"X must be a table (row, value) with rows in it, but has shape {inputs.shape}.")
        return inputs

    def _like_training(self, X: ArrayLike, shape: tuple[int, ...] | None = None) -> Array:
        if shape is None:
            check_is_fitted(self)
            shape = self.model_.input_shape[1:]
        inputs = self._as_input(X)
        if inputs.shape[1:] != shape:
            raise InputError(
                f"Each row of X has shape {inputs.shape[1:]}, but the network takes {shape}. "
                "Use the window length, rate and sensors that it was trained with."
            )
        return inputs

    def _codes(self, y: ArrayLike) -> NDArray[np.int32]:
        for label in np.unique(np.asarray(y)).tolist():
            one_of(label, "A label", self.classes_.tolist())
        return np.searchsorted(self.classes_, np.asarray(y)).astype(np.int32)

    def predict_proba(self, X: ArrayLike) -> Array:
        inputs = self._like_training(X)
        return run(self.model_, inputs)

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]


class NetClassifier(KerasClassifier):
    """Trains ``build(samples, channels, classes)`` on windows (window, time) or (window, time, channel).

    Each channel is scaled by the training windows' mean and spread. ``tilt_deg`` turns each training
    window anew in every epoch, by that much at random, as if the sensor sat differently; its channels
    must then be x, y, z triples. ``augment(windows, rng)`` makes any other such change, before the turn.
    After ``fit``, ``history_`` holds the losses and ``network_`` the bare network.
    """

    def __init__(
        self,
        build: Callable[[int, int, int], keras.Model],
        epochs: int = 20,
        batch_size: int = 64,
        learning_rate: float = 3e-3,
        tilt_deg: float = 0.0,
        seed: int = 0,
        augment: Callable[[Array, np.random.Generator], Array] | None = None,
    ) -> None:
        self.build = build
        self.epochs = epochs
        self.batch_size = batch_size
        self.learning_rate = learning_rate
        self.tilt_deg = tilt_deg
        self.seed = seed
        self.augment = augment

    def _as_input(self, X: ArrayLike) -> Array:
        windows = as_numbers(X, "X")
        if windows.ndim not in (2, 3) or not windows.size:
            raise InputError(
                f"X must hold windows, as (window, time) or (window, time, channel), but has shape {windows.shape}."
            )
        return windows.reshape(*windows.shape[:2], -1)

    def scale(self, X: ArrayLike) -> Array:
        """Windows as ``network_`` takes them."""
        return ((self._as_input(X) - self.mean_) / self.spread_).astype(np.float32)

    def _varied(self, windows: Array, rng: np.random.Generator) -> Array:
        windows = self.augment(windows, rng) if self.augment else windows
        return self.scale(tilted(windows, self.tilt_deg, rng) if self.tilt_deg else windows)

    def fit(self, X: ArrayLike, y: ArrayLike, validation: tuple[ArrayLike, ArrayLike] | None = None) -> Self:
        """``validation`` is a pair (X, y) whose loss is recorded, and never learned from."""
        windows = self._as_input(X)
        self.classes_ = np.unique(as_classes(y, windows))
        self.mean_, self.spread_ = windows.mean(axis=(0, 1)), np.maximum(windows.std(axis=(0, 1)), 1e-6)
        if within(self.tilt_deg, "tilt_deg", 0) and windows.shape[2] % 3:
            raise InputError(
                f"tilt_deg needs x, y, z triples, but X has {windows.shape[2]} channel(s). Set it to 0."
            )
        held = None
        if validation is not None:
            same_length(validation_X=validation[0], validation_y=validation[1])
            held = (
                self.scale(self._like_training(validation[0], windows.shape[1:])),
                self._codes(validation[1]),
            )

        keras.utils.set_random_seed(self.seed)
        rng = np.random.default_rng(self.seed)
        self.network_ = self.build(windows.shape[1], windows.shape[2], len(self.classes_))
        self.history_ = train(
            self.network_,
            (lambda: self._varied(windows, rng)) if self.tilt_deg or self.augment else self.scale(windows),
            self._codes(y),
            epochs=self.epochs,
            batch_size=self.batch_size,
            learning_rate=self.learning_rate,
            validation=held,
            seed=self.seed,
        )
        return self.assembled()

    def assembled(self) -> Self:
        """Make ``model_`` of the scaling and ``network_``."""
        scaling = keras.layers.Normalization(mean=self.mean_.tolist(), variance=(self.spread_**2).tolist())
        self.model_ = keras.Sequential([keras.Input(self.network_.input_shape[1:]), scaling, self.network_])
        return self

    def _inside(self, layer: str, X: ArrayLike) -> Array:
        windows = self.scale(self._like_training(X))
        if layer not in [each.name for each in self.network_.layers]:
            raise InputError(
                f"This network has no {layer} layer. Build one that has, such as 'GRU + attention'."
            )
        output = self.network_.get_layer(layer).output
        return run(
            keras.Model(self.network_.inputs[0], output[-1] if isinstance(output, tuple | list) else output),
            windows,
        )

    def hidden(self, X: ArrayLike) -> Array:
        """The last hidden layer (window, unit)."""
        return self._inside("hidden", X)

    def attention(self, X: ArrayLike) -> Array:
        """The attention weights (window, time), which sum to 1 in each window."""
        return self._inside("attention", X)
