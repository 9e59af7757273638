"""Running a task's full checks, and saying what went wrong without showing the checks themselves."""

import ast
import contextlib
import io
import linecache
import textwrap
import traceback
from dataclasses import dataclass
from types import FrameType
from typing import Any

import numpy as np

from walkedu.notebook.checks import CheckFailed, check

_FILE = "<checks>"
_LONGEST_VALUE = 300


@dataclass(frozen=True)
class Verdict:
    message: str
    is_attempt: bool = True
    has_passed: bool = False


def judge(task: str, checks: str, names: dict[str, Any]) -> Verdict:
    """``names`` are the notebook's. The checks get a copy, so they change none of the student's variables."""
    if task not in names:
        return Verdict(
            f"There is no {task} yet. Run the cell that defines it, and then this one.", is_attempt=False
        )
    passed = 0

    def quiet_check(*arguments: Any, **options: Any) -> None:
        nonlocal passed
        with contextlib.redirect_stdout(io.StringIO()):
            check(*arguments, **options)
        passed += 1

    try:
        exec(compile(checks, _FILE, "exec"), names | {"check": quiet_check})
    except NotImplementedError:
        advice = "Put your code in place of the line that raises NotImplementedError, and run that cell."
        return Verdict(f"Not started. {advice}", is_attempt=False)
    except Exception as error:
        so_far = f"It passed {passed} check{'s' if passed > 1 else ''}, but not the next." if passed else ""
        lines = [f"Not yet. {so_far}".strip(), *_explain(error), *_the_case(error, checks, names)]
        return Verdict("\n".join(lines))
    return Verdict(f"Correct: {task} passes all {passed} checks.", has_passed=True)


def _explain(error: Exception) -> list[str]:
    if isinstance(error, CheckFailed):
        return [str(error)]
    lines = [f"{type(error).__name__}: {error}".removesuffix(": ")]
    own = [place for place in traceback.walk_tb(error.__traceback__) if _is_the_students(place[0])]
    for frame, number in own[-1:]:
        code = linecache.getline(frame.f_code.co_filename, number).strip()
        lines.append(f"  in {frame.f_code.co_name}, line {number}: {code}")
    return lines


def _is_the_students(frame: FrameType) -> bool:
    return frame.f_globals.get("__name__") == "__main__" and frame.f_code.co_filename != _FILE


def _the_case(error: Exception, checks: str, names: dict[str, Any]) -> list[str]:
    """The call that failed, and the values that the checks made for it."""
    places = [
        place for place in traceback.walk_tb(error.__traceback__) if place[0].f_code.co_filename == _FILE
    ]
    frame, number = places[0]
    tried = _expression_at(checks, number)
    if tried is None:
        return []
    lines = [f"It was tried with: {ast.unparse(tried)}"]
    for name in dict.fromkeys(node.id for node in ast.walk(tried) if isinstance(node, ast.Name)):
        value = frame.f_globals.get(name)
        if value is not names.get(name) and not callable(value):
            lines.append(f"  {name} = {_brief(value)}")
    return lines


def _expression_at(checks: str, line: int) -> ast.expr | None:
    """What that line computes. Of a ``check``, that is the first argument: the others give the answer away."""
    for node in ast.walk(ast.parse(checks)):
        if not isinstance(node, ast.Expr | ast.Assign | ast.Assert) or not node.lineno <= line <= (
            node.end_lineno or 0
        ):
            continue
        value = node.test if isinstance(node, ast.Assert) else node.value
        is_check = isinstance(value, ast.Call) and ast.unparse(value.func) == "check"
        return value.args[0] if isinstance(value, ast.Call) and is_check else value
    return None


def _brief(value: Any) -> str:
    if isinstance(value, np.ndarray) and value.size > 24:
        return f"an array of shape {value.shape}"
    with np.printoptions(precision=4, suppress=True, legacy="1.25"):
        return textwrap.shorten(repr(value), _LONGEST_VALUE, placeholder=" …")
