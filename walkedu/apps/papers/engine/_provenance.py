"""Fingerprints of the code that a result rests on, by which a result that has outlived its code is noticed.

Comments, docstrings, annotations and layout do not count, and nor does the version of Python.
"""

import ast
import hashlib
import inspect
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).resolve().parents[3]

_HELPER = (
    "recording.py",
    "validation.py",
    "datasets/hapt.py",
    "datasets/field/*.py",
    "datasets/simulator/*.py",
    *(f"{folder}/*.py" for folder in ("signals", "steps", "features", "shapes", "nets", "evaluation")),
)
_PEDOMETER = ("league.py", "pedometer/*.py", "pedometer/model/*.npz")
_ENGINE = ("answers", "contests", "people", "scores", "tables")
_WITHOUT_EFFECT = ("annotation", "returns", "type_comment", "kind")


def of_results(paper: str) -> dict[str, str]:
    """Of the helper's algorithms, and of the recipes by which ``paper`` (or "field") uses and scores them."""
    helper = (*_HELPER, *_PEDOMETER) if paper == "field" else _HELPER
    recipes = [f"apps/papers/{paper}.py"]
    if paper != "field":
        recipes += ["apps/papers/methods.py", *(f"apps/papers/engine/{name}.py" for name in _ENGINE)]
    return {"helper": _of_files(helper), "recipes": _of_files(recipes)}


def of_job(work: Callable[..., Any], settings: tuple[Any, ...]) -> str:
    source = Path(inspect.getfile(work))
    paper = settings[0] if work.__name__ == "play" else source.stem  # that one job serves every paper
    return _of_work(paper, source)


@cache
def _of_work(paper: str, source: Path) -> str:
    return "".join([*of_results(paper).values(), _of_file(source)])


def _of_files(patterns: Iterable[str]) -> str:
    paths = [path for pattern in patterns for path in PACKAGE.glob(pattern)]
    each = sorted(_of_file(path) for path in paths if path.name != "__init__.py")  # those only list names
    return hashlib.sha256("".join(each).encode()).hexdigest()[:16]


def _of_file(path: Path) -> str:
    content = path.read_bytes()
    if path.suffix == ".py":
        content = ascii(_meaning(ast.parse(content))).encode()
    return hashlib.sha256(content).hexdigest()


def _meaning(node: Any) -> Any:
    """A syntax tree as plain lists. ``ast.dump`` would not do, since each Python adds empty fields to it."""
    if isinstance(node, list):
        return [_meaning(item) for item in node if not _is_docstring(item)]
    if not isinstance(node, ast.AST):
        return node
    if isinstance(node, ast.JoinedStr):  # some Pythons put empty pieces of text into an f-string
        return ["f-string", *(_meaning(part) for part in node.values if getattr(part, "value", None) != "")]
    fields = [(name, value) for name, value in ast.iter_fields(node) if name not in _WITHOUT_EFFECT]
    filled = [[name, _meaning(value)] for name, value in fields if value is not None and value != []]
    return [type(node).__name__, *filled]


def _is_docstring(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
