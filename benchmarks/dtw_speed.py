"""Batch DTW beside aeon, dtaidistance and dtw-python, in cells of the cost table a second.

Run: pip install -c constraints.txt -e ".[test,bench]" && python benchmarks/dtw_speed.py

Everyone gets all cores and the whole task. aeon and dtaidistance have no batch call for asymmetric
steps, so they fill tables of the same size by their own symmetric rule. dtw-python has no threads, so
it runs a part of the task on one core, and its rate is multiplied by the number of cores.
"""

import contextlib
import io
import os
import tracemalloc
from collections.abc import Callable
from typing import Any

import numpy as np
from joblib import cpu_count
from timing import median_seconds

THREADS = cpu_count()
os.environ["OMP_NUM_THREADS"] = os.environ["NUMBA_NUM_THREADS"] = str(THREADS)  # before the peers load

with contextlib.redirect_stdout(io.StringIO()):  # dtw-python greets on import
    import dtw as dtw_python
    from aeon.distances import dtw_pairwise_distance
    from dtaidistance import dtw, dtw_ndim

    from walkedu.shapes import dtw_distances, subsequence_distances


def race(
    title: str, ours: Callable[..., Any], first: Any, second: Any, target: int, **oracle_options: Any
) -> None:
    def cells(some: Any) -> int:
        return sum(map(len, some)) * sum(map(len, second))

    three_axes = first[0].ndim == 2
    as_aeon = [[np.ascontiguousarray(s.T) for s in part] if three_axes else part for part in (first, second)]
    joined, block = [*first, *second], ((0, len(first)), (len(first), len(first) + len(second)))
    matrix = dtw_ndim.distance_matrix_fast if three_axes else dtw.distance_matrix_fast
    part = first[:32]

    def oracle() -> list[list[float]]:
        return [
            [dtw_python.dtw(b, a, distance_only=True, **oracle_options).distance for b in second]
            for a in part
        ]

    rates = {
        "walkedu": cells(first) / median_seconds(lambda: ours(first, second, threads=THREADS), 9),
        "aeon": cells(first) / median_seconds(lambda: dtw_pairwise_distance(*as_aeon, n_jobs=THREADS), 1),
        "dtaidistance": cells(first) / median_seconds(lambda: matrix(joined, block=block, compact=True), 1),
        "dtw-python": THREADS * cells(part) / median_seconds(oracle, 1),
    }
    tracemalloc.start()
    result = ours(first, second, threads=THREADS)
    extra = tracemalloc.get_traced_memory()[1] - result.nbytes
    tracemalloc.stop()

    print(f"{title}, {THREADS} threads")
    for name, rate in rates.items():
        print(f"  {name:13} {rate / 1e9:6.2f} billion cells a second")
    print(f"  {rates.pop('walkedu') / max(rates.values()):.0f} times the fastest peer (target: {target})")
    print(
        f"  largest relative difference from dtw-python: {np.abs(result[: len(part)] / oracle() - 1).max():.0e}"
    )
    print(f"  memory: the result ({result.nbytes / 1e6:.1f} MB) and {extra / 1e6:.1f} MB more")


rng = np.random.default_rng(0)
windows, queries = rng.normal(size=(2048, 250)), rng.normal(size=(64, 125))
race("2,048 windows of 250 against 64 queries of 125", subsequence_distances, windows, queries, 30,
     step_pattern="asymmetric", open_begin=True, open_end=True)  # fmt: skip
strides = [rng.normal(size=(length, 3)) for length in rng.integers(80, 141, 512 + 128)]
race(
    "512 against 128 three-axis samples of 80-140",
    dtw_distances,
    strides[:512],
    strides[512:],
    5,
    step_pattern="symmetric1",
)
