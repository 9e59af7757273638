"""Imports Keras on JAX, unless the user has chosen another backend.

Keras describes a network, and a backend does its arithmetic. Keras reads the choice once, as it is imported.
"""

import atexit
import contextlib
import importlib.util
import json
import os
import shutil
import tempfile
import warnings
from pathlib import Path


def _configured_backend() -> str:
    """The backend named in keras.json if it is installed, and otherwise JAX.

    Keras writes "tensorflow" there by itself, installed or not.
    """
    settings = Path(os.environ.get("KERAS_HOME", "~/.keras")).expanduser() / "keras.json"
    with contextlib.suppress(OSError, ValueError, KeyError):
        name = json.loads(settings.read_text(encoding="utf-8"))["backend"]
        if importlib.util.find_spec(name):
            return str(name)
    return "jax"


def _compile_each_network_once() -> None:
    """Have JAX keep what it compiles in a folder, until Python ends.

    Otherwise every seed and fold would compile a network again, which can take longer than the training.
    """
    import jax

    if not jax.config.values["jax_compilation_cache_dir"]:
        folder = tempfile.mkdtemp(prefix="walkedu-jax-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        jax.config.update("jax_compilation_cache_dir", folder)
        jax.config.update("jax_persistent_cache_min_compile_time_secs", 0.1)


os.environ.setdefault("KERAS_BACKEND", _configured_backend())

import keras  # noqa: E402

if keras.backend.backend() == "jax":
    _compile_each_network_once()
    # Newer JAX says this of NumPy's ordinary 64-bit arrays in every `fit`, and then rightly uses 32 bits.
    warnings.filterwarnings("ignore", "Explicitly requested dtype .*64.* in ShapeDtypeStruct")

__all__ = ["keras"]
