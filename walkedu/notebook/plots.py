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

_MOST_CLASSES_IN_FULL = 6  # a larger confusion matrix has no room for decimals and zeros
_MOST_LEVEL_NAMES = 3  # more names under a matrix would run into each other, so they are slanted


def legend(ax: Axes, **options: Any) -> None:
    """Put a legend beside the axes, where it hides no data.

    A label that is repeated appears once. If nothing has a label, there is no legend.

    Parameters
    ----------
    ax : the axes whose lines and areas are to be listed
    options : passed on to matplotlib's ``ax.legend``, such as ``title="people"``

    Notes
    -----
    Used in lesson 00 and most later ones.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from walkedu.notebook import legend
    >>> ax = Figure().subplots()
    >>> lines = ax.plot([[0, 1], [2, 3]], label="walk")  # two lines with one label
    >>> legend(ax)
    >>> [text.get_text() for text in ax.get_legend().texts]
    ['walk']
    """
    handles, labels = ax.get_legend_handles_labels()
    unique = dict(zip(labels, handles, strict=True))
    if unique:
        ax.legend(unique.values(), unique.keys(), loc="upper left", bbox_to_anchor=(1, 1), **options)


def _label_axes(ax: Axes, xlabel: str, ylabel: str) -> None:
    """Of several panels that share their x axis, only the lowest names it."""
    place = ax.get_subplotspec()
    shares_x = len(ax.get_shared_x_axes().get_siblings(ax)) > 1
    has_one_below = place is not None and not place.is_last_row()
    ax.set(xlabel="" if shares_x and has_one_below else xlabel, ylabel=ylabel)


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
    """Draw one signal against time in seconds, and label the axes.

    Parameters
    ----------
    ax : the axes to draw on
    signal : (time,)
    rate_hz : samples a second
    label : its name in the legend, if it should have one
    colour : a key of ``COLOURS``, such as "raw" or "method", or any colour that matplotlib knows
    ylabel : the quantity and its unit; by default, acceleration in m/s²
    line : passed on to ``ax.plot``, such as ``lw=2``

    Notes
    -----
    Used in lesson 00 and most later ones.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from walkedu.notebook import plot_signal
    >>> ax = Figure().subplots()
    >>> plot_signal(ax, [9.8, 12.0, 9.8], rate_hz=2, label="magnitude")
    >>> ax.lines[0].get_xdata().tolist()
    [0.0, 0.5, 1.0]
    """
    values = as_signal(signal, "signal", channels=1)
    time_s = np.arange(len(values)) / rate_hz
    ax.plot(time_s, values, color=COLOURS.get(colour, colour), label=label, **line)
    _label_axes(ax, "time (s)", ylabel)
    legend(ax)


def plot_xyz(ax: Axes, signal: ArrayLike, rate_hz: float, *, ylabel: str = ACCELERATION, **line: Any) -> None:
    """Draw the three axes of a sensor against time: x in red, y in green and z in blue.

    Parameters
    ----------
    ax : the axes to draw on
    signal : (time, 3)
    rate_hz : samples a second
    ylabel : the quantity and its unit; by default, acceleration in m/s²
    line : passed on to ``ax.plot``, such as ``lw=2``

    Notes
    -----
    Used in lessons 00, 05, 12 and 13.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from walkedu import datasets
    >>> from walkedu.notebook import plot_xyz
    >>> walk = datasets.load_hapt(1)[0].bouts("walk")[0]
    >>> ax = Figure().subplots()
    >>> plot_xyz(ax, walk.gyr, walk.rate_hz, ylabel="angular rate (rad/s)")
    >>> [line.get_label() for line in ax.lines]
    ['x', 'y', 'z']
    """
    columns = as_signal(signal, "signal", channels=3).T
    for axis, values in zip("xyz", columns, strict=True):
        plot_signal(ax, values, rate_hz, label=axis, colour=axis, ylabel=ylabel, **line)


def plot_spectrum(
    ax: Axes, frequency_hz: Array, amplitude: Array, label: str = "", colour: str = "signal", **line: Any
) -> None:
    """Draw how strong each frequency is in an acceleration.

    Parameters
    ----------
    ax : the axes to draw on
    frequency_hz, amplitude : both (frequency,), as ``signals.spectrum`` returns them; the amplitude in m/s²
    label : its name in the legend, if it should have one
    colour : a key of ``COLOURS``, or any colour that matplotlib knows
    line : passed on to ``ax.plot``, such as ``lw=2``

    Notes
    -----
    Used in lesson 02.
    """
    ax.plot(frequency_hz, amplitude, color=COLOURS.get(colour, colour), label=label, **line)
    _label_axes(ax, "frequency (Hz)", "amplitude (m/s²)")
    legend(ax)


