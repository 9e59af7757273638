"""What a teacher draws with: an empty board, boxes, arrows and a walking figure."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Arc, Rectangle

from walkedu.notebook import COLOURS
from walkedu.validation import Array

Point = tuple[float, float]


def board(ax: Axes, xlim: Point, ylim: Point, title: str = "", *, square: bool = False) -> Axes:
    ax.set(xlim=xlim, ylim=ylim, title=title, aspect="equal" if square else "auto")
    ax.set_axis_off()
    return ax


def box(ax: Axes, at: Point, text: str, colour: str = "signal", **options: Any) -> None:
    frame = {
        "boxstyle": "round,pad=0.5",
        "facecolor": to_rgba(COLOURS[colour], 0.13),
        "edgecolor": COLOURS[colour],
    }
    ax.text(*at, text, ha="center", va="center", bbox=frame, **options)


def arrow(
    ax: Axes, start: Point, end: Point, colour: str = "truth", style: str = "-|>", **options: Any
) -> None:
    look = {"arrowstyle": style, "color": COLOURS[colour], "lw": 1.5, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", end, start, arrowprops=look | options, annotation_clip=False)


def note(ax: Axes, at: Point, text: str, colour: str = "truth", **options: Any) -> None:
    look: dict[str, Any] = {"ha": "center", "va": "center"} | options
    ax.text(*at, text, color=COLOURS[colour], **look)


def walker(ax: Axes, x: float, phase: float, near_leads: bool = True, size: Point = (1, 1)) -> Point:
    """A figure walking to the right, at ``phase`` 0 (heel strike) to 1 of a step. Returns where its hip is.

    The near leg is dark. ``size`` is the length of a leg in the units of the two axes.
    """
    stance = 0.36 * (1 - 2 * phase)  # the landed leg's angle from the vertical
    hip, bend = np.array([0, np.cos(stance)]), 0.75 * np.sin(np.pi * phase)

    def limb(start: Array, angles: list[float], lengths: list[float], is_near: bool) -> None:
        parts = np.array(lengths)[:, None] * np.column_stack([np.sin(angles), -np.cos(angles)])
        points = np.cumsum([start, *parts], axis=0) * size + [x, 0]
        ax.plot(
            *points.T,
            color=COLOURS["signal" if is_near else "raw"],
            lw=3.2,
            solid_capstyle="round",
            zorder=2 + is_near,
        )

    shoulder = hip + np.array([0.03, 0.62])
    limb(hip, [stance, stance, np.pi / 2 + 0.5 * (phase < 0.1)], [0.5, 0.5, 0.14], near_leads)
    limb(hip, [-stance + bend / 2, -stance - bend / 2, np.pi / 2 - 0.4], [0.48, 0.46, 0.14], not near_leads)
    for sign, is_near in ((-1, near_leads), (1, not near_leads)):
        limb(shoulder, [sign * stance, sign * stance + 0.4], [0.32, 0.28], is_near)
    limb(hip, [np.pi - 0.05], [0.74], True)
    ax.plot(x + 0.05 * size[0], (hip[1] + 0.86) * size[1], "o", color=COLOURS["signal"], ms=13)
    return x, hip[1] * size[1]


def tilted_phone(ax: Axes, angle_deg: float, label: str = "") -> tuple[Array, Array]:
    """A phone from the side, 10 units long, with its top edge raised. Returns the directions of its y and z."""
    angle = np.radians(angle_deg)
    along_y = np.array([np.cos(angle), np.sin(angle)])
    along_z = np.array([-np.sin(angle), np.cos(angle)])
    foot = -4.5 * along_y - 0.6 * along_z
    ax.plot(*np.transpose([foot, foot + 10 * along_y]), color=COLOURS["raw"], lw=9, solid_capstyle="round")
    ax.plot([foot[0] - 2, foot[0] + 11], [foot[1]] * 2, color=COLOURS["not walking"], lw=1)
    ax.add_patch(Arc(tuple(foot), 7, 7, theta1=0, theta2=angle_deg))
    note(ax, (foot[0] + 3.8, foot[1] + angle_deg / 35), label or f"{angle_deg:g}°", ha="left", fontsize=12)
    return along_y, along_z


def chain(
    ax: Axes, y: float, blocks: list[tuple[str, str]], span: Point = (0, 1), gap: float = 0.22
) -> Array:
    """Equal blocks of (text, colour) from left to right, joined by arrows. Returns their middles."""
    pitch = (span[1] - span[0]) / len(blocks)
    middles, half = span[0] + pitch * (np.arange(len(blocks)) + 0.5), pitch * (1 - gap) / 2
    for x, (text, colour) in zip(middles, blocks, strict=True):
        block(ax, (x, y), (2 * half, 1), text, colour)
    for x in middles[:-1]:
        arrow(ax, (x + half, y), (x + pitch - half, y))
    return middles


def block(ax: Axes, at: Point, size: Point, text: str, colour: str = "signal") -> None:
    corner = (at[0] - size[0] / 2, at[1] - size[1] / 2)
    ax.add_patch(
        Rectangle(corner, *size, facecolor=to_rgba(COLOURS[colour], 0.13), edgecolor=COLOURS[colour])
    )
    note(ax, at, text, size=9)
