"""The site's API reference, which Sphinx's autodoc makes from the docstrings of the helper's exports."""

import importlib
import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from walkedu._moved import MOVED

ROOT = Path(__file__).resolve().parent.parent
MODULES = (
    "walkedu",
    "walkedu.datasets",
    "walkedu.signals",
    "walkedu.signals.quaternions",
    "walkedu.steps",
    "walkedu.features",
    "walkedu.shapes",
    "walkedu.nets",
    "walkedu.evaluation",
    "walkedu.pedometer",
    "walkedu.league",
    "walkedu.navigation",
    "walkedu.notebook",
    "walkedu.datasets.simulator",
    "walkedu.apps.papers",
)
_SECTION = re.compile(r"^(\w+)\n-{4,}\n", re.MULTILINE)
_ENTRY = re.compile(r"^([\w*, ]+?) : (.*(?:\n {4}.*)*)", re.MULTILINE)
_LONGEST_VALUE = 300  # a constant's value is shown if it is shorter


def exports(module: str) -> dict[str, Any]:
    """What ``module`` offers, without former names: its ``__all__``, or else all that it defines in public."""
    found = importlib.import_module(module)
    own = [name for name, thing in vars(found).items() if getattr(thing, "__module__", "") == module]
    names = [name for name in getattr(found, "__all__", own) if not name.startswith("_")]
    parent = module.rpartition(".")[0]
    if parent in MODULES and "." in parent:  # what the subpackage offers too is described there, once
        names = [name for name in names if name not in exports(parent)]
    things = {name: getattr(found, name) for name in names if f"{module}:{name}" not in MOVED}
    return {name: thing for name, thing in things.items() if not inspect.ismodule(thing)}


def is_code(thing: Any) -> bool:
    return inspect.isclass(thing) or inspect.isfunction(inspect.unwrap(thing))


def sections(docstring: str) -> dict[str, str]:
    """Each section's text by its title. What comes before the first has the title ""."""
    parts = ["", *_SECTION.split(docstring)]
    return {title: text.strip("\n") for title, text in zip(parts[::2], parts[1::2], strict=True)}


def entries(section: str) -> dict[str, str]:
    """The "name : text" lines."""
    return {name: " ".join(text.split()) for name, text in _ENTRY.findall(section)}


def _with_lessons_linked(text: str) -> str:
    def link(number: re.Match[str]) -> str:
        (lesson,) = (ROOT / "course").glob(f"{number[0]}_*.ipynb")
        return f":doc:`{number[0]} </course/{lesson.stem}>`"

    mention = r"(?<=[Ll]esson)s?\s\d\d(?:(?:,|\sand|\sto)\s\d\d)*\b"
    return re.sub(mention, lambda found: re.sub(r"\d\d", link, found[0]), text)


def _as_definition(entry: re.Match[str]) -> str:
    return f"\n``{entry[1]}``\n    {' '.join(entry[2].split())}\n"


def _laid_out(_app: Any, _what: str, _name: str, _thing: Any, _options: Any, lines: list[str]) -> None:
    """Sphinx's own reader of this style would take the text after a name's colon for a type."""
    blocks = []
    for title, text in sections("\n".join(lines)).items():
        if title in ("Parameters", "Attributes", "Returns", "Raises"):
            text = _ENTRY.sub(_as_definition, text)
        if title != "Examples":
            text = _with_lessons_linked(text)
        blocks += [f".. rubric:: {title}", text] if title else [text]
    lines[:] = [*"\n\n".join(blocks).splitlines(), ""]


def setup(app: Any) -> None:
    """Makes this module an extension of Sphinx."""
    app.connect("autodoc-process-docstring", _laid_out)


def _page(module: str) -> Iterator[str]:
    title = module.removeprefix("walkedu.")
    yield f"{title}\n{'=' * len(title)}"
    yield f".. automodule:: {module}"
    constants = {}
    for name, thing in sorted(exports(module).items(), key=lambda item: item[0].lower()):
        if inspect.isclass(thing):
            yield f".. autoclass:: {name}\n   :members:"
        elif is_code(thing):
            yield f".. autofunction:: {name}"
        else:
            constants[name] = thing
    if constants:
        yield "Constants\n---------"
    for name, value in constants.items():
        keys_only = isinstance(value, dict) and (
            len(repr(value)) > _LONGEST_VALUE or any(map(callable, value.values()))
        )
        shown = f"A dict with the keys ``{list(value)}``" if keys_only else f"``{value!r}``"
        yield f".. py:data:: {name}\n\n   {shown}"


def write_pages(source: Path) -> list[str]:
    """Returns their names, for a table of contents."""
    (source / "reference").mkdir()
    for module in MODULES:
        (source / "reference" / f"{module}.rst").write_text(
            "\n\n".join(_page(module)) + "\n", encoding="utf-8"
        )
    return [f"reference/{module}" for module in MODULES]
