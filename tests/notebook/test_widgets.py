import pytest

from walkedu import InputError, WalkeduError
from walkedu.notebook import explore, widgets


def test_the_tests_sweep_every_control_to_its_extremes_and_back(screen):
    seen = []

    @explore(size=(1, 9, 1), colour=["red", "green", "blue"])
    def draw(fig, size=5, colour="green"):
        seen.append((size, colour))
        fig.text(0.5, 0.5, f"{size} {colour}")

    assert {(1, "green"), (9, "green"), (5, "red"), (5, "blue"), (1, "red"), (9, "blue")} <= set(seen)
    assert seen[-1] == seen[0] == (5, "green")
    assert screen[1]["image/png"].startswith(b"\x89PNG") and screen[-1] == screen[1]


def test_the_sweep_finds_a_failure_at_an_extreme(screen):
    with pytest.raises(WalkeduError, match="fails at size=0"):
        explore(size=(0, 9, 1))(lambda fig, size=5: fig.text(0, 0, 1 / size))


def test_the_sweep_finds_a_dead_control(screen):
    with pytest.raises(WalkeduError, match="never changes"):
        explore(size=(0, 9, 1))(lambda fig, size=5: None)


def test_a_student_sees_a_failure_and_can_move_on(screen, monkeypatch):
    monkeypatch.delenv(widgets.SWEEP_VARIABLE)
    explore(size=(0.0, 9.0, 0.5))(lambda fig, size=5.0: fig.text(0, 0, 1 / size))
    slider, live = screen[0].children
    image, excuse, _ = live.children
    slider.value = 0
    assert "ZeroDivisionError" in screen[-1]["text/plain"]
    assert excuse.value == screen[-1]["text/plain"] and image.layout.display == "none"
    slider.value = 2
    assert image.value == screen[-1]["image/png"] and not excuse.value and image.layout.display is None


@pytest.mark.parametrize(
    "controls", [{"other": (0, 1, 1)}, {"size": (0, 1, 1)}, {"size": ["a"]}, {"size": 3}]
)
def test_a_badly_declared_control_is_explained(screen, controls):
    with pytest.raises(InputError, match="default"):
        explore(**controls)(lambda fig, size=5: None)


def test_behind_a_button_nothing_runs_until_the_click(screen, monkeypatch):
    monkeypatch.delenv(widgets.SWEEP_VARIABLE)
    seen = []
    explore("Train", size=(0, 9, 1))(lambda fig, size=5: seen.append(size))
    slider, button, _ = screen[0].children
    slider.value = 7
    assert seen == [5]
    button.click()
    assert seen == [5, 7] and button.description == "Train" and not button.disabled


def test_a_widget_that_reads_a_name_which_a_later_cell_changes_is_found(screen, monkeypatch):
    monkeypatch.setattr(widgets, "_SWEPT", [])
    word = "downstairs"
    explore(size=(8, 20, 1))(lambda fig, size=10: fig.text(0.5, 0.5, word, size=size))
    widgets._check_first_figures()
    word = "upstairs"
    with pytest.raises(WalkeduError, match="no longer draws its first figure"):
        widgets._check_first_figures()
