from types import SimpleNamespace

from IPython import display

from walkedu import progress


def test_in_a_notebook_the_bar_is_a_widget_that_nbval_ignores_and_that_leaves_nothing(monkeypatch, capsys):
    shown = []

    def show(bundle, **_):
        shown.append(bundle)
        return SimpleNamespace(update=show)

    monkeypatch.setattr(progress, "_in_notebook", lambda: True)
    monkeypatch.setattr(progress, "DELAY_S", 0)
    monkeypatch.setattr(display, "display", show)
    assert list(progress.progress(range(3), "counting")) == [0, 1, 2]
    assert [set(bundle) for bundle in shown] == [
        {progress.WIDGET_VIEW},
        set(),
    ] and capsys.readouterr().err == ""
