"""A small convolutional network, written once for NumPy (to count) and for JAX (to learn)."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from walkedu.errors import DataError

Model = Mapping[str, Any]  # arrays of weights, by name

MODELS = Path(__file__).resolve().parent / "model"
DILATIONS = (1, 2, 4, 8, 16, 1, 2)  # each layer looks this many frames back and ahead
REACH = sum(DILATIONS)  # so an output depends on this many frames on each side


@cache
def load_model(path: Path = MODELS / "everyone.npz") -> Model:
    """Read the weights of the pedometer's network.

    Parameters
    ----------
    path : a file that ``python start.py retrain`` wrote; by default, the one that comes with the course

    Returns
    -------
    A dict of ``float32`` arrays, with weights (inputs, outputs) and a bias (outputs,) for each layer.
    A file is read only once and its dict is shared, so do not change it.

    Raises
    ------
    DataError : if the file is missing or damaged

    Notes
    -----
    No lesson calls it. It is for counting with weights of your own: ``count_steps(recording, model=...)``.

    Examples
    --------
    The last layer gives four outputs:

    >>> from walkedu import pedometer
    >>> pedometer.load_model()["last_bias"].shape
    (4,)
    """
    try:
        with np.load(path, allow_pickle=False) as arrays:
            return {name: arrays[name].astype(np.float32) for name in arrays}
    except (OSError, ValueError, EOFError, BadZipFile) as error:
        raise DataError(
            f"Cannot read the pedometer's model {path} ({error}). Install walkedu again."
        ) from None


def _dense(model: Model, name: str, values: Any) -> Any:
    return values @ model[f"{name}_weights"] + model[f"{name}_bias"]


def _normalise(values: Any, xp: Any) -> Any:
    """Scale each frame's channels to a root mean square of about 1, which keeps learning stable."""
    mean_square = xp.mean(values**2, axis=-1, keepdims=True)
    return values / xp.sqrt(mean_square + 1e-3)


def _with_neighbours(values: Any, dilation: int, xp: Any) -> Any:
    """Put beside each frame the ones that lie ``dilation`` frames before it and after it."""
    before = values[..., : -2 * dilation, :]
    now = values[..., dilation:-dilation, :]
    after = values[..., 2 * dilation :, :]
    return xp.concatenate([before, now, after], axis=-1)


def forward(model: Model, inputs: Any, xp: Any = np) -> Any:
    """From inputs (..., frame, channel) to outputs (..., frame - 2 * REACH, 4), with the array library ``xp``.

    The outputs are the log odds of walking, the log cadence in Hz, and the step's phase as a point (x, y).
    """
    state = _dense(model, "first", inputs)
    for depth, dilation in enumerate(DILATIONS):
        # A dense layer on a frame and its two neighbours is a convolution of width three.
        around = _with_neighbours(_normalise(state, xp), dilation, xp)
        hidden = xp.maximum(_dense(model, f"look{depth}", around), 0)  # ReLU
        # Each layer adds a correction to the state. The frames at the ends lack a neighbour, and drop out.
        state = state[..., dilation:-dilation, :] + _dense(model, f"mix{depth}", hidden)
    return _dense(model, "last", _normalise(state, xp))
