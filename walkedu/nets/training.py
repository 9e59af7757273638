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
_SMALLEST_SPREAD = 1e-6  # a constant channel must not be divided by zero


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
    """Train a Keras model in place, and record its loss after each epoch.

    An epoch is one pass through the rows, in a new random order. They are taken a batch at a time, and
    after each batch the Adam optimiser nudges the weights towards a lower loss. The learning rate falls
    along a cosine to zero, so that the weights settle at the end.

    Parameters
    ----------
    model : a Keras model, such as one from ``stacked_network``
    X : an array (row, ...) as the model takes it, already scaled; or a function without arguments,
        which is asked for such an array afresh in each epoch
    targets : an array (row,) of class numbers from 0; or, with another ``loss``, what the model should give
    epochs : how many passes to make
    loss : a Keras loss, or its name. The default is the cross entropy, for class numbers.
    batch_size : rows for each update. Rows that do not fill a last batch sit that epoch out.
    learning_rate : the size of the first updates
    validation : a pair (inputs, targets) whose loss is recorded, and never learned from
    seed : decides the order of the rows. The first weights were drawn when the model was built.

    Returns
    -------
    A table with one row for each epoch, counted from 1. Its column "training" is the mean loss during
    the epoch. With ``validation``, a column of that name holds the loss on those rows after it.

    Notes
    -----
    Used in Gu's notebook.
    """
    row_count = len(targets)
    batch_size = min(whole(batch_size, "batch_size"), row_count)
    batches = row_count // batch_size  # whole ones only, because a batch of another size compiles anew
    first_rate = positive(learning_rate, "learning_rate")
    updates = whole(epochs, "epochs") * batches
    schedule = keras.optimizers.schedules.CosineDecay(first_rate, updates)
    model.compile(keras.optimizers.Adam(schedule), loss)

    rng = np.random.default_rng(seed)
    history = []
    for _ in progress(range(epochs), f"training {model.name}"):
        rows = rng.permutation(row_count)[: batches * batch_size]
        inputs = X() if callable(X) else X
        inputs = np.asarray(inputs[rows], dtype=np.float32)
        report = model.fit(inputs, targets[rows], batch_size=batch_size, shuffle=False, verbose=0)
        losses = {"training": report.history["loss"][0]}
        if not math.isfinite(losses["training"]):
            raise InputError(f"The loss became NaN or infinite. Lower learning_rate from {learning_rate:g}.")
        if validation is not None:
            losses["validation"] = model.evaluate(*validation, batch_size=_PREDICT_BATCH, verbose=0)
        history.append(losses)
    return pd.DataFrame(history, index=pd.RangeIndex(1, epochs + 1, name="epoch"))


def run(model: keras.Model, X: Array) -> Array:
    """The model's output for each row of ``X``."""
    # The last batch is padded to the size of the others, because each new size compiles anew.
    batches = math.ceil(len(X) / _PREDICT_BATCH)
    padded = np.zeros((batches * _PREDICT_BATCH, *X.shape[1:]), np.float32)
    padded[: len(X)] = X
    outputs = [model.predict_on_batch(batch) for batch in np.split(padded, batches)]
    return np.concatenate(outputs)[: len(X)]


def _check_row_shape(inputs: Array, shape: tuple[int, ...]) -> None:
    if inputs.shape[1:] != shape:
        raise InputError(
            f"Each row of X has shape {inputs.shape[1:]}, but the network takes {shape}. "
            "Use the window length, rate and sensors that it was trained with."
        )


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

    def _like_training(self, X: ArrayLike) -> Array:
        """``X`` as an array, once its rows are known to have the shape of the training rows."""
        check_is_fitted(self)
        shape = self.model_.input_shape[1:]
        inputs = self._as_input(X)
        _check_row_shape(inputs, shape)
        return inputs

    def _codes(self, y: ArrayLike) -> NDArray[np.int32]:
        """Each label's place in ``classes_``, since a network knows its classes only by number."""
        labels = np.asarray(y)
        for label in np.unique(labels).tolist():
            one_of(label, "A label", self.classes_.tolist())
        return np.searchsorted(self.classes_, labels).astype(np.int32)

    def predict_proba(self, X: ArrayLike) -> Array:
        """The probabilities (row, class), in the order of ``classes_``, for ``X`` shaped as in ``fit``."""
        inputs = self._like_training(X)
        return run(self.model_, inputs)

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """The most probable label (row,) of each row of ``X``, which is shaped as in ``fit``."""
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]


