"""The one exercise checker. A failed check names the likely mistake where it can."""

from collections.abc import Mapping
from typing import Any

import numpy as np


class CheckFailed(AssertionError):
    """A wrong answer. It is an ``AssertionError``, so graders and test runners count it as one.

    Notes
    -----
    No lesson raises it, but an exercise does, through ``check``.
    """

    def _render_traceback_(self) -> list[str]:  # IPython shows this instead of our own stack
        return [f"✗ Not yet. {self}"]


def check(
    answer: Any, expected: Any, mistakes: Mapping[str, Any] | None = None, *, tolerance: float = 1e-6
) -> None:
    """Print a tick if ``answer`` equals ``expected``; otherwise raise ``CheckFailed``.

    Parameters
    ----------
    answer, expected : numbers, text or arrays, whose shapes must match. A tuple is compared part by part.
    mistakes : maps a piece of advice to the answer that a known slip gives
    tolerance : how far each number may be off

    Notes
    -----
    No lesson teaches it, but every exercise is checked with it.

    Examples
    --------
    >>> from walkedu.notebook import check
    >>> check(60 * 1.8, 108, {"That is steps a second, not a minute.": 1.8})
    ✓ Correct.
    """
    if _same(answer, expected, tolerance):
        print("✓ Correct.")
        return
    for advice, wrong in (mistakes or {}).items():
        if _same(answer, wrong, tolerance):
            raise CheckFailed(f"{advice}\n{_side_by_side(answer, expected)}")
    raise CheckFailed(f"{_diagnose(answer, expected)}\n{_side_by_side(answer, expected)}")


def _as_array(value: Any) -> np.ndarray | None:
    try:
        return np.asarray(value)
    except ValueError:  # ragged
        return None


def _is_numeric(array: np.ndarray) -> bool:
    return array.dtype.kind in "biufc"


def _same(answer: Any, expected: Any, tolerance: float) -> bool:
    if isinstance(expected, tuple):
        is_sequence = isinstance(answer, tuple | list) or (isinstance(answer, np.ndarray) and answer.ndim > 0)
        if not is_sequence or len(answer) != len(expected):
            return False
        return all(_same(got, wanted, tolerance) for got, wanted in zip(answer, expected, strict=True))
    got, wanted = _as_array(answer), np.asarray(expected)
    if got is None or got.shape != wanted.shape:
        return False
    if _is_numeric(got) and _is_numeric(wanted):
        return bool(np.allclose(got, wanted, rtol=0, atol=tolerance))
    return bool(got.tolist() == wanted.tolist())


def _diagnose(answer: Any, expected: Any) -> str:
    if answer is None:
        return "The answer is None. Does your function end with `return`?"
    got, wanted = _as_array(answer), _as_array(expected)
    if got is None and wanted is not None:
        return f"The answer is a list of parts of unequal length, where one array of shape {wanted.shape} is expected."
    if got is None or wanted is None:
        return "The values differ."
    if got.shape != wanted.shape:
        return f"The answer has shape {got.shape}, where {wanted.shape} is expected."
    if _is_numeric(got) and not np.isfinite(got).all():
        return "The answer holds NaN or infinity. Look for a division by zero, an overflow in np.exp or an empty selection."
    if _is_numeric(wanted) and not _is_numeric(got):
        return f"The answer is a {type(answer).__name__}, where numbers are expected."
    return "The values differ."


def _side_by_side(answer: Any, expected: Any) -> str:
    with np.printoptions(precision=4, suppress=True, threshold=24, legacy="1.25"):
        return f"  yours:    {_brief(answer)}\n  expected: {_brief(expected)}"


def _brief(value: Any) -> str:
    array = _as_array(value)
    return np.array2string(array, separator=", ", prefix=" " * 12) if array is not None else repr(value)[:300]
