"""Where released names have gone. Programs, lessons and class folders that use the old ones keep working.

An old module has no file. Importing it gives a stand-in, which looks each name up at its new place.
"""

import importlib
import pkgutil
import sys
from collections.abc import Callable
from functools import partial
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# Old place: new place. A line is for a module with all that is in it, or for one "module:name".
# The most specific line counts.
MOVED = {
    "walkedu.cli": "walkedu.apps.cli",
    "walkedu.report": "walkedu.apps.analyze.report",
    "walkedu.teaching": "walkedu.apps.teaching",
    "walkedu.papers": "walkedu.apps.papers",
    "walkedu.papers.comparing": "walkedu.apps.papers.engine.scores",
    "walkedu.papers.jobs": "walkedu.apps.papers.engine.jobs",
    "walkedu.papers.scores": "walkedu.apps.papers.engine.scores",
    "walkedu.papers.tables": "walkedu.apps.papers.engine.tables",
    "walkedu.papers.tasks": "walkedu.apps.papers.field",
    "walkedu.papers.contests": "walkedu.apps.papers",
    "walkedu.papers.contests.judging": "walkedu.apps.papers.engine.contests",
    "walkedu.papers.contests.rules": "walkedu.apps.papers.engine.contests",
    "walkedu.papers.contests.rules:JUDGES": "walkedu.apps.papers.engine.people:JUDGES",
    "walkedu.papers.contests.rules:MOTIONSENSE": "walkedu.apps.papers.engine.people:MOTIONSENSE",
    "walkedu.papers.contests.rules:SCORED": "walkedu.apps.papers.engine.people:SCORED",
    "walkedu.papers.contests.rules:people": "walkedu.apps.papers.engine.people:people",
    "walkedu.papers.contests.rules:recordings": "walkedu.apps.papers.engine.people:recordings",
    "walkedu.papers.experiments": "walkedu.apps.papers",
    "walkedu.papers.experiments.trials": "walkedu.apps.papers.engine.people",
    "walkedu.papers.experiments.trials:MEASURED": "walkedu.apps.papers.engine.answers:MEASURED",
    "walkedu.papers.experiments.trials:keras_turn": "walkedu.apps.papers.engine.jobs:keras_turn",
    "walkedu.notebook.contests": "walkedu.apps.papers.figures",
    "walkedu.notebook:show_live": "walkedu.apps.papers:show_live",
    "walkedu.notebook:show_stored": "walkedu.apps.papers:show_stored",
    "walkedu.pedometer:listen": "walkedu.pedometer:predict",
    "walkedu.pedometer.counter:listen": "walkedu.pedometer.counter:predict",
}


def _former_names(module: str) -> list[str]:
    """The names that have left ``module`` one by one."""
    return [old.partition(":")[2] for old in MOVED if old.startswith(f"{module}:")]


def find_moved(module: str, name: str) -> Any:
    """What ``module.name`` used to be."""
    if f"{module}:{name}" in MOVED:
        return pkgutil.resolve_name(MOVED[f"{module}:{name}"])
    if f"{module}.{name}" in MOVED:
        return importlib.import_module(f"{module}.{name}")
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def forwarding(module: str) -> Callable[[str], Any]:
    """The ``__getattr__`` of a module that is still there, but has lost a name."""
    return partial(find_moved, module)


def _new_module(old: str) -> str | None:
    """The module that has taken the place of ``old``, if there is one."""
    if old in MOVED:
        return MOVED[old]
    parent, _, child = old.rpartition(".")
    new_parent = _new_module(parent) if parent else None
    if new_parent is None or not hasattr(importlib.import_module(new_parent), "__path__"):
        return None
    new = f"{new_parent}.{child}"
    return new if find_spec(new) else None


class _StandIn(ModuleType):
    _successor: ModuleType

    @property
    def __dict__(self) -> dict[str, Any]:  # type: ignore[override]
        """Tools that patch a name look here for the value to put back."""
        return vars(self._successor) | super().__dict__

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            public = [each for each in dir(self) if not each.startswith("_")]
            return getattr(self._successor, "__all__", public)
        if name in _former_names(self.__name__):
            return find_moved(self.__name__, name)
        if _new_module(f"{self.__name__}.{name}"):
            return importlib.import_module(f"{self.__name__}.{name}")
        return getattr(self._successor, name)

    def __setattr__(self, name: str, value: Any) -> None:
        """A setting that a program overrides must reach the code that reads it."""
        is_own = name.startswith("__") or isinstance(value, ModuleType)
        ModuleType.__setattr__(self if is_own else self._successor, name, value)

    def __delattr__(self, name: str) -> None:
        delattr(self._successor, name)

    def __dir__(self) -> list[str]:
        return [*dir(self._successor), *_former_names(self.__name__)]


class _Importer:
    """Answers Python's import system for the old modules."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if not name.startswith("walkedu.") or _new_module(name) is None:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        stand_in = _StandIn(spec.name)
        stand_in._successor = importlib.import_module(str(_new_module(spec.name)))
        return stand_in

    def exec_module(self, module: ModuleType) -> None:
        """A stand-in has no code of its own."""


# First in line, because an update leaves the old folders behind, with nothing but __pycache__ in them.
sys.meta_path.insert(0, _Importer())
