"""Lesson 01: one angle, and then rotations in space."""

from collections.abc import Callable

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Arc

from drawings.board import arrow, board, note, tilted_phone
from walkedu.notebook import COLOURS, draw_phone
from walkedu.signals import quaternions


def a_turning_phone(fig: Figure) -> tuple[Callable[[int], None], int]:
    fig.set_size_inches(7.5, 2.7)
    left, right = fig.subplots(1, 2)

    def frame(k: int) -> None:
        q = quaternions.from_axis_angle([1, 0.5, 0], np.pi / 4 * (1 - np.cos(2 * np.pi * k / 20)))
        left.clear()
        right.clear()
        draw_phone(left, q)
        right.bar(
            list("xyz"),
            quaternions.rotate(quaternions.conjugate(q), [0, 0, 9.81]),
            color=[COLOURS[a] for a in "xyz"],
        )
        right.set(ylim=(-6, 11), ylabel="reading (m/s²)", title="The same gravity, on turning axes")

    return frame, 20


def one_angle(fig: Figure) -> None:
    fig.set_size_inches(9, 3.6)
    ax = board(fig.subplots(), (-14, 17), (-3.2, 11), square=True)
    along_y, along_z = tilted_phone(ax, 30, "θ")
    push = np.array([0, 9.81])
    corner = along_z * (push @ along_z)
    arrow(ax, (0, 0), tuple(corner), "z", lw=3, mutation_scale=18)
    arrow(ax, tuple(corner), tuple(push), "y", lw=3, mutation_scale=18)
    arrow(ax, (0, 0), tuple(push), lw=3, mutation_scale=18)
    ax.add_patch(Arc((0, 0), 7, 7, theta1=90, theta2=120))
    note(ax, (-1.1, 4.3), "θ", fontsize=12)
    note(ax, (-3.2, 3.3), f"z reads 9.81 cos θ = {push @ along_z:.1f}", "z", ha="right", fontsize=12)
    note(ax, (-2.8, 9.3), f"y reads 9.81 sin θ = {push @ along_y:.1f}", "y", ha="right", fontsize=12)
    note(ax, (0.6, 7), "gravity's push: 9.81", ha="left", fontsize=12)


def one_beat_of_the_filter(fig: Figure) -> None:
    fig.set_size_inches(9, 2.3)
    ax = board(fig.subplots(), (9, 23.5), (-1.5, 1.7))
    ax.axhline(0, color=COLOURS["raw"], lw=1)
    marks = [
        (10, "raw", "last estimate\n10°"),
        (12, "rival", "predicted\n12°"),
        (13, "method", "new estimate\n13°"),
        (22, "other", "the accelerometer\nsays 22°"),
    ]
    for angle, colour, name in marks:
        ax.plot(angle, 0, "o", color=COLOURS[colour], ms=11)
        note(ax, (angle + {12: -0.35, 13: 0.55}.get(angle, 0), -0.7), name)
    arrow(ax, (10, 0.4), (12, 0.4), "rival", lw=2.5)
    note(ax, (10.7, 1.05), "1. predict: add the\ngyroscope's turn")
    arrow(ax, (12, 0.4), (13, 0.4), "method", lw=2.5)
    ax.plot([13, 22], [0.4, 0.4], ":", color=COLOURS["method"])
    note(
        ax,
        (12.5, 1.05),
        "2. correct: go a small share of the way to the accelerometer's angle,\nhere a tenth",
        ha="left",
    )


def a_turn_in_the_plane(fig: Figure) -> None:
    fig.set_size_inches(9, 3)
    for ax, angle_deg, tip in zip(fig.subplots(1, 2), (90, 37), ((0, 5), (4, 3)), strict=True):
        board(ax, (-2.5, 8), (-1, 5.8), f"A turn by {angle_deg}°", square=True)
        ax.plot([-1, 6, np.nan, 0, 0], [0, 0, np.nan, -0.7, 5.7], color=COLOURS["raw"], lw=1)
        arrow(ax, (0, 0), (5, 0), "signal", lw=3)
        arrow(ax, (0, 0), tip, "method", lw=3)
        ax.add_patch(Arc((0, 0), 4, 4, theta1=0, theta2=angle_deg))
        note(ax, (5, -0.6), "(5, 0)", "signal", fontsize=12)
        note(ax, (tip[0] + 0.3, tip[1] + 0.2), str(tip), ha="left", fontsize=12)


def whose_axes(fig: Figure) -> None:
    tipped, quarter = (
        quaternions.from_axis_angle([1, 0, 0], np.pi / 2),
        quaternions.from_axis_angle([0, 0, 1], np.pi / 4),
    )
    first, second, third = fig.subplots(1, 3)
    draw_phone(first, tipped, "q: an upright phone")
    draw_phone(second, quaternions.multiply(quarter, tipped), "turn ⊗ q: about the Earth's up")
    draw_phone(third, quaternions.multiply(tipped, quarter), "q ⊗ turn: about the phone's z")


def the_axis_of_the_correction(fig: Figure) -> None:
    fig.set_size_inches(9, 3.5)
    ax = board(fig.subplots(), (-15, 17), (-2.7, 11.5), square=True)
    _, along_z = tilted_phone(ax, 20)
    arrow(ax, (0, 0), (0, 9.81), "other", lw=3, mutation_scale=18)
    arrow(ax, (0, 0), tuple(9.81 * along_z), "rival", lw=3, mutation_scale=18)
    ax.add_patch(Arc((0, 0), 13, 13, theta1=90, theta2=110))
    ax.plot(0, 0, "o", color=COLOURS["x"], mec="white", ms=12, zorder=9)
    note(ax, (0.6, 9), "measured up\n(0, 0.34, 0.94)", ha="left", fontsize=12)
    note(ax, (-4.2, 8.6), "expected up, if the phone\nwere still flat: (0, 0, 1)", ha="right", fontsize=12)
    note(
        ax,
        (-1.6, 1.3),
        "the axis at right angles to both\nis x, which points at you",
        "x",
        ha="right",
        fontsize=11,
    )


def two_mirrors(fig: Figure) -> None:
    fig.set_size_inches(9, 2.9)
    ax = board(fig.subplots(), (-2.2, 3.9), (-0.55, 1.4), square=True)

    def towards(angle_deg: float, length: float) -> tuple[float, float]:
        return length * np.cos(np.radians(angle_deg)), length * np.sin(np.radians(angle_deg))

    for angle, name in ((20, "mirror 1"), (65, "mirror 2")):
        ax.plot(
            *np.transpose([towards(angle, -0.5), towards(angle, 1.3)]), "--", color=COLOURS["other"], lw=2
        )
        note(ax, towards(angle, 1.33), name, "signal", ha="left")
    for angle, colour, name in ((0, "truth", "start"), (40, "raw", "after 1"), (90, "method", "after both")):
        arrow(ax, (0, 0), towards(angle, 1), colour, lw=2.5)
        note(ax, towards(angle, 1.08), name, colour, ha="left" if angle < 90 else "right")
    ax.add_patch(Arc((0, 0), 0.9, 0.9, theta1=0, theta2=90, color=COLOURS["method"], lw=2))
    note(ax, (2.3, 0.5), "The mirrors are 45° apart.\nThe arrow turns by 90°.", ha="left", fontsize=11)
