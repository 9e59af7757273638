"""The compiled loops behind ``batch``. They fill the same table as ``warping.cost_table``; read that first.

A cell needs its neighbours, so one pair's table must be filled in order. But different pairs do not
need each other. So the loops fill the tables of 16 pairs at once, each in its own lane (see ``_lanes``).

Only the latest row of the tables is kept. It is an array (column, lane), called ``row``, which each
``..._row`` function overwrites with the next one. "Above" means in the row before.

The speed depends on every value of an inner loop staying in the processor's registers. That is why some
steps are written out several times. Run benchmarks/dtw_speed.py after any change.
"""

from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from walkedu.shapes._lanes import LANES, absolute, least, load, root, spread, store
from walkedu.validation import Indices

Array = NDArray[Any]  # float32 inside, float64 for results

_FLOAT32_BYTES = 4

_compiled = njit(cache=True, nogil=True)  # kept on disk, and free to run in several threads at once


@_compiled
def _aligned_rows(count: int) -> Array:
    """Zeros (count, LANES) in which no row straddles two cache lines.

    A processor fetches memory in lines of 64 bytes, which is just the size of a row.
    """
    memory = np.zeros((count + 1) * LANES, np.float32)  # one row to spare
    past_line_start = np.intp(memory.ctypes.data) // _FLOAT32_BYTES % LANES
    skip = (LANES - past_line_start) % LANES
    return memory[skip : skip + count * LANES].reshape(count, LANES)


@_compiled
def _one_asymmetric_row(references: Array, sample: float, row: Array) -> None:
    """Advance ``row`` by one ``sample`` of the query, against ``references`` (column, lane)."""
    query = spread(sample)
    back1 = back2 = spread(np.inf)  # one and two columns back, in the row above
    for column in range(len(references)):
        above = load(row, column)
        cost = absolute(load(references, column) - query)
        store(row, column, cost + least(above, least(back1, back2)))
        back2 = back1
        back1 = above


@_compiled
def _four_asymmetric_rows(references: Array, samples: Array, row: Array) -> None:
    """``_one_asymmetric_row`` for four ``samples`` in one sweep, which reads and writes memory only once.

    Row 0 is the stored one. Rows 1 to 3 exist only in registers, and row 4 takes the place of row 0.
    """
    query1 = spread(samples[0])
    query2 = spread(samples[1])
    query3 = spread(samples[2])
    query4 = spread(samples[3])
    # Each row's cells one and two columns back. Left of the table, no path exists.
    row0_back1 = row1_back1 = row2_back1 = row3_back1 = spread(np.inf)
    row0_back2 = row1_back2 = row2_back2 = row3_back2 = spread(np.inf)
    for column in range(len(references)):
        reference = load(references, column)
        row0 = load(row, column)
        row1 = absolute(reference - query1) + least(row0, least(row0_back1, row0_back2))
        row2 = absolute(reference - query2) + least(row1, least(row1_back1, row1_back2))
        row3 = absolute(reference - query3) + least(row2, least(row2_back1, row2_back2))
        row4 = absolute(reference - query4) + least(row3, least(row3_back1, row3_back2))
        store(row, column, row4)
        # Move one column to the right.
        row0_back1, row0_back2 = row0, row0_back1
        row1_back1, row1_back2 = row1, row1_back1
        row2_back1, row2_back2 = row2, row2_back1
        row3_back1, row3_back2 = row3, row3_back1


