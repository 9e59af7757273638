"""Lets a package offer names without importing them, so that a lesson loads only what it uses."""

import ast
import importlib
import inspect
import pkgutil
import sys
from collections.abc import Callable
from typing import Any

from walkedu._moved import find_moved


def on_first_use(package: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """The ``__getattr__`` and ``__dir__`` of ``package``.

    They offer its modules, and the names that it imports under ``if TYPE_CHECKING``, where editors see them too.
    """
    module = sys.modules[package]
    homes = _homes_of_deferred_names(inspect.getsource(module))

    def children() -> list[str]:
        found = pkgutil.iter_modules(module.__path__)
        return [child.name for child in found if not child.name.startswith("_")]

    def get(name: str) -> Any:
        if name in homes:
            return getattr(importlib.import_module(homes[name]), name)
        if name in children():
            return importlib.import_module(f"{package}.{name}")
        return find_moved(package, name)

    def listing() -> list[str]:
        return sorted({*homes, *children(), *vars(module)} - {"TYPE_CHECKING", "on_first_use"})

    return get, listing


def _homes_of_deferred_names(source: str) -> dict[str, str]:
    (deferred,) = (node for node in ast.parse(source).body if isinstance(node, ast.If))
    imports = [node for node in deferred.body if isinstance(node, ast.ImportFrom)]
    return {alias.name: str(line.module) for line in imports for alias in line.names}
