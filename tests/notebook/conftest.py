from types import SimpleNamespace

import pytest

from walkedu.notebook import _panels, _teaching, learning_curve, widgets
from walkedu.notebook._exercises import exercise
from walkedu.notebook._live import view


@pytest.fixture(autouse=True)
def copy(tmp_path, monkeypatch):
    """An empty copy of the course."""
    (folder := tmp_path / "my course ä").mkdir()
    monkeypatch.setenv("WALKEDU_COPY", str(folder))
    return folder


@pytest.fixture
def screen(monkeypatch):
    """Everything displayed or updated, in order, but for the hidden note before each panel."""
    shown = []

    def display(thing, **_):
        if thing != {"text/html": _panels._ASLEEP}:
            shown.append(thing)
        return SimpleNamespace(update=display)

    for module in (widgets, learning_curve, _panels, _teaching, exercise, view):
        monkeypatch.setattr(module, "display", display)
    return shown
