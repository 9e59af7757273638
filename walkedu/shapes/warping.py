"""Dynamic time warping, written to be read. ``batch`` holds the fast versions, which are tested against it."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from walkedu.errors import InputError
from walkedu.validation import Array, Indices, as_signal, one_of, whole

# Each move is (rows back, columns back, weight of the local cost). Ties go to the first.
STEP_PATTERNS = {
    "symmetric": ((1, 1, 1), (1, 0, 1), (0, 1, 1)),
    "fair diagonal": ((1, 1, 2), (1, 0, 1), (0, 1, 1)),
    "asymmetric": ((1, 1, 1), (1, 0, 1), (1, 2, 1)),
}


def local_costs(query: ArrayLike, reference: ArrayLike) -> Array:
    """The Euclidean distance of every query sample (row) from every reference sample (column)."""
    a, b = as_signal(query, "query"), as_signal(reference, "reference")
    a, b = a.reshape(len(a), -1), b.reshape(len(b), -1)
    if a.shape[1] != b.shape[1]:
        raise InputError(
            f"query has {a.shape[1]} channel(s) and reference has {b.shape[1]}. Pass the same channels of both."
        )
    return cdist(a, b)


def _check_corner(rows: int, columns: int, pattern: str, band: int | None, open_ends: bool) -> None:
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
            f"Asymmetric steps take a query of {rows} samples no further than {2 * rows - 1}, and the reference "
            f"has {columns}. Swap the two, or pass open_ends=True."
        )


def cost_table(
    query: ArrayLike,
    reference: ArrayLike,
    pattern: str = "symmetric",
    *,
    band: int | None = None,
    open_ends: bool = False,
) -> Array:
    """The cost of the cheapest path to each cell (query sample, reference sample); infinite where there is none.

    Parameters
    ----------
    query, reference : (n,) or (n, channels), of any lengths
    pattern : a key of ``STEP_PATTERNS``
    band : how many samples the path may stray from the diagonal
    open_ends : let the query start and end anywhere in the reference
    """
    costs = local_costs(query, reference).tolist()
    rows, columns = len(costs), len(costs[0])
    _check_corner(rows, columns, pattern, band, open_ends)
    reach = max(rows, columns) if band is None else band
    table = [[np.inf] * columns for _ in range(rows)]
    for i in range(rows):
        for j in range(max(0, i - reach), min(columns, i + reach + 1)):
            if i == 0 and (j == 0 or open_ends):
                table[i][j] = costs[i][j]
                continue
            for up, left, weight in STEP_PATTERNS[pattern]:
                if i >= up and j >= left:
                    table[i][j] = min(table[i][j], table[i - up][j - left] + weight * costs[i][j])
    return np.array(table)


def dtw(
    query: ArrayLike,
    reference: ArrayLike,
    pattern: str = "symmetric",
    *,
    band: int | None = None,
    open_ends: bool = False,
) -> tuple[float, Indices]:
    """The distance, not normalised, and its path as rows of (query sample, reference sample). See ``cost_table``."""
    table, costs = (
        cost_table(query, reference, pattern, band=band, open_ends=open_ends),
        local_costs(query, reference),
    )
    i, j = len(table) - 1, int(table[-1].argmin()) if open_ends else table.shape[1] - 1
    distance, path = float(table[i, j]), [(i, j)]
    while i > 0 or (j > 0 and not open_ends):
        offers = {
            (i - up, j - left): table[i - up, j - left] + weight * costs[i, j]
            for up, left, weight in STEP_PATTERNS[pattern]
            if i >= up and j >= left
        }
        i, j = min(offers, key=offers.__getitem__)
        path.append((i, j))
    return distance, np.array(path[::-1])
