"""Imports Keras on JAX, unless the user has chosen another backend."""

import contextlib
import importlib.util
import json
import os
from pathlib import Path


def _configured_backend() -> str:
    """The one in keras.json if it is installed. Keras writes "tensorflow" there by itself, installed or not."""
    settings = Path(os.environ.get("KERAS_HOME", "~/.keras")).expanduser() / "keras.json"
    with contextlib.suppress(OSError, ValueError, KeyError):
        name = json.loads(settings.read_text(encoding="utf-8"))["backend"]
        if importlib.util.find_spec(name):
            return str(name)
    return "jax"


os.environ.setdefault("KERAS_BACKEND", _configured_backend())

import keras  # noqa: E402

__all__ = ["keras"]
