import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import dtw as oracle
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from walkedu import InputError
from walkedu.shapes import cost_table, dtw, dtw_distances, subsequence_distances

ORACLE_PATTERNS = {"symmetric": "symmetric1", "fair diagonal": "symmetric2", "asymmetric": "asymmetric"}
OPEN = {"step_pattern": "asymmetric", "open_begin": True, "open_end": True, "distance_only": True}
generators = st.integers(0, 10**6).map(np.random.default_rng)


def every_pair(distance, signals, others):
    """The table (signal, other), one pair at a time."""
    rows = []
    for signal in signals:
        rows.append([distance(signal, other) for other in others])
    return rows


def test_a_table_worked_by_hand():
    assert cost_table([0, 3, 1], [0, 0, 4, 1]).tolist() == [[0, 0, 4, 5], [3, 3, 1, 3], [4, 4, 4, 1]]
    assert dtw([0, 3, 1], [0, 0, 4, 1])[1].tolist() == [[0, 0], [0, 1], [1, 2], [2, 3]]


@pytest.mark.parametrize("pattern", ORACLE_PATTERNS)
@pytest.mark.parametrize("band", [None, 4, 7])
@pytest.mark.parametrize("channels", [1, 3])
def test_the_reference_matches_dtw_python(pattern, band, channels):
    rng = np.random.default_rng(0)
    query = rng.normal(size=(20, channels))
    reference = rng.normal(size=(24, channels))
    window = {} if band is None else {"window_type": "sakoechiba", "window_args": {"window_size": band}}
    expected = oracle.dtw(query, reference, step_pattern=ORACLE_PATTERNS[pattern], **window)
    distance, path = dtw(query, reference, pattern, band=band)
    assert distance == pytest.approx(expected.distance)
    assert path.T.tolist() == [expected.index1.tolist(), expected.index2.tolist()]


def test_a_planted_and_stretched_query_is_found_where_it_lies():
    query = np.array([5.0, 9, 7, 3])
    distance, path = dtw(query, [0, 0, 5, 6, 9, 7, 4, 3, 0], "asymmetric", open_ends=True)
    assert distance == 0 and path[:, 1].tolist() == [2, 4, 5, 7]


@given(generators, st.integers(1, 40), st.integers(1, 12), st.integers(1, 11), st.sampled_from([0, 1e4]))
def test_the_subsequence_kernel_equals_the_reference(rng, count, length, query_length, offset):
    def distance(window, query):
        return dtw(query, window, "asymmetric", open_ends=True)[0]

    windows = offset + rng.normal(size=(count, length))
    queries = offset + rng.normal(size=(2, query_length))
    expected = every_pair(distance, windows, queries)
    assert np.allclose(subsequence_distances(windows, queries), expected, rtol=1e-4, atol=1e-6)


@given(generators, st.integers(1, 4), st.integers(1, 35), st.integers(1, 5))
def test_the_symmetric_kernel_equals_the_reference(rng, samples, templates, channels):
    def random_signals(count):
        return [9.81 + rng.normal(size=(length, channels)) for length in rng.integers(1, 10, count)]

    signals = random_signals(samples)
    others = random_signals(templates)
    expected = every_pair(lambda signal, other: dtw(signal, other)[0], signals, others)
    assert np.allclose(dtw_distances(signals, others), expected, rtol=1e-4, atol=1e-6)


@pytest.mark.parametrize("count", [1, 15, 16, 17, 129, 300])
def test_subsequence_distances_equal_dtw_python_for_any_batch_size(hapt, count):
    signal = hapt[0].acc[:, 0]
    windows = np.lib.stride_tricks.sliding_window_view(signal, 250)[::50][:count]
    queries = np.array([signal[15001:15126], signal[19001:19126]])
    expected = every_pair(
        lambda window, query: oracle.dtw(query, window.copy(), **OPEN).distance, windows, queries
    )
    assert np.allclose(subsequence_distances(windows, queries), expected, rtol=1e-4, atol=0)


def test_three_axis_distances_equal_dtw_python_across_blocks(hapt):
    pieces = [hapt[0].acc[8400 + 9 * n :][: 40 + n % 31] for n in range(140)]
    found = dtw_distances(pieces, pieces[::-1])
    for row in (0, 127, 139):
        expected = [
            oracle.dtw(pieces[row], b, step_pattern="symmetric1", distance_only=True).distance
            for b in pieces[::-1]
        ]
        assert np.allclose(found[row], expected, rtol=1e-4, atol=0)


def test_threads_and_concurrent_callers_change_nothing():
    windows = np.random.default_rng(0).normal(size=(300, 30)).astype(np.float32)
    with ThreadPoolExecutor(3) as pool:
        one, two, many = pool.map(
            lambda n: subsequence_distances(windows, windows[:9, :15], threads=n), [1, 2, 7]
        )
    assert np.array_equal(one, two) and np.array_equal(one, many) and not one[:9].diagonal().any()


def test_the_input_is_never_copied_whole():
    windows = np.random.default_rng(0).normal(size=(20_000, 250))
    subsequence_distances(windows[:1], windows[:1])
    tracemalloc.start()
    subsequence_distances(windows, windows[:2, :125], threads=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < windows.nbytes / 20


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dtw(np.ones(5), np.ones(9), band=3), "cannot reach the corner.*at least 4"),
        (lambda: dtw(np.ones(3), np.ones(9), "asymmetric"), "Swap the two"),
        (lambda: dtw(np.ones(3), np.ones(9), band=9, open_ends=True), "one or the other"),
        (lambda: dtw(np.ones((5, 3)), np.ones((5, 2))), "3 channel"),
        (lambda: dtw([], [1]), "empty"),
        (lambda: dtw([1], [1], "sideways"), "Choose from"),
        (lambda: subsequence_distances(np.array([[1, np.nan]]), [[1]]), "windows holds 1 NaN"),
        (lambda: subsequence_distances([[1]], np.array([[np.inf]])), "queries holds 1 NaN or infinite"),
        (lambda: subsequence_distances([[1e30]], [[1]]), "too large"),
        (lambda: subsequence_distances(np.ones((0, 5)), [[1]]), "empty"),
        (lambda: subsequence_distances(np.ones(5), [[1]]), r"windows\[None\]"),
        (lambda: subsequence_distances(np.ones((2, 5, 3)), [[1]]), "Pick one channel"),
        (lambda: dtw_distances([np.ones((5, 3))], [np.ones((5, 2))]), "3 channel"),
        (lambda: dtw_distances([np.ones((5, 3)), np.ones(5)], [np.ones(5)]), "mixes"),
        (lambda: dtw_distances([[1.0]], [[1.0], [np.nan]]), r"templates\[1\] holds"),
        (lambda: dtw_distances([], [[1.0]]), "empty"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()