def shade_activities(ax: Axes, recording: Recording, *, named: bool = True) -> None:
    """Tint the background of a plot by what the person was doing.

    HAPT's six changes of posture are all shown as "transition". An activity that has no entry in
    ``COLOURS`` is grey, and time without a label stays white.

    Parameters
    ----------
    ax : axes with the recording's time in seconds along x
    recording : it must have ``labels``
    named : whether the activities appear in the legend

    Notes
    -----
    Used in lessons 00 and 03.
    """
    for label, start, stop in recording.spans():
        name = "transition" if "_to_" in label else label
        colour = COLOURS.get(name, COLOURS["raw"])
        start_s = start / recording.rate_hz
        end_s = stop / recording.rate_hz
        ax.axvspan(start_s, end_s, color=colour, alpha=0.22, lw=0, label=name if named else None)
    legend(ax)


def shade_segments(ax: Axes, segments: Indices, rate_hz: float, colour: str = "method") -> None:
    """Tint each segment of a plot, in two shades by turns, so that neighbours can be told apart.

    Parameters
    ----------
    ax : axes with the time in seconds along x
    segments : (segment, 2) the start and the stop of each, in samples
    rate_hz : samples a second
    colour : a key of ``COLOURS``

    Notes
    -----
    Used in lesson 05.
    """
    spans = []
    shades = []
    for number, (start, stop) in enumerate(segments):
        opacity = 0.15 if number % 2 == 0 else 0.35
        spans.append((start / rate_hz, (stop - start) / rate_hz))  # the left edge and the width
        shades.append((COLOURS[colour], opacity))
    # Under this transform, the height runs from 0 at the bottom of the axes to 1 at their top.
    ax.broken_barh(spans, (0, 1), transform=ax.get_xaxis_transform(), facecolors=shades, zorder=0)


def _draw_strip(ax: Axes, row: int, times_s: Array, labels: Labels) -> None:
    """A block around each time, as wide as the usual interval between the times."""
    width_s = float(np.median(np.diff(times_s))) if len(times_s) > 1 else 1.0
    height = 0.8  # of the distance between two rows
    for label in np.unique(labels):
        blocks = [(time_s - width_s / 2, width_s) for time_s in times_s[labels == label]]
        colour = COLOURS.get(label, COLOURS["raw"])
        # Antialiasing would leave a pale seam between neighbouring blocks.
        ax.broken_barh(blocks, (row - height / 2, height), facecolors=colour, antialiased=False, label=label)


def draw_strips(ax: Axes, rows: Mapping[str, tuple[Array, Labels]]) -> None:
    """Draw labels over time as coloured strips, one below the other, to compare a guess with the truth.

    Parameters
    ----------
    ax : the axes to draw on
    rows : for the name of each strip, a pair of arrays (time,): times in seconds, and the label at each.
        A label that has no entry in ``COLOURS`` is grey.

    Notes
    -----
    Used in lesson 13.
    """
    for row, (times_s, labels) in enumerate(rows.values()):
        _draw_strip(ax, row, times_s, labels)
    first_at_the_top = (len(rows) - 0.5, -0.5)
    ax.set(yticks=range(len(rows)), yticklabels=list(rows), ylim=first_at_the_top)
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
    """Draw one signal above another, and join the samples that dynamic time warping has paired.

    Parameters
    ----------
    ax : the axes to draw on
    query, reference : (time,) in m/s², of any two lengths. The query is the upper one, and it is moved
        along so that it starts above its first partner.
    path : (pair, 2) for each pair, a sample of ``query`` and one of ``reference``
    rate_hz : samples a second
    lift : how far the query is raised, in m/s²
    names : those of the query and the reference, for the legend

    Notes
    -----
    Used in lesson 08.
    """
    first_partner = path[0, 1]
    query_s = (np.arange(len(query)) + first_partner) / rate_hz
    raised = query + lift

    links = []
    for in_query, in_reference in path:
        upper_end = (query_s[in_query], raised[in_query])
        lower_end = (in_reference / rate_hz, reference[in_reference])
        links.append([upper_end, lower_end])
    ax.add_collection(LineCollection(links, colors=COLOURS["raw"], linewidths=0.7))

    ax.plot(query_s, raised, color=COLOURS["method"], lw=2, label=names[0])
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
    """Draw a route as seen from above, with a dot at its start and a square at its end.

    Parameters
    ----------
    ax : the axes to draw on. A metre becomes equally long in both directions.
    position_m : (point, 2) east and north, in metres
    label : its name in the legend, if it should have one
    colour : a key of ``COLOURS``
    knows_north : if False, the axes are named after the walker's first heading, not after the compass
    line : passed on to ``ax.plot``, such as ``ls="--"``

    Notes
    -----
    Used in lesson 15.
    """
    look: dict[str, Any] = {"color": COLOURS[colour], "lw": 2} | line
    x, y = position_m.T
    ax.plot(x, y, label=label, **look)
    ax.plot(x[0], y[0], "o", color=COLOURS[colour], ms=6)
    ax.plot(x[-1], y[-1], "s", color=COLOURS[colour], ms=6)

    if knows_north:
        ax.set(xlabel="east (m)", ylabel="north (m)")
    else:
        ax.set(xlabel="right of the first heading (m)", ylabel="along the first heading (m)")
    ax.set_xmargin(0.05)
    ax.set_aspect("equal", "datalim")
    legend(ax)