class NetClassifier(KerasClassifier):
    """Train a network on windows, behind scikit-learn's ``fit`` and ``predict``.

    It takes windows (window, time) or (window, time, channel), in any units: each channel is scaled by
    the training windows' mean and spread. It can also change the training windows anew in every epoch,
    which is called augmentation. Windows to be predicted are never augmented.

    Parameters
    ----------
    build : a function ``build(samples, channels, classes)`` that returns an untrained Keras model ending
        in a softmax, such as ``cnn_a`` or ``conv1d``
    epochs : how many times training goes through the windows
    batch_size : windows for each update of the weights
    learning_rate : the size of the first updates. It falls to zero by the end; see ``train``.
    tilt_deg : turn each training window at random, as if the sensor sat differently. This is the standard
        deviation about each axis, in degrees. The channels must then be x, y, z triples.
    seed : decides the first weights and every random choice in training. ``fit`` also seeds the global
        generators of Python, NumPy and Keras with it.
    augment : a function ``augment(windows, rng)`` that makes any other change, before the turn, such as
        ``other_walkers``

    Attributes
    ----------
    classes_ : (class,) the labels, sorted
    mean_, spread_ : (channel,) the training windows' mean and standard deviation, in their units
    network_ : the bare network, which takes windows from ``scale``
    model_ : the scaling and the network as one Keras model, which takes windows as they are and can be saved
    history_ : the table of losses from ``train``

    Notes
    -----
    Taught in Casado's notebook. Used in lessons 12 and 13.

    Examples
    --------
    >>> from walkedu import nets
    >>> rising = [0, 1, 2, 3, 4, 5]
    >>> falling = [5, 4, 3, 2, 1, 0]
    >>> def build(samples, channels, classes):
    ...     layers = nets.keras.layers
    ...     inputs = nets.keras.Input((samples, channels))
    ...     return nets.keras.Sequential([inputs, layers.Flatten(), layers.Dense(classes, "softmax")])
    >>> classifier = nets.NetClassifier(build, epochs=5, learning_rate=0.5)
    >>> classifier.fit([rising, falling], ["up", "down"]).predict([falling, rising]).tolist()
    ['down', 'up']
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
                f"X must hold windows, as (window, time) or (window, time, channel), "
                f"but has shape {windows.shape}."
            )
        return windows.reshape(*windows.shape[:2], -1)  # (window, time, channel), even with one channel

    def scale(self, X: ArrayLike) -> Array:
        """Windows as ``network_`` takes them: (window, time, channel), less ``mean_``, over ``spread_``."""
        windows = self._as_input(X)
        return ((windows - self.mean_) / self.spread_).astype(np.float32)

    def fit(self, X: ArrayLike, y: ArrayLike, validation: tuple[ArrayLike, ArrayLike] | None = None) -> Self:
        """Build a new network, and train it on windows ``X`` and their labels ``y`` (window,).

        ``X`` is (window, time) or (window, time, channel). ``validation`` is a pair (X, y) whose loss is
        recorded in ``history_``, and never learned from.
        """
        windows = self._as_input(X)
        _, samples, channels = windows.shape
        self.classes_ = np.unique(as_classes(y, windows))
        self.mean_ = windows.mean(axis=(0, 1))
        self.spread_ = np.maximum(windows.std(axis=(0, 1)), _SMALLEST_SPREAD)
        if within(self.tilt_deg, "tilt_deg", 0) > 0 and channels % 3 != 0:
            raise InputError(f"tilt_deg needs x, y, z triples, but X has {channels} channel(s). Set it to 0.")
        held_out = None if validation is None else self._validation_pair(validation, (samples, channels))

        keras.utils.set_random_seed(self.seed)
        self.network_ = self.build(samples, channels, len(self.classes_))
        self.history_ = train(
            self.network_,
            self._training_inputs(windows),
            self._codes(y),
            epochs=self.epochs,
            batch_size=self.batch_size,
            learning_rate=self.learning_rate,
            validation=held_out,
            seed=self.seed,
        )
        return self.assembled()

    def _validation_pair(
        self, validation: tuple[ArrayLike, ArrayLike], shape: tuple[int, int]
    ) -> tuple[Array, NDArray[np.int32]]:
        """The validation windows and labels as ``network_`` takes them. Each window must have ``shape``."""
        same_length(validation_X=validation[0], validation_y=validation[1])
        windows = self._as_input(validation[0])
        _check_row_shape(windows, shape)
        return self.scale(windows), self._codes(validation[1])

    def _training_inputs(self, windows: Array) -> Array | Callable[[], Array]:
        """The scaled windows; or, to augment them, a function that gives a new variation at each call."""
        if not self.tilt_deg and not self.augment:
            return self.scale(windows)
        rng = np.random.default_rng(self.seed)

        def new_variation() -> Array:
            varied = windows
            if self.augment:
                varied = self.augment(varied, rng)
            if self.tilt_deg:
                varied = tilted(varied, self.tilt_deg, rng)
            return self.scale(varied)

        return new_variation

    def assembled(self) -> Self:
        """Make ``model_`` of the scaling and ``network_``, as ``fit`` does last. Returns ``self``."""
        variance = self.spread_**2
        scaling = keras.layers.Normalization(mean=self.mean_.tolist(), variance=variance.tolist())
        inputs = keras.Input(self.network_.input_shape[1:])
        self.model_ = keras.Sequential([inputs, scaling, self.network_])
        return self

    def _layer_output(self, name: str, X: ArrayLike) -> Array:
        """What the layer of that ``name`` gives for windows ``X``."""
        windows = self.scale(self._like_training(X))
        if name not in [layer.name for layer in self.network_.layers]:
            raise InputError(
                f"This network has no {name} layer. Build one that has, such as 'GRU + attention'."
            )
        output = self.network_.get_layer(name).output
        if isinstance(output, tuple | list):
            output = output[-1]  # the attention layer gives a vector, and then its weights
        up_to_layer = keras.Model(self.network_.inputs[0], output)
        return run(up_to_layer, windows)

    def hidden(self, X: ArrayLike) -> Array:
        """The last hidden layer (window, unit) for windows ``X``: the features that the network learned."""
        return self._layer_output("hidden", X)

    def attention(self, X: ArrayLike) -> Array:
        """The attention weights (window, time) for windows ``X``, which sum to 1 in each window."""
        return self._layer_output("attention", X)
