"""Write tests/released_names.txt from every release's own code: python tools/released_names.py

A line is a command's flag or choice, a module, or a public name with the arguments that it takes.
"""

import argparse
import ast
import dataclasses
import importlib
import inspect
import pkgutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

from releases import RELEASES, ROOT, export, run_python

LIST = ROOT / "tests" / "released_names.txt"


def arguments(thing: Any) -> str:
    """Such as "acc, rate_hz, gain=, *, seed=", where = marks a default."""
    try:
        parameters = list(inspect.signature(thing).parameters.values())
    except ValueError:  # an exception's
        return ""
    words: list[str] = []
    for parameter in parameters:
        if parameter.kind in (parameter.KEYWORD_ONLY, parameter.VAR_KEYWORD) and "*" not in words:
            words.append("*")
        is_optional = parameter.default is not parameter.empty or "VAR" in parameter.kind.name
        words.append(f"{parameter.name}=" if is_optional else parameter.name)
    return ", ".join(words)


def flags() -> Iterator[str]:
    parser = importlib.import_module("walkedu.cli")._parser()
    (commands,) = (each for each in parser._actions if isinstance(each, argparse._SubParsersAction))
    yield from (f"walkedu {flag}" for flag in parser._option_string_actions)
    for name, command in commands.choices.items():
        for action in command._actions:
            yield from (
                f"walkedu {name} {word}" for word in [*action.option_strings, *(action.choices or ())]
            )


def _defined_in(module: ModuleType) -> set[str]:
    """What it exports or defines, but not what it merely imports for itself."""
    names = set(getattr(module, "__all__", ()))
    for node in ast.parse(inspect.getsource(module)).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                names |= {part.id for part in ast.walk(target) if isinstance(part, ast.Name)}
    return {name for name in names if not name.startswith("_") and hasattr(module, name)}


def _members(cls: type) -> Iterator[str]:
    fields = {field.name for field in dataclasses.fields(cls)} if dataclasses.is_dataclass(cls) else set()
    for name, value in vars(cls).items():
        if name.startswith("_") or name.endswith("_request") or name in fields:  # scikit-learn adds requests
            continue
        is_method = inspect.isfunction(value) or isinstance(value, staticmethod | classmethod)
        if is_method:
            yield f"{name}({arguments(getattr(cls, name))})"
        elif isinstance(value, property | cached_property | bool | int | float | str | tuple):
            yield name


def public_names() -> Iterator[str]:
    import walkedu

    found = [module.name for module in pkgutil.walk_packages(walkedu.__path__, "walkedu.")]
    for place in ["walkedu", *(name for name in found if "._" not in name)]:
        module = importlib.import_module(place)
        yield place
        for name in _defined_in(module):
            thing = getattr(module, name)
            is_own = (
                callable(thing) and getattr(thing, "__module__", "") == place and hasattr(thing, "__name__")
            )
            yield f"{place}:{name}({arguments(thing)})" if is_own else f"{place}:{name}"
            if is_own and inspect.isclass(thing):
                yield from (f"{place}:{name}.{member}" for member in _members(thing))


def listed(trees: Iterable[Path]) -> list[str]:
    lines = set()
    for tree in trees:
        lines |= set(run_python(tree, Path(__file__).resolve(), "--this-tree").splitlines())
    return sorted(lines)


if __name__ == "__main__":
    if "--this-tree" in sys.argv:
        print(*flags(), *public_names(), sep="\n")
    else:
        with tempfile.TemporaryDirectory() as scratch:
            names = listed(export(commit, Path(scratch, commit)) for commit in RELEASES)
        LIST.write_text("".join(f"{line}\n" for line in names), encoding="utf-8", newline="\n")
