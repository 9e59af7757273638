"""An input layer that lets a network see faint movement."""

from typing import Any

from walkedu.nets.backend import keras

ops = keras.ops


@keras.saving.register_keras_serializable(package="walkedu")
class Detail(keras.layers.Layer):
    """Doubles the channels: beside each comes its movement about the window's mean, magnified where it is small.

    Sitting and standing differ by a sway that is a hundredth of a step. No paper of the course does this.
    """

    def call(self, windows: Any) -> Any:
        moved = windows - ops.mean(windows, axis=1, keepdims=True)
        return ops.concatenate([windows, ops.arcsinh(30 * moved) / 3], axis=2)
