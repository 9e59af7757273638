import pytest

from walkedu import InputError
from walkedu.notebook import LearningCurve, learning_curve


def test_the_curve_grows_while_the_training_runs(screen, monkeypatch):
    monkeypatch.setattr(learning_curve, "_PAUSE_S", -1)
    with LearningCurve() as curve:
        for epoch, loss in enumerate([0.9, 0.5, 0.4]):
            curve.add(epoch, {"loss": loss, "val_loss": 1 - loss / 2, "accuracy": 0.5})
        assert len({shown["image/png"] for shown in screen}) == 3
    assert curve.losses == {"loss": [0.9, 0.5, 0.4], "val_loss": [0.55, 0.75, 0.8]}


def test_quick_steps_are_drawn_together_even_after_an_interrupt(screen, monkeypatch):
    monkeypatch.setattr(learning_curve.time, "monotonic", lambda: 5.0)
    with pytest.raises(KeyboardInterrupt), LearningCurve("move") as curve:
        for move in range(100):
            curve.add(move, {"loss": 1 / (move + 1)})
        raise KeyboardInterrupt
    first, last = screen
    assert first["image/png"] != last["image/png"]


def test_a_bare_number_is_explained(screen):
    with pytest.raises(InputError, match=r'add\(3, {"loss"'):
        LearningCurve().add(3, 0.4)
