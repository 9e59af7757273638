"""What the lessons of the walkedu course share. Subpackages are imported on first use."""

import importlib
from typing import TYPE_CHECKING, Any

from walkedu.errors import DataError, InputError, WalkeduError

if TYPE_CHECKING:
    from walkedu.recording import Recording, Windows

__all__ = ["DataError", "InputError", "Recording", "WalkeduError", "Windows"]
__version__ = "0.1.0"

_SUBPACKAGES = (
    "datasets",
    "evaluation",
    "features",
    "league",
    "nets",
    "notebook",
    "navigation",
    "pedometer",
    "shapes",
    "signals",
    "steps",
)


def __getattr__(name: str) -> Any:
    if name in _SUBPACKAGES:
        return importlib.import_module(f"walkedu.{name}")
    if name in ("Recording", "Windows"):
        return getattr(importlib.import_module("walkedu.recording"), name)
    raise AttributeError(f"module 'walkedu' has no attribute {name!r}")
