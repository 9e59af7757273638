"""An input layer that lets a network see faint movement."""

from typing import Any

from walkedu.nets.backend import keras

ops = keras.ops

# arcsinh(x) is about x near 0, and grows only like a logarithm far from it. So with these two numbers
# a faint movement grows 30 / 3 = 10 times, and a large one stays near its own size.
_MAGNIFY = 30
_SHRINK = 3


@keras.saving.register_keras_serializable(package="walkedu")
class Detail(keras.layers.Layer):
    """A layer that adds each channel's movement about the window's mean, magnified where it is small.

    Sitting and standing differ by a sway that is a hundredth of a step, which a network easily misses.
    This layer has no weights. It expects channels with a spread of about 1, as ``NetClassifier`` makes them.

    Parameters
    ----------
    args, kwargs : those of any Keras layer, such as ``name``

    Notes
    -----
    No paper of the course does this. No lesson calls it, though most networks in the stored
    contest of lesson 12 have it. ``conv1d`` and ``recurrent`` put it first with ``detail=True``.
    """

    def call(self, windows: Any) -> Any:
        """From (window, time, channel) to (window, time, 2 x channel): the channels, then their detail."""
        movement = windows - ops.mean(windows, axis=1, keepdims=True)
        magnified = ops.arcsinh(_MAGNIFY * movement) / _SHRINK
        return ops.concatenate([windows, magnified], axis=2)
