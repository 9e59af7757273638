"""A phone in space. Projecting it by hand redraws several times faster than matplotlib's 3D axes."""

from collections.abc import Mapping
from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from numpy.typing import ArrayLike

from walkedu.notebook.style import COLOURS
from walkedu.signals.quaternions import from_euler, rotate
from walkedu.validation import Array

_HALF_SIZE = np.array([0.36, 0.7, 0.05])  # of the phone, along its x, y and z
_SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
_EARPIECE = [[-0.1, 0.6, 0.05], [0.1, 0.6, 0.05]]  # the ends of a line that shows which way up the screen is
# Rows: towards the viewer, screen right, screen up. The viewer stands south-east and a little above.
_CAMERA = rotate(from_euler(np.radians(-58), np.radians(-26), 0), np.eye(3))

# The layers of the drawing, from back to front.
_BEHIND = 1
_BODY = 2
_ON_THE_SCREEN = 3
_IN_FRONT = 4
_TEXT = 5


def _project(points: ArrayLike) -> Array:
    """From east, north and up (..., 3) to the picture's right and up (..., 2)."""
    return np.asarray(points) @ _CAMERA[1:].T


def _faces_the_viewer(direction: Array) -> bool:
    return bool(direction @ _CAMERA[0] > 0)


def _draw_arrow(ax: Axes, tip: Array, label: str, colour: str, *, width: float, layer: int) -> None:
    x, y = _project(tip)
    ax.plot([0, x], [0, y], "-", color=colour, lw=width, zorder=layer)
    ax.plot(x, y, "o", color=colour, markersize=2 * width, zorder=layer)

    # The label stands beyond the tip, and a longer one further out.
    gap = 0.12 + 0.045 * len(label)
    length = max(np.hypot(x, y), 0.1)  # an arrow that points at the viewer has almost none
    outwards = 1 + gap / length
    halo = [withStroke(linewidth=4, foreground="white")]
    ax.text(
        x * outwards,
        y * outwards,
        label,
        color=colour,
        ha="center",
        va="center",
        zorder=_TEXT,
        path_effects=halo,
    )


def _draw_earth_axes(ax: Axes) -> None:
    for name, direction in zip(("east", "north", "up"), np.eye(3), strict=True):
        _draw_arrow(ax, 1.5 * direction, name, "#777777", width=0.8, layer=_BEHIND)


def _draw_body(ax: Axes, q: ArrayLike) -> None:
    """Draw those of the box's six faces that can be seen."""
    for axis, side in product(range(3), (-1, 1)):
        normal = side * np.eye(3)[axis]
        if not _faces_the_viewer(rotate(q, normal)):
            continue
        corners = np.insert(_SQUARE, axis, side, axis=1) * _HALF_SIZE  # (4, 3)
        is_screen = axis == 2 and side == 1
        colour = "#CFE6F5" if is_screen else "#555555"
        x, y = _project(rotate(q, corners)).T
        ax.fill(x, y, facecolor=colour, edgecolor="#222222", zorder=_BODY)
        if is_screen:
            x, y = _project(rotate(q, _EARPIECE)).T
            ax.plot(x, y, "k", lw=3, zorder=_ON_THE_SCREEN)


def _draw_phone_axes(ax: Axes, q: ArrayLike) -> None:
    for name, direction in zip("xyz", rotate(q, np.eye(3)), strict=True):
        tip = 1.05 * direction
        layer = _IN_FRONT if _faces_the_viewer(tip) else _BEHIND
        _draw_arrow(ax, tip, name, COLOURS[name], width=2.2, layer=layer)


def _draw_hinges(ax: Axes, hinges: Mapping[str, Array]) -> None:
    for (name, hinge), role in zip(hinges.items(), ("truth", "rival", "method"), strict=False):
        ends = np.outer([-1.35, 1.35], hinge) / np.linalg.norm(hinge)
        x, y = _project(ends).T
        ax.plot(x, y, "--", color=COLOURS[role], lw=1.8, zorder=_IN_FRONT, label=name)
    ax.legend(loc="upper left", bbox_to_anchor=(0.9, 1))


def draw_phone(ax: Axes, q: ArrayLike, title: str = "", *, hinges: Mapping[str, Array] | None = None) -> None:
    """Draw a phone turned by a quaternion, with its own axes in colour and the Earth's in grey.

    Parameters
    ----------
    ax : ordinary flat axes, not 3D ones
    q : (4,) as w, x, y, z. With ``[1, 0, 0, 0]`` the phone lies face up, and its top points north.
    title : stands above the drawing
    hinges : up to three axes of rotation, drawn as dashed lines. Each has a name for the legend, and a
        direction (3,) as east, north and up.

    Notes
    -----
    Used in lessons 00 and 01.

    Examples
    --------
    A phone that stands upright, after a quarter turn about the east axis:

    >>> from matplotlib.figure import Figure
    >>> from walkedu.notebook import draw_phone
    >>> ax = Figure().subplots()
    >>> draw_phone(ax, [0.707, 0.707, 0, 0], "Upright")
    >>> [text.get_text() for text in ax.texts]
    ['east', 'north', 'up', 'x', 'y', 'z']
    """
    _draw_earth_axes(ax)
    _draw_body(ax, q)
    _draw_phone_axes(ax, q)
    if hinges:
        _draw_hinges(ax, hinges)
    ax.set(xlim=(-1.6, 1.8), ylim=(-1.3, 1.7), aspect="equal")
    ax.set_title(title, loc="center")
    ax.set_axis_off()
