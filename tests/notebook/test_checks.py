import numpy as np
import pytest

from walkedu import WalkeduError
from walkedu.notebook import CheckFailed, check, check_environment, environment


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        (np.float32(0.5), 0.5),
        ((1, 2), [1, 2]),
        ([[1, 2], 3], ([1, 2], 3)),
        (np.str_("up"), "up"),
        (np.array([]), []),
    ],
)
def test_a_right_answer_passes_in_any_container(answer, expected, capsys):
    assert check(answer, expected) is None  # nbgrader would read a value as partial credit
    assert capsys.readouterr().out == "✓ Correct.\n"


@pytest.mark.parametrize(
    ("answer", "expected", "message"),
    [
        (90, np.pi / 2, "look like degrees"),
        (None, 1, "return"),
        (1, [1, 1], r"shape \(\), where \(2,\)"),
        ([np.nan], [1], "NaN"),
        ("1", 1, "is a str"),
        ([[1], [1, 2]], [1, 2], "unequal length"),
        (1, (1, 1), "shape"),
        (1.001, 1, "yours: +1.001"),
    ],
)
def test_a_wrong_answer_is_explained(answer, expected, message):
    with pytest.raises(CheckFailed, match=message):
        check(answer, expected, {"These look like degrees.": 90})


def test_the_environment_check_can_fail(monkeypatch, capsys):
    monkeypatch.setattr(environment, "_LIBRARIES", ["no_such_library"])
    with pytest.raises(WalkeduError, match="1 check"):
        check_environment()
    assert "✗ the libraries import" in capsys.readouterr().out
