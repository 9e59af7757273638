import numpy as np
import pytest

from walkedu import InputError
from walkedu.apps.papers import figures, show_live, show_stored

TRUTH, WALKERS = np.tile(["a", "b"], 20), np.repeat(range(4), 10)


def test_a_live_contest_is_drawn_and_said_in_words(monkeypatch):
    shown = []
    monkeypatch.setattr(figures, "display", lambda data, raw: shown.append(data))
    scores = show_live(
        TRUTH, WALKERS, {"right": [TRUTH] * 3, "lazy": [np.full(40, "a")] * 3}, against="right"
    )
    assert scores.to_dict() == {"right": 100, "lazy": 50} and shown[0]["image/png"].startswith(b"\x89PNG")
    assert shown[0]["text/plain"].endswith("lazy: 50.0 (50.0 to 50.0); -50.0 (-50.0 to -50.0), behind")


def test_mistakes_name_their_cure():
    with pytest.raises(InputError, match="a list with the same number of seeds"):
        show_live(TRUTH, WALKERS, {"right": TRUTH}, against="right")
    with pytest.raises(InputError, match="right"):
        show_live(TRUTH, WALKERS, {"right": [TRUTH] * 3}, against="wrong")
    with pytest.raises(InputError, match="pocket"):
        show_stored("ngo", "pockets", against="Conv1D")