@_compiled
def subsequence_block(windows: Array, queries: Array, out: Array) -> None:
    """Fill ``out`` (window, query) from ``windows`` and ``queries`` (signal, time). A lane holds a window."""
    length = windows.shape[1]
    in_fours = queries.shape[1] // 4 * 4  # how many of a query's samples can be taken four at a time
    references = _aligned_rows(length)
    row = _aligned_rows(length)
    for first in range(0, len(windows), LANES):
        used_lanes = min(LANES, len(windows) - first)
        for lane in range(used_lanes):
            for column in range(length):
                references[column, lane] = windows[first + lane, column]

        for query in range(len(queries)):
            row[:] = 0  # an open start: any column is free
            for sample in range(0, in_fours, 4):
                _four_asymmetric_rows(references, queries[query, sample : sample + 4], row)
            for sample in range(in_fours, queries.shape[1]):
                _one_asymmetric_row(references, queries[query, sample], row)

            best = load(row, 0)
            for column in range(length):  # an open end: the cheapest column wins
                best = least(best, load(row, column))
            store(row, 0, best)  # single lanes can be read only from memory
            for lane in range(used_lanes):
                out[first + lane, query] = row[0, lane]


@_compiled
def _symmetric_row(references: Array, sample: Array, row: Array, corner: float) -> None:
    """Advance ``row`` by one ``sample`` (channel,) of the query.

    ``references`` is (column x channel, lane): each column's channels lie in consecutive rows.
    ``corner`` is the cost diagonally before the first column: 0 where the path starts, and else infinite.
    """
    channels = len(sample)
    diagonal = spread(corner)
    left = spread(np.inf)
    for column in range(len(row)):
        squares = spread(0.0)
        for channel in range(channels):
            gap = load(references, column * channels + channel) - spread(sample[channel])
            squares = squares + gap * gap
        above = load(row, column)
        cell = root(squares) + least(left, least(above, diagonal))
        store(row, column, cell)
        left = cell
        diagonal = above


@_compiled
def _length3(x: Any, y: Any, z: Any) -> Any:
    """The length of the vector (x, y, z), in each lane."""
    return root(x * x + y * y + z * z)


@_compiled
def _three_axis_row(references: Array, sample: Array, row: Array, corner: float) -> None:
    """``_symmetric_row`` with the loop over channels written out, for the usual x, y and z."""
    query_x = spread(sample[0])
    query_y = spread(sample[1])
    query_z = spread(sample[2])
    diagonal = spread(corner)
    left = spread(np.inf)
    for column in range(len(row)):
        above = load(row, column)
        gap_x = load(references, 3 * column) - query_x
        gap_y = load(references, 3 * column + 1) - query_y
        gap_z = load(references, 3 * column + 2) - query_z
        cell = _length3(gap_x, gap_y, gap_z) + least(left, least(above, diagonal))
        store(row, column, cell)
        left = cell
        diagonal = above


@_compiled
def symmetric_block(
    samples: Array, edges: Indices, templates: Array, template_edges: Indices, out: Array
) -> None:
    """Fill ``out`` (signal, template) with distances between whole signals. A lane holds a template.

    The signals differ in length, so they come joined end to end in ``samples`` (time, channel): signal
    i runs from ``edges[i]`` up to ``edges[i + 1]``. The templates come in the same way.
    """
    channels = samples.shape[1]
    lengths = np.diff(template_edges)
    for first in range(0, len(lengths), LANES):
        used_lanes = min(LANES, len(lengths) - first)
        longest = lengths[first : first + used_lanes].max()
        references = _aligned_rows(longest * channels)  # shorter templates are padded with zeros
        row = _aligned_rows(longest)
        for lane in range(used_lanes):
            for column in range(lengths[first + lane]):
                for channel in range(channels):
                    value = templates[template_edges[first + lane] + column, channel]
                    references[column * channels + channel, lane] = value

        for signal in range(len(edges) - 1):
            row[:] = np.inf
            for sample in range(edges[signal], edges[signal + 1]):
                corner = 0.0 if sample == edges[signal] else np.inf
                if channels == 3:
                    _three_axis_row(references, samples[sample], row, corner)
                else:
                    _symmetric_row(references, samples[sample], row, corner)
            # Padding lies to the right, so it never reaches a lane's own last column.
            for lane in range(used_lanes):
                out[signal, first + lane] = row[lengths[first + lane] - 1, lane]
