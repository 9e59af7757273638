"""Dynamic time warping, written to be read.

``batch`` holds the fast versions, which are tested against it.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from walkedu.errors import InputError
from walkedu.validation import Array, Indices, as_signal, one_of, whole

# The moves by which a path may enter a cell. Taught in lesson 08.
# Each move is (rows back, columns back, weight of the local cost). Ties go to the first.
# "fair diagonal" charges the diagonal twice, since it does the work of two moves.
# "asymmetric" always advances the query by one sample, so each of its samples is paid for once.
STEP_PATTERNS = {
    "symmetric": ((1, 1, 1), (1, 0, 1), (0, 1, 1)),
    "fair diagonal": ((1, 1, 2), (1, 0, 1), (0, 1, 1)),
    "asymmetric": ((1, 1, 1), (1, 0, 1), (1, 2, 1)),
}


def local_costs(query: ArrayLike, reference: ArrayLike) -> Array:
    """The Euclidean distance of every query sample (row) from every reference sample (column)."""
    query = as_signal(query, "query")
    reference = as_signal(reference, "reference")
    query = query.reshape(len(query), -1)  # (time, channel), even with one channel
    reference = reference.reshape(len(reference), -1)
    if query.shape[1] != reference.shape[1]:
        raise InputError(
            f"query has {query.shape[1]} channel(s) and reference has {reference.shape[1]}. "
            "Pass the same channels of both."
        )
    return cdist(query, reference)


def _check_corner(rows: int, columns: int, pattern: str, band: int | None, open_ends: bool) -> None:
    """Refuse settings with which no path can reach the table's last corner."""
    one_of(pattern, "pattern", STEP_PATTERNS)
    if band is not None and open_ends:
        raise InputError("A band follows the diagonal, and open ends may lie anywhere. Use one or the other.")
    if band is not None and whole(band, "band", 0) < abs(rows - columns):
        raise InputError(
            f"band={band} cannot reach the corner: the lengths are {rows} and {columns}. "
            f"Use a band of at least {abs(rows - columns)} samples."
        )
    if pattern == "asymmetric" and not open_ends and columns > 2 * rows - 1:
        raise InputError(
            f"Asymmetric steps take a query of {rows} samples no further than {2 * rows - 1}, "
            f"and the reference has {columns}. Swap the two, or pass open_ends=True."
        )


def cost_table(
    query: ArrayLike,
    reference: ArrayLike,
    pattern: str = "symmetric",
    *,
    band: int | None = None,
    open_ends: bool = False,
) -> Array:
    """Fill the table of dynamic time warping (DTW): the cost of the cheapest path to each cell.

    Cell (i, j) pairs sample i of the query with sample j of the reference. Its value is the distance
    between those two samples, plus the value of the best cell from which a move leads to it.

    Parameters
    ----------
    query, reference : (time,) or (time, channel), of any lengths, with the same channels and unit
    pattern : which moves are allowed: "symmetric", "fair diagonal" or "asymmetric" (see ``STEP_PATTERNS``)
    band : how many samples the path may stray from the diagonal. ``None`` sets no limit.
    open_ends : let the query start and end anywhere in the reference. It cannot be used with a band.

    Returns
    -------
    The table (query sample, reference sample), in the signals' unit. A cell that no path reaches is
    infinite. The DTW distance is the last cell, or with ``open_ends`` the least of the last row.

    Notes
    -----
    Taught in lesson 08.

    Examples
    --------
    >>> from walkedu import shapes
    >>> shapes.cost_table([0, 3, 1], [0, 0, 4, 1]).tolist()
    [[0.0, 0.0, 4.0, 5.0], [3.0, 3.0, 1.0, 3.0], [4.0, 4.0, 4.0, 1.0]]
    """
    costs = local_costs(query, reference).tolist()  # one cell at a time, lists are quicker than arrays
    rows = len(costs)
    columns = len(costs[0])
    _check_corner(rows, columns, pattern, band, open_ends)
    moves = STEP_PATTERNS[pattern]
    reach = max(rows, columns) if band is None else band

    table = [[np.inf] * columns for _ in range(rows)]
    for i in range(rows):
        within_band = range(max(0, i - reach), min(columns, i + reach + 1))
        for j in within_band:
            if i == 0 and (j == 0 or open_ends):  # a path may start here
                table[i][j] = costs[i][j]
                continue
            for up, left, weight in moves:
                if i >= up and j >= left:  # the move comes from inside the table
                    by_this_move = table[i - up][j - left] + weight * costs[i][j]
                    table[i][j] = min(table[i][j], by_this_move)
    return np.array(table)


def dtw(
    query: ArrayLike,
    reference: ArrayLike,
    pattern: str = "symmetric",
    *,
    band: int | None = None,
    open_ends: bool = False,
) -> tuple[float, Indices]:
    """Line up two signals by dynamic time warping (DTW), and say how different they still are.

    DTW pairs each sample of one signal with one or more of the other, in order, so that either may run
    faster or slower. Of all such paths it finds the one whose pairs differ least in sum. It fills
    ``cost_table``, and then walks back from the end along the cheapest moves.

    Parameters
    ----------
    query, reference : (time,) or (time, channel), of any lengths, with the same channels and unit
    pattern : which moves are allowed: "symmetric", "fair diagonal" or "asymmetric" (see ``STEP_PATTERNS``)
    band : how many samples the path may stray from the diagonal. ``None`` sets no limit.
    open_ends : let the query start and end anywhere in the reference. It cannot be used with a band.

    Returns
    -------
    distance : the sum of the costs along the path, in the signals' unit; not divided by any length
    path : (pair, 2) rows of (query sample, reference sample), from the start to the end

    Notes
    -----
    This is plain Python. For many pairs, use ``dtw_distances`` or ``subsequence_distances``.
    Taught in lesson 08.

    Examples
    --------
    The query's 0 is paired with both of the reference's. All that is left is 3 against 4.

    >>> from walkedu import shapes
    >>> distance, path = shapes.dtw([0, 3, 1], [0, 0, 4, 1])
    >>> distance, path.tolist()
    (1.0, [[0, 0], [0, 1], [1, 2], [2, 3]])
    """
    table = cost_table(query, reference, pattern, band=band, open_ends=open_ends)
    costs = local_costs(query, reference)
    i = len(table) - 1
    j = int(table[-1].argmin()) if open_ends else table.shape[1] - 1
    distance = float(table[i, j])

    backwards = [(i, j)]
    while i > 0 or (j > 0 and not open_ends):  # until a cell where a path may start
        i, j = _previous_cell(table, costs, i, j, pattern)
        backwards.append((i, j))
    return distance, np.array(backwards[::-1])


def _previous_cell(table: Array, costs: Array, i: int, j: int, pattern: str) -> tuple[int, int]:
    """The cell from which the cheapest path entered cell (i, j)."""
    cost_from = {}
    for up, left, weight in STEP_PATTERNS[pattern]:
        if i >= up and j >= left:
            cell = (i - up, j - left)
            cost_from[cell] = table[cell] + weight * costs[i, j]
    return min(cost_from, key=lambda cell: cost_from[cell])
