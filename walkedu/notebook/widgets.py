"""The one widget helper: controls above a figure that stays an ordinary, saved output."""

import gc
import inspect
import io
import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from walkedu.errors import InputError, WalkeduError
from walkedu.notebook._panels import Panel, in_place_of_next_output

Draw = Callable[..., None]

SWEEP_VARIABLE = "WALKEDU_SWEEP"  # set by the tests: try every control at its extremes
TIMINGS_VARIABLE = "WALKEDU_REDRAW_LOG"  # set by the benchmark: a file that collects the sweep's timings

_SWEPT: list["Explorer"] = []


def explore(
    button: str | None = None, **controls: tuple[float, float, float] | list[Any]
) -> Callable[[Draw], Draw]:
    """Show the figure that the decorated function draws, and redraw it whenever a control moves.

    The function gets an empty figure, then each control's value. Its defaults are the starting values::

        @explore(cutoff_hz=(1.0, 10.0, 0.5))
        def show(fig, cutoff_hz=3.0):
            fig.subplots().plot(lowpass(signal, 50, cutoff_hz))

    Parameters
    ----------
    button : for slow work such as training, the text of a button. The figure is then redrawn only on a click.
    controls : one for each parameter that may move. ``(lowest, highest, step)`` makes a slider, and a list a choice.

    Returns
    -------
    A decorator, which shows the controls and the figure, and gives the function back unchanged.

    Notes
    -----
    Used in lesson 00, and in all that follow.
    """

    def decorate(draw: Draw) -> Draw:
        explorer = Explorer(draw, controls, button)
        explorer.show()
        if os.environ.get(SWEEP_VARIABLE):
            explorer.sweep()
            _SWEPT.append(explorer)
        return draw

    return decorate


class Explorer:
    """Controls tied to one displayed figure."""

    def __init__(self, draw: Draw, controls: dict[str, Any], button: str | None = None) -> None:
        parameters = inspect.signature(draw).parameters
        for name in controls:
            if name not in parameters or parameters[name].default is inspect.Parameter.empty:
                raise InputError(
                    f"{draw.__name__} needs a parameter {name}=..., whose default starts the control."
                )
        self.draw = draw
        self.controls = {
            name: _control(name, spec, parameters[name].default) for name, spec in controls.items()
        }
        self.button = (
            None if button is None else ipywidgets.Button(description=button, button_style="primary")
        )
        self.picture = b""
        self._failure: Exception | None = None
        self._image, self._excuse = ipywidgets.Image(), ipywidgets.Label(layout={"height": "auto"})

    def show(self) -> None:
        first = self._render()
        buttons = [] if self.button is None else [self.button]
        Panel([*self.controls.values(), *buttons, in_place_of_next_output(self._image, self._excuse)]).show()
        self._handle = display(first, raw=True, display_id=True)
        _spare_the_collector()
        if self.button is not None:
            self.button.on_click(self._redraw_on_click)
            return
        for control in self.controls.values():
            control.observe(self._redraw, "value")

    def _redraw_on_click(self, button: ipywidgets.Button) -> None:
        label, button.description, button.disabled = button.description, "Working…", True
        try:
            self._redraw(None)
        finally:
            button.description, button.disabled = label, False

    def _render(self) -> dict[str, Any]:
        figure, png = Figure(), io.BytesIO()  # not pyplot's: callbacks may run beside another cell
        self.draw(figure, **{name: control.value for name, control in self.controls.items()})
        FigureCanvasAgg(figure).print_png(png)  # savefig would lay the figure out twice
        self.picture = self._image.value = png.getvalue()
        return {"image/png": self.picture, "text/plain": f"<Figure drawn by {self.draw.__name__}>"}

    def _redraw(self, _change: Any) -> None:
        try:
            shown = self._render()
        except Exception as error:  # Jupyter would hide it in a log, and leave a stale figure
            self._failure = error
            shown = {"text/plain": f"These settings give no figure. {type(error).__name__}: {error}"}
        is_drawn = "image/png" in shown
        self._image.layout.display = None if is_drawn else "none"
        self._excuse.value = "" if is_drawn else shown["text/plain"]
        if self._handle is not None:
            self._handle.update(shown, raw=True)

    def sweep(self) -> None:
        """Try each control at its extremes, then all together. Raise if a redraw fails or a control is dead."""
        start = {name: control.value for name, control in self.controls.items()}
        extremes = {name: _extremes(control) for name, control in self.controls.items()}
        first = self.picture
        for name, values in extremes.items():
            if all([self._visit(start | {name: value}) == first for value in values]):  # noqa: C419 - visit all
                raise WalkeduError(f"Moving {name} never changes the figure of {self.draw.__name__}.")
        for end in (0, -1):
            self._visit({name: values[end] for name, values in extremes.items()})
        self._visit(start)

    def _visit(self, settings: dict[str, Any]) -> bytes:
        moved = {name: value for name, value in settings.items() if self.controls[name].value != value}
        for name, value in moved.items():
            began = time.perf_counter()
            self.controls[name].value = value
            if self.button is None:
                _log_time(self.draw.__name__, began)
        if moved and self.button is not None:
            began = time.perf_counter()
            self.button.click()
            _log_time("button", began)
        if self._failure is not None:
            described = ", ".join(f"{name}={value!r}" for name, value in moved.items())
            raise WalkeduError(
                f"{self.draw.__name__} fails at {described}: {self._failure!r}"
            ) from self._failure
        return self.picture


def _check_first_figures() -> None:
    """For the tests, at a notebook's end: a widget must not read a name that a later cell has given a new value."""
    for explorer in _SWEPT:
        first = explorer.picture
        if explorer._render()["image/png"] != first:
            raise WalkeduError(
                f"After the last cell, {explorer.draw.__name__} no longer draws its first figure."
            )


def _spare_the_collector() -> None:
    """Or every few redraws would wait while it searches all the libraries and trained models for garbage."""
    gc.unfreeze()
    gc.collect()
    gc.freeze()


def _log_time(name: str, began: float) -> None:
    if log := os.environ.get(TIMINGS_VARIABLE):
        with Path(log).open("a", encoding="utf-8") as file:
            file.write(f"{name},{time.perf_counter() - began}\n")


def _control(name: str, spec: Any, start: Any) -> ipywidgets.ValueWidget:
    look = {
        "description": name,
        "value": start,
        "style": {"description_width": "9em"},
        "layout": {"width": "34em"},
    }
    if isinstance(spec, list) and start in spec:
        return ipywidgets.Dropdown(options=spec, **look)
    if isinstance(spec, tuple) and len(spec) == 3 and spec[0] <= start <= spec[1]:
        limits = dict(zip(("min", "max", "step"), spec, strict=True))
        if all(isinstance(number, int) for number in (*spec, start)):
            return ipywidgets.IntSlider(**limits, **look)
        return ipywidgets.FloatSlider(**limits, **look)
    raise InputError(
        f"The control {name}={spec!r} cannot start at {start!r}. "
        "Give (lowest, highest, step) or a list of choices, and a default that lies among them."
    )


def _extremes(control: ipywidgets.ValueWidget) -> list[Any]:
    return list(control.options) if isinstance(control, ipywidgets.Dropdown) else [control.min, control.max]
