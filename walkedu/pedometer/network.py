"""A small convolutional network, written once for NumPy (to count) and for JAX (to learn)."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from walkedu.errors import DataError

Model = Mapping[str, Any]

MODELS = Path(__file__).resolve().parent / "model"
DILATIONS = (1, 2, 4, 8, 16, 1, 2)  # each layer looks this many frames back and ahead
REACH = sum(DILATIONS)


@cache
def load_model(path: Path = MODELS / "everyone.npz") -> Model:
    """The weights in a file that ``python start.py retrain`` wrote; by default, the shipped ones."""
    try:
        with np.load(path, allow_pickle=False) as arrays:
            return {name: arrays[name].astype(np.float32) for name in arrays}
    except (OSError, ValueError, EOFError, BadZipFile) as error:
        raise DataError(
            f"Cannot read the pedometer's model {path} ({error}). Install walkedu again."
        ) from None


def forward(model: Model, inputs: Any, xp: Any = np) -> Any:
    """From inputs (..., frame, channel) to outputs (..., frame - 2 * REACH, 4), with the array library ``xp``.

    The outputs are the log odds of walking, the log cadence in Hz, and the step's phase as a point (x, y).
    """

    def layer(name: str, values: Any) -> Any:
        return values @ model[f"{name}_weights"] + model[f"{name}_bias"]

    def levelled(values: Any) -> Any:
        return values / xp.sqrt(xp.mean(values**2, axis=-1, keepdims=True) + 1e-3)

    state = layer("first", inputs)
    for depth, d in enumerate(DILATIONS):
        seen = levelled(state)
        around = xp.concatenate([seen[..., : -2 * d, :], seen[..., d:-d, :], seen[..., 2 * d :, :]], axis=-1)
        state = state[..., d:-d, :] + layer(f"mix{depth}", xp.maximum(layer(f"look{depth}", around), 0))
    return layer("last", levelled(state))
