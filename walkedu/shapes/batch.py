"""DTW distances of many pairs at once, compiled, vectorised and threaded. They are computed in float32.

This file checks the input and shares out the work, and ``_kernels`` does it. To learn DTW, read ``warping``.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from typing import Any

import numpy as np
from joblib import cpu_count
from numpy.typing import ArrayLike

from walkedu.errors import InputError
from walkedu.progress import progress
from walkedu.validation import Array, Indices, as_numbers, as_signal, whole

_CELLS_PER_TASK = 2e8  # a few hundredths of a second: short enough for a progress bar and for Ctrl+C
_MOST_GROUPS_PER_TASK = 8  # a group is as many windows as the kernel takes at once
_BLOCK = 128  # samples, and templates, per task
_LARGEST_VALUE = 1e15  # its square still fits in a float32


def _run(work: Callable[[Any], None], tasks: Sequence[Any], threads: int | None) -> None:
    """Call ``work`` on each of the ``tasks``, in several threads, with a progress bar."""
    allowed = cpu_count() if threads is None else whole(threads, "threads")
    # These are Python's threads, because numba's own pool aborts if two callers use it at once.
    with ThreadPoolExecutor(min(len(tasks), allowed)) as pool:
        try:
            for _ in progress(pool.map(work, tasks), "DTW", len(tasks)):
                pass
        finally:
            pool.shutdown(cancel_futures=True)  # after Ctrl+C or an error, start no more tasks


def _check_size(values: Array, name: str) -> None:
    largest = max(abs(values.min()), abs(values.max()))  # finds NaN without a copy of the input
    if not largest < _LARGEST_VALUE:
        as_numbers(values, name)  # raises first, if the cause is a NaN or an infinity
        raise InputError(f"{name} reaches {largest:g}, too large for float32 sums. Scale it down.")


def _shifted(values: Array, offset: Any) -> Array:
    """``values - offset``, subtracted in float64 and only then rounded to float32.

    A shared offset, such as gravity, changes no distance and would use up float32's digits.
    """
    shifted = np.empty(values.shape, np.float32)
    return np.subtract(values, offset, out=shifted, dtype=np.float64)


def as_rows(values: ArrayLike, name: str) -> Array:
    """One-channel signals of equal length as (signal, time). Float arrays are not copied."""
    is_float = isinstance(values, np.ndarray) and values.dtype in (np.float32, np.float64)
    rows = np.asarray(values) if is_float else as_numbers(values, name)
    if rows.size == 0:
        raise InputError(f"{name} is empty. Check the slice or mask that produced it.")
    if rows.ndim == 3 and rows.shape[2] == 1:
        rows = rows[:, :, 0]
    if rows.ndim != 2:
        if rows.ndim == 1:
            cure = f"For a single one, pass {name}[None]."
        else:
            cure = "Pick one channel, as in windows.channel('vertical')."
        raise InputError(f"{name} must have shape (signal, time), but has {rows.shape}. {cure}")
    _check_size(rows, name)
    return rows


def subsequence_distances(windows: ArrayLike, queries: ArrayLike, *, threads: int | None = None) -> Array:
    """Measure how well each query fits somewhere inside each window, by dynamic time warping (DTW).

    Each entry is the distance of ``dtw(query, window, "asymmetric", open_ends=True)``. Every sample of
    the query is paid for once, and the window may have samples to spare before and after the match.

    Parameters
    ----------
    windows : (window, time), one channel
    queries : (query, time), in the same unit and at the same rate; usually shorter than the windows
    threads : how many cores to use. ``None`` takes all.

    Returns
    -------
    The distances (window, query), in the signals' unit. Each is a sum of absolute differences, which is
    not divided by any length. They are computed in float32, so the last digits differ from ``dtw``.

    Notes
    -----
    Asymmetric steps, open ends and absolute differences are as in Casado et al. (2020, sections 4.2 and
    5.2.2). The first call compiles the loops, which takes a few seconds. Taught in lesson 08, and used in Casado's notebook.

    Examples
    --------
    The first window holds the query. In the flat one, its three samples are 1, 3 and 2 away.

    >>> from walkedu import shapes
    >>> windows = [[0, 1, 3, 2, 0], [0, 0, 0, 0, 0]]
    >>> shapes.subsequence_distances(windows, [[1, 3, 2]]).round(2).tolist()
    [[0.0], [6.0]]
    """
    from walkedu.shapes._kernels import LANES, subsequence_block  # numba is slow to import

    windows = as_rows(windows, "windows")
    queries = as_rows(queries, "queries")
    offset = queries.mean(dtype=np.float64)
    shifted_queries = _shifted(queries, offset)
    distances = np.empty((len(windows), len(queries)))

    # The kernel takes windows in groups of LANES, so a task is a whole number of groups.
    cells_per_group = LANES * windows.shape[1] * queries.size
    groups_per_task = int(np.clip(_CELLS_PER_TASK / cells_per_group, 1, _MOST_GROUPS_PER_TASK))
    windows_per_task = LANES * groups_per_task

    def fill_rows(first: int) -> None:
        rows = slice(first, first + windows_per_task)
        subsequence_block(_shifted(windows[rows], offset), shifted_queries, distances[rows])

    _run(fill_rows, range(0, len(windows), windows_per_task), threads)
    return distances


def as_sequences(values: Any, name: str) -> list[Array]:
    """Signals of any lengths, each as (time, channel) with the same channels."""
    if not hasattr(values, "__len__") or not len(values):
        raise InputError(f"{name} is empty or not a list. Pass a list of arrays, such as pieces.data.")
    signals = [as_signal(signal, f"{name}[{row}]") for row, signal in enumerate(values)]
    signals = [signal.reshape(len(signal), -1) for signal in signals]
    channel_counts = {signal.shape[1] for signal in signals}
    if len(channel_counts) > 1:
        raise InputError(
            f"{name} mixes {sorted(channel_counts)} channels. "
            "Give each the shape (time, channel), with the same channels."
        )
    return signals


def _joined(signals: list[Array], offset: Array, name: str) -> tuple[Array, Indices]:
    """Signals end to end as float32 (time, channel), and the edges (signal + 1,) at which they part."""
    values = np.concatenate(signals)
    _check_size(values, name)
    lengths = [len(signal) for signal in signals]
    edges = np.cumsum([0, *lengths], dtype=np.intp)
    return _shifted(values, offset), edges


def dtw_distances(samples: Any, templates: Any, *, threads: int | None = None) -> Array:
    """Measure the dynamic time warping (DTW) distance from each whole signal to each template.

    Each entry is the distance of ``dtw(sample, template)``: symmetric steps, from the start of both
    signals to the end of both. The cost of a cell is the Euclidean distance across the channels.

    Parameters
    ----------
    samples : a list of signals, each (time,) or (time, channel), of any lengths, such as ``pieces.data``
    templates : another such list, with the same channels, unit and rate
    threads : how many cores to use. ``None`` takes all.

    Returns
    -------
    The distances (sample, template), in the signals' unit. Each is a sum along the path, which is not
    divided by any length. They are computed in float32, so the last digits differ from ``dtw``.

    Notes
    -----
    The first call compiles the loops, which takes a few seconds. Taught in lesson 08.

    Examples
    --------
    A slower copy of the bump costs nothing, and a taller one costs its extra height.

    >>> from walkedu import shapes
    >>> shapes.dtw_distances([[0, 3, 0]], [[0, 0, 3, 3, 0], [0, 5, 0]]).round(2).tolist()
    [[0.0, 2.0]]
    """
    from walkedu.shapes._kernels import symmetric_block  # numba is slow to import

    samples = as_sequences(samples, "samples")
    templates = as_sequences(templates, "templates")
    channels = templates[0].shape[1]
    if samples[0].shape[1] != channels:
        raise InputError(
            f"samples have {samples[0].shape[1]} channel(s) and templates have {channels}. "
            "Pass the same channels of both."
        )
    offset = np.mean([template[0] for template in templates], axis=0)
    # Templates that are computed together are padded to the longest of them, so like lengths go together.
    by_length = np.argsort([len(template) for template in templates])
    distances = np.empty((len(samples), len(templates)))

    def fill_block(corner: tuple[int, int]) -> None:
        first_sample, first_template = corner
        rows = slice(first_sample, first_sample + _BLOCK)
        columns = by_length[first_template : first_template + _BLOCK]
        block_samples = samples[rows]
        block_templates = [templates[column] for column in columns]
        sample_values, sample_edges = _joined(block_samples, offset, "samples")
        template_values, template_edges = _joined(block_templates, offset, "templates")
        block = np.empty((len(block_samples), len(block_templates)))
        symmetric_block(sample_values, sample_edges, template_values, template_edges, block)
        distances[rows, columns] = block

    corners = product(range(0, len(samples), _BLOCK), range(0, len(templates), _BLOCK))
    _run(fill_block, list(corners), threads)
    return distances
