"""A learning curve that grows while a network trains."""

import io
import time
from collections.abc import Mapping
from typing import Any, Self

from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from walkedu.errors import InputError
from walkedu.notebook.style import COLOURS

_LINES = {"loss": ("training", "raw"), "val_loss": ("validation", "people")}  # by Keras's names
_PAUSE_S = 0.7  # drawing takes longer than an epoch of a small network


class LearningCurve:
    """Show the loss while a network trains, and leave the finished curve as an ordinary figure.

    Use it in a ``with`` block, and call ``add`` after each step or epoch. Keras can do that for you::

        with LearningCurve() as curve:
            watch = keras.callbacks.LambdaCallback(on_epoch_end=curve.add)
            model.fit(X, y, epochs=30, callbacks=[watch], verbose=0)

    Parameters
    ----------
    xlabel : what is counted along the bottom

    Attributes
    ----------
    losses : for "loss", and for "val_loss" if it was given, the list of its values so far

    Notes
    -----
    Taught in the primer.
    """

    def __init__(self, xlabel: str = "epoch") -> None:
        self.losses: dict[str, list[float]] = {}
        self._xlabel = xlabel
        self._counts: dict[str, list[int]] = {}
        self._handle: Any = None
        self._drawn_at = -_PAUSE_S

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_failure: object) -> None:
        if self.losses:  # after an interrupt too
            self._draw()

    def add(self, count: int, losses: Mapping[str, float]) -> None:
        """Add a point. ``count`` numbers the steps or epochs from 0, and ``losses`` is like {"loss": 0.4}."""
        if not isinstance(losses, Mapping) or "loss" not in losses:
            raise InputError(
                f'add needs a loss by name, as in add({count}, {{"loss": 0.4}}), but got {losses!r}.'
            )
        for name in _LINES.keys() & losses.keys():
            self.losses.setdefault(name, []).append(float(losses[name]))
            self._counts.setdefault(name, []).append(count + 1)
        if time.monotonic() - self._drawn_at > _PAUSE_S:
            self._draw()

    def _draw(self) -> None:
        figure = Figure()
        ax = figure.subplots()
        for name, (label, role) in _LINES.items():
            if name in self.losses:
                ax.plot(self._counts[name], self.losses[name], color=COLOURS[role], lw=2, label=label)
        ax.set(xlabel=self._xlabel, ylabel="loss", ylim=(0, None))
        ax.locator_params(axis="x", integer=True)
        ax.legend()

        png = io.BytesIO()
        FigureCanvasAgg(figure).print_png(png)
        shown = {"image/png": png.getvalue(), "text/plain": "<A learning curve>"}
        if self._handle is None:
            self._handle = display(shown, raw=True, display_id=True)
        else:
            self._handle.update(shown, raw=True)
        self._drawn_at = time.monotonic()
