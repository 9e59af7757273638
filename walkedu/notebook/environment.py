"""Lesson 00's check that this computer can run the course."""

import importlib
import sys
from collections.abc import Callable

import numpy as np

from walkedu.datasets import load_hapt
from walkedu.errors import WalkeduError
from walkedu.signals import GRAVITY, madgwick

_LIBRARIES = ("scipy", "pandas", "matplotlib", "ipywidgets")
_CURE_ON_WINDOWS = (
    "JAX needs Microsoft's Visual C++ Redistributable (x64). Install it, and restart the kernel. "
)


def _import_libraries() -> None:
    for library in _LIBRARIES:
        importlib.import_module(library)


def _compile_a_loop() -> None:
    """Madgwick's filter runs through numba, so give it a second of a phone at rest."""
    acc = np.tile([0, 0, GRAVITY], (10, 1))
    gyr = np.zeros((10, 3))
    madgwick(acc, gyr, rate_hz=10)


def _differentiate() -> None:
    try:
        import jax
    except (ImportError, OSError) as error:
        cure = _CURE_ON_WINDOWS if sys.platform == "win32" else ""
        raise WalkeduError(f"{cure}{error}") from error
    jax.grad(jax.numpy.square)(3.0).block_until_ready()


def check_environment() -> None:
    """Try each thing that the lessons rely on, and say how to mend what fails.

    It prints one line, with ✓ or ✗, for each of four checks: the libraries, the HAPT recordings,
    numba's fast loops, and JAX's gradients.

    Raises
    ------
    WalkeduError : at the end, if any check failed

    Notes
    -----
    Used in lesson 00.
    """
    trials: dict[str, Callable[[], object]] = {
        "the libraries import": _import_libraries,
        "the HAPT recordings load": lambda: load_hapt(1),
        "numba compiles fast loops": _compile_a_loop,
        "JAX computes gradients, for the networks": _differentiate,
    }
    failures = 0
    for claim, trial in trials.items():
        try:
            trial()
            print(f"✓ {claim}")
        except Exception as error:  # report all faults at once, whatever they are
            print(f"✗ {claim}: {error}")
            failures += 1
    if failures:
        raise WalkeduError(
            f"{failures} check(s) failed. If no cure is named above, "
            "delete the .venv folder and run `python start.py` again, "
            "or reinstall walkedu if you installed it with pip or conda."
        )
