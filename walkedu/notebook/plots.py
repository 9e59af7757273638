"""The few plots that every lesson needs. Each draws on the axes it is given."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike

from walkedu.notebook.style import COLOURS
from walkedu.recording import Labels, Recording
from walkedu.steps.scoring import match_events
from walkedu.validation import Array, Indices, as_signal

ACCELERATION = "acceleration (m/s²)"


def legend(ax: Axes, **options: Any) -> None:
    """A legend beside the axes, where it hides no data. Repeated labels appear once."""
    handles, labels = ax.get_legend_handles_labels()
    unique = dict(zip(labels, handles, strict=True))
    if unique:
        ax.legend(unique.values(), unique.keys(), loc="upper left", bbox_to_anchor=(1, 1), **options)


def _label_axes(ax: Axes, xlabel: str, ylabel: str) -> None:
    grid = ax.get_subplotspec()
    shares_with_one_below = (
        len(ax.get_shared_x_axes().get_siblings(ax)) > 1 and grid and not grid.is_last_row()
    )
    ax.set(xlabel="" if shares_with_one_below else xlabel, ylabel=ylabel)


def plot_signal(
    ax: Axes,
    signal: ArrayLike,
    rate_hz: float,
    label: str = "",
    colour: str = "signal",
    *,
    ylabel: str = ACCELERATION,
    **line: Any,
) -> None:
    """Draw a signal (n,) against time. ``colour`` is a key of ``COLOURS``."""
    values = as_signal(signal, "signal", channels=1)
    ax.plot(np.arange(len(values)) / rate_hz, values, color=COLOURS.get(colour, colour), label=label, **line)
    _label_axes(ax, "time (s)", ylabel)
    legend(ax)


def plot_xyz(ax: Axes, signal: ArrayLike, rate_hz: float, *, ylabel: str = ACCELERATION, **line: Any) -> None:
    """Draw the three axes of a sensor (n, 3) against time."""
    for axis, values in zip("xyz", as_signal(signal, "signal", channels=3).T, strict=True):
        plot_signal(ax, values, rate_hz, axis, axis, ylabel=ylabel, **line)


def plot_spectrum(
    ax: Axes, frequency_hz: Array, amplitude: Array, label: str = "", colour: str = "signal", **line: Any
) -> None:
    """Draw what ``walkedu.signals.spectrum`` returns for an acceleration."""
    ax.plot(frequency_hz, amplitude, color=COLOURS.get(colour, colour), label=label, **line)
    _label_axes(ax, "frequency (Hz)", "amplitude (m/s²)")
    legend(ax)


def shade_activities(ax: Axes, recording: Recording, *, named: bool = True) -> None:
    """Tint the background by activity, ``named`` in the legend or not. HAPT's six changes of posture are all "transition"."""
    for label, start, stop in recording.spans():
        name = "transition" if "_to_" in label else label
        colour = COLOURS.get(name, COLOURS["raw"])
        ax.axvspan(
            start / recording.rate_hz,
            stop / recording.rate_hz,
            color=colour,
            alpha=0.22,
            lw=0,
            label=name if named else None,
        )
    legend(ax)


def shade_segments(ax: Axes, segments: Indices, rate_hz: float, colour: str = "method") -> None:
    """Tint each segment (start, stop), in two alternating shades so that neighbours can be told apart."""
    spans = [(start / rate_hz, (stop - start) / rate_hz) for start, stop in segments]
    shades = [(COLOURS[colour], 0.35 if row % 2 else 0.15) for row in range(len(spans))]
    ax.broken_barh(spans, (0, 1), transform=ax.get_xaxis_transform(), facecolors=shades, zorder=0)


def draw_strips(ax: Axes, rows: Mapping[str, tuple[Array, Labels]]) -> None:
    """One strip for each of ``rows``, which gives times in seconds and a label at each. Labels without a colour are grey."""
    for row, (times_s, labels) in enumerate(rows.values()):
        width_s = float(np.median(np.diff(times_s))) if len(times_s) > 1 else 1.0
        for label in np.unique(labels):
            spans = [(time_s - width_s / 2, width_s) for time_s in times_s[labels == label]]
            ax.broken_barh(
                spans,
                (row - 0.4, 0.8),
                facecolors=COLOURS.get(label, COLOURS["raw"]),
                antialiased=False,
                label=label,
            )
    ax.set(yticks=range(len(rows)), yticklabels=list(rows), ylim=(len(rows) - 0.5, -0.5))
    _label_axes(ax, "time (s)", "")
    legend(ax)


