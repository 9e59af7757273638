"""Recurrent networks and multiplicative attention (Kim et al. 2021, section 3.3.5)."""

from typing import Any

from walkedu.nets.backend import keras
from walkedu.nets.detail import Detail
from walkedu.validation import one_of, whole

layers = keras.layers
ops = keras.ops

# The networks that ``recurrent`` can build. Lesson 12 explains them.
RECURRENT_KINDS = ("LSTM", "GRU", "bi-LSTM", "LSTM + attention", "GRU + attention")


@keras.saving.register_keras_serializable(package="walkedu")
class MultiplicativeAttention(keras.layers.Layer):
    """A layer that looks back over all the states of a recurrent layer, and weighs the useful ones most.

    It scores each state by how well it goes with the last one. A softmax turns the scores into attention
    weights, and the weighted mean of the states is the context. The context and the last state then pass
    through one more layer together.

    Parameters
    ----------
    args, kwargs : those of any Keras layer, such as ``name``

    Attributes
    ----------
    score_kernel : (units, units) the learned matrix through which two states are compared
    mix_kernel : (2 x units, units) the learned matrix that mixes the context with the last state

    Notes
    -----
    These are equations 1 to 3 of Kim et al. (2021). Taught in lesson 12.
    """

    def build(self, input_shape: tuple[int, ...]) -> None:
        """Make the two matrices. Keras calls this once it knows the states' shape (window, time, units)."""
        units = input_shape[-1]
        self.score_kernel = self.add_weight(shape=(units, units), name="score_kernel")
        self.mix_kernel = self.add_weight(shape=(2 * units, units), name="mix_kernel")

    def call(self, states: Any) -> tuple[Any, Any]:
        """From states (window, time, units) to the attentional vector (window, units) and the weights.

        The weights are (window, time), and sum to 1 in each window.
        """
        last = states[:, -1]
        sought = ops.matmul(last, self.score_kernel)  # (window, units)
        # In einsum, b is the window of the batch, t the time and u the unit.
        # It multiplies, and sums over the letter that is missing after the arrow.
        scores = ops.einsum("bu,btu->bt", sought, states)
        weights = ops.softmax(scores)
        context = ops.einsum("bt,btu->bu", weights, states)
        joined = ops.concatenate([context, last], axis=1)  # (window, 2 x units)
        attentional_vector = ops.tanh(ops.matmul(joined, self.mix_kernel))
        return attentional_vector, weights


def _recurrent_layer(kind: str, units: int, *, every_state: bool) -> keras.layers.Layer:
    """A layer that gives every state (window, time, units), or only the last (window, units)."""
    if "GRU" in kind:
        return layers.GRU(units, return_sequences=every_state)
    lstm = layers.LSTM(units, return_sequences=every_state)
    if kind == "bi-LSTM":
        return layers.Bidirectional(lstm)  # adds a copy that reads backwards, which doubles the units
    return lstm


def recurrent(
    samples: int,
    channels: int,
    classes: int,
    kind: str = "LSTM",
    units: int | None = None,
    detail: bool = False,
) -> keras.Model:
    """Build a recurrent network, which reads a window one sample at a time and keeps a state as its memory.

    Two recurrent layers are stacked, so that the second reads the states of the first. Its last state,
    or with attention a mix of all its states, goes to a hidden layer of 64 and a softmax.

    Parameters
    ----------
    samples : the length of a window
    channels : how many signals a window holds
    classes : how many answers there are
    kind : one of ``RECURRENT_KINDS``: "LSTM", "GRU", "bi-LSTM", "LSTM + attention" or "GRU + attention"
    units : how many numbers a state holds. ``None`` takes as many as ``samples``, which is slow to train.
    detail : put a ``Detail`` layer first

    Returns
    -------
    An untrained model from windows (window, samples, channels) to probabilities (window, classes).

    Notes
    -----
    Kim et al. (2021, section 3.3.5) have as many ``units`` as ``samples``, and no ``Detail`` layer.
    Taught in lesson 12.
    """
    one_of(kind, "kind", RECURRENT_KINDS)
    units = whole(samples if units is None else units, "units")
    attends = kind.endswith("attention")

    inputs = keras.Input((samples, channels))
    windows = Detail()(inputs) if detail else inputs
    states = _recurrent_layer(kind, units, every_state=True)(windows)
    if attends:
        states = _recurrent_layer(kind, units, every_state=True)(states)
        summary, _ = MultiplicativeAttention(name="attention")(states)
    else:
        summary = _recurrent_layer(kind, units, every_state=False)(states)

    # A layer draws its seed as it is made. To make this one later would change what a seed gives.
    dropout = layers.Dropout(0.2)
    hidden = layers.Dense(64, activation="relu", name="hidden")(summary)
    probabilities = layers.Dense(classes, activation="softmax")(dropout(hidden))
    return keras.Model(inputs, probabilities)
