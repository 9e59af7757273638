"""Recurrent networks and multiplicative attention (Kim et al. 2021, section 3.3.5)."""

from typing import Any

from walkedu.nets.backend import keras
from walkedu.nets.detail import Detail
from walkedu.validation import one_of, whole

layers, ops = keras.layers, keras.ops

RECURRENT_KINDS = ("LSTM", "GRU", "bi-LSTM", "LSTM + attention", "GRU + attention")


@keras.saving.register_keras_serializable(package="walkedu")
class MultiplicativeAttention(keras.layers.Layer):
    """The paper's equations 1-3. Takes states (batch, time, units).

    Returns the attentional vector (batch, units) and the attention weights (batch, time).
    """

    def build(self, input_shape: tuple[int, ...]) -> None:
        units = input_shape[-1]
        self.score_kernel = self.add_weight(shape=(units, units), name="score_kernel")
        self.mix_kernel = self.add_weight(shape=(2 * units, units), name="mix_kernel")

    def call(self, states: Any) -> tuple[Any, Any]:
        last = states[:, -1]
        weights = ops.softmax(ops.einsum("bu,btu->bt", ops.matmul(last, self.score_kernel), states))
        context = ops.einsum("bt,btu->bu", weights, states)
        return ops.tanh(ops.matmul(ops.concatenate([context, last], axis=1), self.mix_kernel)), weights


def recurrent(
    samples: int,
    channels: int,
    classes: int,
    kind: str = "LSTM",
    units: int | None = None,
    detail: bool = False,
) -> keras.Model:
    """Two stacked recurrent layers of one of ``RECURRENT_KINDS``, then a hidden layer of 64 and a softmax.

    The paper has as many ``units`` as ``samples``, which is the default and slow to train.
    ``detail`` puts a ``Detail`` layer first.
    """
    one_of(kind, "kind", RECURRENT_KINDS)
    units, attends = whole(samples if units is None else units, "units"), kind.endswith("attention")
    inputs = keras.Input((samples, channels))
    x = Detail()(inputs) if detail else inputs
    for keeps_sequence in (True, attends):
        layer = (layers.GRU if "GRU" in kind else layers.LSTM)(units, return_sequences=keeps_sequence)
        x = (layers.Bidirectional(layer) if kind == "bi-LSTM" else layer)(x)
    if attends:
        x, _ = MultiplicativeAttention(name="attention")(x)
    x = layers.Dropout(0.2)(layers.Dense(64, activation="relu", name="hidden")(x))
    return keras.Model(inputs, layers.Dense(classes, activation="softmax")(x))