def plot_scores(
    ax: Axes, scores: pd.DataFrame | pd.Series, xlabel: str, title: str = "", colours: Sequence[str] = ()
) -> None:
    """Draw scores as horizontal bars, each with its value in per cent.

    Parameters
    ----------
    ax : the axes to draw on
    scores : shares from 0 to 1. Each row becomes a group of bars, with one bar for each column.
    xlabel : what the scores are, such as "accuracy"; "(%)" is added
    title : stands above the plot
    colours : a key of ``COLOURS`` for each column; by default "signal", "method", "rival" and "other"

    Notes
    -----
    No lesson uses it.
    """
    percent = 100 * pd.DataFrame(scores)
    columns = len(percent.columns)
    roles = colours or ("signal", "method", "rival", "other")
    bar_colours = [COLOURS[role] for role in roles]
    percent.plot.barh(ax=ax, color=bar_colours[:columns], width=0.8, legend=False)
    for bars in ax.containers:
        ax.bar_label(bars, fmt="%.1f", padding=3, fontsize=9)  # type: ignore[arg-type]

    # The axis runs past 100, to leave room for the number beside a full bar.
    ax.set(xlim=(0, 110), xticks=range(0, 101, 20), xlabel=f"{xlabel} (%)", title=title)
    ax.invert_yaxis()  # the first row at the top
    if columns > 1:
        legend(ax)


def _write_percentages(ax: Axes, shares: pd.DataFrame) -> None:
    is_crowded = len(shares) > _MOST_CLASSES_IN_FULL
    decimals = 0 if is_crowded else 1
    for (row, column), share in np.ndenumerate(shares.to_numpy()):
        if share >= 0.005 or not is_crowded:  # a smaller share would be rounded to 0
            colour = "white" if share > 0.5 else "black"  # the larger the share, the darker its cell
            ax.text(column, row, f"{100 * share:.{decimals}f}", ha="center", va="center", color=colour)


def plot_confusion(ax: Axes, shares: pd.DataFrame, title: str = "") -> None:
    """Draw a confusion matrix, which shows what each true class was taken for, in per cent.

    Parameters
    ----------
    ax : the axes to draw on
    shares : (true class, predicted class) from 0 to 1, as ``evaluation.confusion`` returns them
    title : stands above the plot

    Notes
    -----
    Used in lessons 07 and 13.
    """
    ax.imshow(shares, cmap="Blues", vmin=0, vmax=1, aspect="auto")
    _write_percentages(ax, shares)

    rows, columns = shares.shape
    if rows > _MOST_LEVEL_NAMES:
        ax.set_xticks(range(columns), shares.columns, rotation=35, ha="right")
    else:
        ax.set_xticks(range(columns), shares.columns, rotation=0, ha="center")
    ax.set_yticks(range(rows), shares.index)
    ax.set(xlabel="predicted (% of each row)", ylabel="true", title=title)


def mark_steps(
    ax: Axes,
    signal: Array,
    rate_hz: float,
    found: Indices,
    truth: Indices | None = None,
    tolerance_s: float = 0.15,
) -> None:
    """Mark steps on a signal that is plotted already, and count them in the legend.

    Given the truth, a *hit* is a dot, a *false* step a cross, and a *missed* one a triangle.

    Parameters
    ----------
    ax : the axes that show the signal
    signal : (time,) gives each marker its height
    rate_hz : samples a second
    found : (step,) the samples of the steps that a method found
    truth : (step,) the samples of the true steps, if they are known
    tolerance_s : a found step is a hit if it pairs up with a true one at most this far away

    Notes
    -----
    Used in lessons 02, 03, 05 and 13.

    Examples
    --------
    >>> import numpy as np
    >>> from matplotlib.figure import Figure
    >>> from walkedu.notebook import mark_steps
    >>> ax = Figure().subplots()
    >>> mark_steps(ax, np.zeros(200), 50, found=[25, 50, 150], truth=[26, 50, 75])
    >>> [line.get_label() for line in ax.lines]
    ['hit (2)', 'false (1)', 'missed (1)']
    """

    def mark(name: str, samples: Indices, marker: str, colour: str) -> None:
        label = f"{name} ({len(samples)})"
        ax.plot(samples / rate_hz, signal[samples], marker, color=COLOURS[colour], markersize=6, label=label)

    found = np.asarray(found, dtype=np.intp)
    if truth is None:
        mark("step found", found, "o", "method")
    else:
        # For each hit, its place among the found steps and its place among the true ones.
        in_found, in_truth = match_events(found, truth, rate_hz, tolerance_s).T
        mark("hit", found[in_found], "o", "hit")
        mark("false", np.delete(found, in_found), "X", "false")
        mark("missed", np.delete(truth, in_truth), "v", "missed")
    legend(ax)
