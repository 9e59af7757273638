"""One frame of the live view: the acceleration, and what the student's function makes of it."""

import io
from collections.abc import Callable
from copy import deepcopy
from numbers import Number
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from walkedu.errors import InputError
from walkedu.notebook.plots import ACCELERATION
from walkedu.notebook.style import COLOURS
from walkedu.recording import Recording
from walkedu.validation import Array

_SHORTEST_S = 2.0  # most filters refuse a shorter signal
_EASING = 0.05  # the share by which too wide a range shrinks in each frame


class Scope:
    """Keeps one figure and changes only its lines, which is several times as fast as drawing anew."""

    def __init__(self, function: Callable[[Recording], Any] | None, window_s: float, ylabel: str) -> None:
        self._function = function
        self._window_s = window_s
        height = 2.6 if function is None else 4.2
        # Fixed margins are quicker than the course's automatic ones, and do not jitter.
        figure = Figure(figsize=(9, height), dpi=96, layout="none")  # type: ignore[arg-type]
        self._canvas = FigureCanvasAgg(figure)
        self._axes = figure.subplots(1 if function is None else 2, sharex=True, squeeze=False)[:, 0]
        figure.subplots_adjust(left=0.08, right=0.92, bottom=0.5 / height, top=1 - 0.35 / height, hspace=0.3)

        top, bottom = self._axes[0], self._axes[-1]
        for axis in "xyz":
            top.plot([], [], color=COLOURS[axis], lw=1, label=axis)
        top.legend(loc="upper left", bbox_to_anchor=(1, 1))
        top.set_ylabel(ACCELERATION)
        bottom.set_xlabel("time (s)")
        self._ylabel = ylabel

    def draw(self, recording: Recording, start_s: float, title: str) -> Exception | None:
        """Returns what the student's function raised, if anything. The acceleration is drawn all the same."""
        time_s = start_s + recording.time_s
        top = self._axes[0]
        for line, values in zip(top.lines, recording.acc.T, strict=True):
            line.set_data(time_s, values)
        top.set_xlim(start_s, start_s + self._window_s)
        top.set_title(title, loc="left", parse_math=False)
        _follow(top, recording.acc)
        if self._function is None:
            return None
        for line in list(self._axes[1].lines):
            line.remove()
        if recording.duration_s < min(_SHORTEST_S, self._window_s / 2):
            return None
        try:
            # A copy, since a function that works in place would change the recording that is being replayed.
            self._draw_result(self._function(deepcopy(recording)), recording, time_s)
        except Exception as error:
            return error
        return None

    def _draw_result(self, result: Any, recording: Recording, time_s: Array) -> None:
        ax = self._axes[1]
        name = getattr(self._function, "__name__", "").strip("<>").replace("lambda", "") or "your function"
        if isinstance(result, Number | str | np.generic):
            name = f"{name}: {result:.4g}" if isinstance(result, float | np.floating) else f"{name}: {result}"
            result = []
        values = np.asarray(result)
        is_signal = values.dtype.kind in "biuf" and values.ndim in (1, 2) and len(values) == len(recording)
        if is_signal:
            columns = values.astype(float).reshape(len(values), -1).T
            roles = "xyz" if len(columns) == 3 else ("signal", "method", "rival", "other")
            for number, column in enumerate(columns):
                ax.plot(time_s, column, color=COLOURS[roles[number % len(roles)]], lw=1.2)
            _follow(ax, columns)
        elif _are_samples(values, len(recording)):
            magnitude = np.linalg.norm(recording.acc, axis=1)
            marked = values.astype(int)
            ax.plot(time_s, magnitude, color=COLOURS["signal"], lw=1.2)
            ax.plot(time_s[marked], magnitude[marked], "o", color=COLOURS["method"], ms=7)
            _follow(ax, magnitude)
        else:
            found = "None" if result is None else f"a {type(result).__name__} of shape {values.shape}"
            raise InputError(
                f"It returned {found}. Return a value for each of the {len(recording)} samples, "
                "the indices of some of them, or one number or word."
            )
        ax.set_ylabel(self._ylabel if is_signal else "magnitude (m/s²)")
        ax.set_title(name, loc="left", parse_math=False)

    def png(self) -> bytes:
        picture = io.BytesIO()
        self._canvas.print_png(picture, pil_kwargs={"compress_level": 1})  # quick rather than small
        return picture.getvalue()


def _are_samples(values: Array, count: int) -> bool:
    if values.ndim != 1:
        return False
    return values.size == 0 or (values.dtype.kind in "iu" and values.min() >= 0 and values.max() < count)


def _follow(ax: Axes, values: Array) -> None:
    """Widen the range at once and narrow it slowly, or the picture would jump with every peak that leaves it."""
    finite = values[np.isfinite(values)]
    if not finite.size:
        return
    margin = 0.08 * np.ptp(finite) or 1.0
    low = finite.min() - margin
    high = finite.max() + margin
    if not ax.get_autoscaley_on():  # so not in the first frame
        last_low, last_high = ax.get_ylim()
        low = min(low, last_low + _EASING * (low - last_low))
        high = max(high, last_high + _EASING * (high - last_high))
    ax.set_ylim(low, high)
