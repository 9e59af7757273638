"""The compiled loops behind ``batch``.

One pair's table must be filled in order, so each vector lane holds a different pair. Only the latest
row of the table is kept.
"""

from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from walkedu.shapes._lanes import LANES, absolute, least, load, root, spread, store
from walkedu.validation import Indices

Array = NDArray[Any]  # float32 inside, float64 for results

_compiled = njit(cache=True, nogil=True)


@_compiled
def _aligned_rows(count: int) -> Array:
    """Zeros (count, LANES) in which no row straddles two cache lines."""
    memory = np.zeros((count + 1) * LANES, np.float32)
    skip = (LANES - np.intp(memory.ctypes.data) // 4 % LANES) % LANES
    return memory[skip : skip + count * LANES].reshape(count, LANES)


@_compiled
def _one_asymmetric_row(x: Array, sample: float, row: Array) -> None:
    q = spread(sample)
    back1 = back2 = spread(np.inf)
    for j in range(len(x)):
        above = load(row, j)
        store(row, j, absolute(load(x, j) - q) + least(above, least(back1, back2)))
        back1, back2 = above, back1


@_compiled
def _four_asymmetric_rows(x: Array, samples: Array, row: Array) -> None:
    qa, qb, qc, qd = spread(samples[0]), spread(samples[1]), spread(samples[2]), spread(samples[3])
    a1 = a2 = b1 = b2 = c1 = c2 = d1 = d2 = spread(np.inf)  # one and two columns back, in the row above
    for j in range(len(x)):
        value, a = load(x, j), load(row, j)
        b = absolute(value - qa) + least(a, least(a1, a2))
        c = absolute(value - qb) + least(b, least(b1, b2))
        d = absolute(value - qc) + least(c, least(c1, c2))
        store(row, j, absolute(value - qd) + least(d, least(d1, d2)))
        a1, a2, b1, b2, c1, c2, d1, d2 = a, a1, b, b1, c, c1, d, d1


@_compiled
def subsequence_block(windows: Array, queries: Array, out: Array) -> None:
    length, fours = windows.shape[1], queries.shape[1] // 4 * 4
    x, row = _aligned_rows(length), _aligned_rows(length)
    for first in range(0, len(windows), LANES):
        used = min(LANES, len(windows) - first)
        for lane in range(used):
            for j in range(length):
                x[j, lane] = windows[first + lane, j]
        for q in range(len(queries)):
            row[:] = 0  # an open start: any column is free
            for i in range(0, fours, 4):
                _four_asymmetric_rows(x, queries[q, i : i + 4], row)
            for i in range(fours, queries.shape[1]):
                _one_asymmetric_row(x, queries[q, i], row)
            best = load(row, 0)
            for j in range(length):  # an open end
                best = least(best, load(row, j))
            store(row, 0, best)
            for lane in range(used):
                out[first + lane, q] = row[0, lane]


@_compiled
def _symmetric_row(x: Array, sample: Array, row: Array, corner: float) -> None:
    """``x`` holds each column's channels in consecutive rows."""
    channels, diagonal, left = len(sample), spread(corner), spread(np.inf)
    for j in range(len(row)):
        squares = spread(0.0)
        for channel in range(channels):
            gap = load(x, j * channels + channel) - spread(sample[channel])
            squares = squares + gap * gap
        above = load(row, j)
        left = root(squares) + least(left, least(above, diagonal))
        store(row, j, left)
        diagonal = above


@_compiled
def _length3(a: Any, b: Any, c: Any) -> Any:
    return root(a * a + b * b + c * c)


@_compiled
def _three_axis_row(x: Array, sample: Array, row: Array, corner: float) -> None:
    """``_symmetric_row`` with the loop over channels written out."""
    a, b, c = spread(sample[0]), spread(sample[1]), spread(sample[2])
    diagonal, left = spread(corner), spread(np.inf)
    for j in range(len(row)):
        above = load(row, j)
        cost = _length3(load(x, 3 * j) - a, load(x, 3 * j + 1) - b, load(x, 3 * j + 2) - c)
        left = cost + least(left, least(above, diagonal))
        store(row, j, left)
        diagonal = above


@_compiled
def symmetric_block(
    samples: Array, edges: Indices, templates: Array, template_edges: Indices, out: Array
) -> None:
    """Signals are joined end to end, and part at their ``edges``."""
    channels, lengths = samples.shape[1], np.diff(template_edges)
    for first in range(0, len(lengths), LANES):
        used = min(LANES, len(lengths) - first)
        longest = lengths[first : first + used].max()
        x, row = _aligned_rows(longest * channels), _aligned_rows(longest)
        for lane in range(used):
            for j in range(lengths[first + lane]):
                for channel in range(channels):
                    x[j * channels + channel, lane] = templates[template_edges[first + lane] + j, channel]
        for s in range(len(edges) - 1):
            row[:] = np.inf
            for i in range(edges[s], edges[s + 1]):
                corner = 0.0 if i == edges[s] else np.inf
                if channels == 3:
                    _three_axis_row(x, samples[i], row, corner)
                else:
                    _symmetric_row(x, samples[i], row, corner)
            for lane in range(used):  # padding lies to the right, so it never reaches a lane's own corner
                out[s, first + lane] = row[lengths[first + lane] - 1, lane]