def draw_alignment(
    ax: Axes,
    query: Array,
    reference: Array,
    path: Indices,
    rate_hz: float,
    lift: float = 14.0,
    names: tuple[str, str] = ("", ""),
) -> None:
    """Draw ``query`` raised by ``lift`` above ``reference``, with a line for each pair of a DTW ``path``."""
    shift = path[0, 1]
    pairs = [[((i + shift) / rate_hz, query[i] + lift), (j / rate_hz, reference[j])] for i, j in path]
    ax.add_collection(LineCollection(pairs, colors=COLOURS["raw"], linewidths=0.7))
    ax.plot(
        (np.arange(len(query)) + shift) / rate_hz, query + lift, color=COLOURS["method"], lw=2, label=names[0]
    )
    plot_signal(ax, reference, rate_hz, names[1], ylabel=f"m/s² (upper line + {lift:g})", lw=2)


def draw_route(
    ax: Axes,
    position_m: Array,
    label: str = "",
    colour: str = "method",
    *,
    knows_north: bool = True,
    **line: Any,
) -> None:
    """Draw positions (n, 2) as seen from above, with a dot at the start and a square at the end."""
    look: dict[str, Any] = {"color": COLOURS[colour], "lw": 2} | line
    ax.plot(*position_m.T, label=label, **look)
    ax.plot(*position_m[0], "o", *position_m[-1], "s", color=COLOURS[colour], ms=6)
    across, along = (
        ("east", "north") if knows_north else ("right of the first heading", "along the first heading")
    )
    ax.set(xlabel=f"{across} (m)", ylabel=f"{along} (m)", xmargin=0.05)
    ax.set_aspect("equal", "datalim")
    legend(ax)


def plot_scores(
    ax: Axes, scores: pd.DataFrame | pd.Series, xlabel: str, title: str = "", colours: Sequence[str] = ()
) -> None:
    """Labelled bars in per cent of scores from 0 to 1: one group per row, and one bar per column."""
    table = 100 * pd.DataFrame(scores)
    roles = [COLOURS[role] for role in (colours or ("signal", "method", "rival", "other"))]
    table.plot.barh(ax=ax, color=roles[: table.shape[1]], width=0.8, legend=False)
    for bars in ax.containers:
        ax.bar_label(bars, fmt="%.1f", padding=3, fontsize=9)  # type: ignore[arg-type]
    ax.set(xlim=(0, 110), xticks=range(0, 101, 20), xlabel=f"{xlabel} (%)", title=title)
    ax.invert_yaxis()
    if table.shape[1] > 1:
        legend(ax)


def plot_confusion(ax: Axes, shares: pd.DataFrame, title: str = "") -> None:
    """Draw what ``walkedu.evaluation.confusion`` returns, in per cent."""
    ax.imshow(shares, cmap="Blues", vmin=0, vmax=1, aspect="auto")
    large = len(shares) > 6
    for (row, column), share in np.ndenumerate(shares.to_numpy()):
        if share >= 0.005 or not large:
            text = f"{100 * share:.0f}" if large else f"{100 * share:.1f}"
            ax.text(column, row, text, ha="center", va="center", color="white" if share > 0.5 else "black")
    slanted = len(shares) > 3
    ax.set_xticks(
        range(shares.shape[1]), shares.columns, rotation=35 * slanted, ha="right" if slanted else "center"
    )
    ax.set_yticks(range(len(shares)), shares.index)
    ax.set(xlabel="predicted (% of each row)", ylabel="true", title=title)


def mark_steps(
    ax: Axes,
    signal: Array,
    rate_hz: float,
    found: Indices,
    truth: Indices | None = None,
    tolerance_s: float = 0.15,
) -> None:
    """Mark the samples ``found`` on a plotted signal; given ``truth``, as hits, false and missed steps."""
    found = np.asarray(found, dtype=np.intp)
    groups = [("step found", found, "o", "method")]
    if truth is not None:
        pairs = match_events(found, truth, rate_hz, tolerance_s)
        groups = [
            ("hit", found[pairs[:, 0]], "o", "hit"),
            ("false", np.delete(found, pairs[:, 0]), "X", "false"),
            ("missed", np.delete(truth, pairs[:, 1]), "v", "missed"),
        ]
    for name, at, marker, colour in groups:
        ax.plot(
            at / rate_hz, signal[at], marker, color=COLOURS[colour], markersize=6, label=f"{name} ({len(at)})"
        )
    legend(ax)
