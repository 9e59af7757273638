"""A phone in space. Projecting it by hand redraws several times faster than matplotlib's 3D axes."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from numpy.typing import ArrayLike

from walkedu.notebook.style import COLOURS
from walkedu.signals.quaternions import from_euler, rotate
from walkedu.validation import Array

_HALF_SIZE = np.array([0.36, 0.7, 0.05])
_SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
# Rows: towards the viewer, screen right, screen up. The viewer stands south-east and a little above.
_CAMERA = rotate(from_euler(np.radians(-58), np.radians(-26), 0), np.eye(3))


def _on_screen(points: ArrayLike) -> Array:
    return np.asarray(points) @ _CAMERA[1:].T


def _arrow(ax: Axes, tip: Array, label: str, colour: str, *, width: float, style: str = "-") -> None:
    x, y = _on_screen(tip)
    layer = 4 if tip @ _CAMERA[0] > 0 and width > 1 else 1  # in front of the phone, or behind it
    ax.plot([0, x], [0, y], style, color=colour, lw=width, zorder=layer)
    ax.plot(x, y, "o", color=colour, markersize=2 * width, zorder=layer)
    outwards = 1 + (0.12 + 0.045 * len(label)) / max(np.hypot(x, y), 0.1)
    halo = [withStroke(linewidth=4, foreground="white")]
    ax.text(
        x * outwards, y * outwards, label, color=colour, ha="center", va="center", zorder=5, path_effects=halo
    )


def draw_phone(ax: Axes, q: ArrayLike, title: str = "", *, hinges: Mapping[str, Array] | None = None) -> None:
    """Draw a phone turned by the quaternion ``q``, with its own axes and the Earth's.

    ``hinges`` adds up to three named axes of rotation, given in the Earth frame, as dashed lines.
    """
    for name, direction in zip(("east", "north", "up"), np.eye(3), strict=True):
        _arrow(ax, 1.5 * direction, name, "#777777", width=0.8)
    for axis in range(3):
        for side in (-1, 1):
            if rotate(q, side * np.eye(3)[axis]) @ _CAMERA[0] > 0:
                corners = np.insert(_SQUARE, axis, side, axis=1) * _HALF_SIZE
                is_screen = axis == 2 and side == 1
                face = "#CFE6F5" if is_screen else "#555555"
                ax.fill(*_on_screen(rotate(q, corners)).T, facecolor=face, edgecolor="#222222", zorder=2)
                if is_screen:
                    ax.plot(
                        *_on_screen(rotate(q, [[-0.1, 0.6, 0.05], [0.1, 0.6, 0.05]])).T, "k", lw=3, zorder=3
                    )
    for name, direction in zip("xyz", rotate(q, np.eye(3)), strict=True):
        _arrow(ax, 1.05 * direction, name, COLOURS[name], width=2.2)
    for (name, hinge), role in zip((hinges or {}).items(), ("truth", "rival", "method"), strict=False):
        ends = np.outer([-1.35, 1.35], hinge) / np.linalg.norm(hinge)
        ax.plot(*_on_screen(ends).T, "--", color=COLOURS[role], lw=1.8, zorder=4, label=name)
    if hinges:
        ax.legend(loc="upper left", bbox_to_anchor=(0.9, 1))
    ax.set(xlim=(-1.6, 1.8), ylim=(-1.3, 1.7), aspect="equal")
    ax.set_title(title, loc="center")
    ax.set_axis_off()
