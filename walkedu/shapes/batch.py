"""DTW distances of many pairs at once, compiled, vectorised and threaded. They are computed in float32."""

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
_BLOCK = 128  # samples, and templates, per task
_LARGEST_VALUE = 1e15


def _run(work: Callable[[Any], None], tasks: Sequence[Any], threads: int | None) -> None:
    threads = min(len(tasks), cpu_count() if threads is None else whole(threads, "threads"))
    with ThreadPoolExecutor(threads) as pool:  # numba's own pool aborts if two callers use it at once
        try:
            for _ in progress(pool.map(work, tasks), "DTW", len(tasks)):
                pass
        finally:
            pool.shutdown(cancel_futures=True)


def _check_size(values: Array, name: str) -> None:
    largest = max(abs(values.min()), abs(values.max()))  # finds NaN without a copy of the input
    if not largest < _LARGEST_VALUE:
        as_numbers(values, name)
        raise InputError(f"{name} reaches {largest:g}, too large for float32 sums. Scale it down.")


def _shifted(values: Array, offset: Any) -> Array:
    """A shared offset, such as gravity, changes no distance and would use up float32's digits."""
    return np.subtract(values, offset, out=np.empty(values.shape, np.float32), dtype=np.float64)


def as_rows(values: ArrayLike, name: str) -> Array:
    """One-channel signals of equal length as (signal, time). Float arrays are not copied."""
    is_float = isinstance(values, np.ndarray) and values.dtype in (np.float32, np.float64)
    rows = np.asarray(values) if is_float else as_numbers(values, name)
    if rows.size == 0:
        raise InputError(f"{name} is empty. Check the slice or mask that produced it.")
    if rows.ndim == 3 and rows.shape[2] == 1:
        rows = rows[:, :, 0]
    if rows.ndim != 2:
        cure = (
            f"For a single one, pass {name}[None]."
            if rows.ndim == 1
            else "Pick one channel, as in windows.channel('vertical')."
        )
        raise InputError(f"{name} must have shape (signal, time), but has {rows.shape}. {cure}")
    _check_size(rows, name)
    return rows


def subsequence_distances(windows: ArrayLike, queries: ArrayLike, *, threads: int | None = None) -> Array:
    """How well each query (query, time) fits somewhere inside each window (window, time).

    Asymmetric steps, open ends and absolute differences, as in Casado et al. (2020, 4.2 and 5.2.2).
    Returns (window, query), not normalised. ``threads`` defaults to all cores.
    """
    from walkedu.shapes._kernels import LANES, subsequence_block

    windows, queries = as_rows(windows, "windows"), as_rows(queries, "queries")
    offset = queries.mean(dtype=np.float64)
    shifted_queries, out = _shifted(queries, offset), np.empty((len(windows), len(queries)))
    rows = LANES * int(np.clip(_CELLS_PER_TASK / (LANES * windows.shape[1] * queries.size), 1, 8))

    def work(first: int) -> None:
        part = slice(first, first + rows)
        subsequence_block(_shifted(windows[part], offset), shifted_queries, out[part])

    _run(work, range(0, len(windows), rows), threads)
    return out


def as_sequences(values: Any, name: str) -> list[Array]:
    """Signals of any lengths, each as (time, channel) with the same channels."""
    if not hasattr(values, "__len__") or not len(values):
        raise InputError(f"{name} is empty or not a list. Pass a list of arrays, such as pieces.data.")
    signals = [as_signal(signal, f"{name}[{row}]") for row, signal in enumerate(values)]
    signals = [signal.reshape(len(signal), -1) for signal in signals]
    if len(channels := {signal.shape[1] for signal in signals}) > 1:
        raise InputError(
            f"{name} mixes {sorted(channels)} channels. Give each the shape (time, channel), with the same channels."
        )
    return signals


def dtw_distances(samples: Any, templates: Any, *, threads: int | None = None) -> Array:
    """The DTW distance (sample, template) between whole signals (time, channel) of any lengths.

    Symmetric steps and Euclidean local costs, not normalised. ``threads`` defaults to all cores.
    """
    from walkedu.shapes._kernels import symmetric_block

    samples, templates = as_sequences(samples, "samples"), as_sequences(templates, "templates")
    channels = templates[0].shape[1]
    if samples[0].shape[1] != channels:
        raise InputError(
            f"samples have {samples[0].shape[1]} channel(s) and templates have {channels}. Pass the same channels of both."
        )
    offset = np.mean([template[0] for template in templates], axis=0)
    by_length = np.argsort([len(template) for template in templates])  # so that lanes waste little padding
    out = np.empty((len(samples), len(templates)))

    def joined(signals: list[Array], name: str) -> tuple[Array, Indices]:
        values = np.concatenate(signals)
        _check_size(values, name)
        return _shifted(values, offset), np.cumsum([0, *map(len, signals)], dtype=np.intp)

    def work(task: tuple[int, int]) -> None:
        rows, columns = slice(task[0], task[0] + _BLOCK), by_length[task[1] : task[1] + _BLOCK]
        block = np.empty((len(samples[rows]), len(columns)))
        symmetric_block(
            *joined(samples[rows], "samples"), *joined([templates[c] for c in columns], "templates"), block
        )
        out[rows, columns] = block

    _run(work, list(product(range(0, len(samples), _BLOCK), range(0, len(templates), _BLOCK))), threads)
    return out
