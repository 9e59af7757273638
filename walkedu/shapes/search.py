"""Choosing a few columns of a distance table (window, candidate): by clustering, or by their labels."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.metrics import silhouette_score

from walkedu.errors import InputError
from walkedu.progress import progress
from walkedu.validation import Array, Indices, as_signal, one_of, same_length, whole

SEARCHES = ("exhaustive", "breadth-first", "annealing")


def check_count(k: int, available: int, what: str = "samples") -> int:
    if whole(k, "k") > available:
        raise InputError(
            f"k={k} prototypes were asked for, but there are only {available} {what}. Lower k, or pass more data."
        )
    return k


def _as_square(distances: ArrayLike, k: int) -> Array:
    table = as_signal(distances, "distances")
    if table.shape != (len(table), len(table)):
        raise InputError(
            f"distances has shape {table.shape}. Pass a square table, of every sample to every other."
        )
    check_count(k, len(table))
    return table


def pam(distances: ArrayLike, k: int) -> tuple[Indices, float]:
    """Partitioning around medoids: ``k`` medoids, and the summed distance of each sample to its nearest.

    ``distances[i, j]`` is from sample i to candidate j, and need not be symmetric. Each round makes the
    best swap, as Kaufman and Rousseeuw do, where Casado's pseudocode takes any that helps.
    """
    table = _as_square(distances, k)
    medoids: list[int] = []
    nearest = np.full(len(table), np.inf)
    for _ in progress(range(k), "PAM build"):
        costs = np.minimum(table, nearest[:, None]).sum(axis=0)
        costs[medoids] = np.inf
        medoids.append(int(costs.argmin()))
        nearest = np.minimum(nearest, table[:, medoids[-1]])
    for _ in progress(range(100 * k), "PAM swap", total=0):
        costs = _swap_costs(table, medoids)
        place, newcomer = np.unravel_index(costs.argmin(), costs.shape)
        if costs[place, newcomer] >= table[:, medoids].min(axis=1).sum() * (1 - 1e-12):
            break
        medoids[place] = int(newcomer)
    return np.array(medoids), float(table[:, medoids].min(axis=1).sum())


def _swap_costs(table: Array, medoids: list[int]) -> Array:
    """The cost (medoid, candidate) after each possible swap, from two passes over the table."""
    own = table[:, medoids]
    first, second = np.sort(np.column_stack([own, np.full(len(table), np.inf)]), axis=1).T[:2]
    if_kept = np.minimum(table, first[:, None])
    if_removed = np.minimum(table, second[:, None])
    belongs = own.argmin(axis=1) == np.arange(len(medoids))[:, None]
    costs = if_kept.sum(axis=0) + belongs @ (if_removed - if_kept)
    costs[:, medoids] = np.inf
    return costs


def silhouette(distances: ArrayLike, medoids: ArrayLike) -> float:
    """How cleanly the medoids' clusters are parted, from -1 to 1. The table is first made symmetric."""
    table = _as_square(distances, np.size(medoids))
    clusters = table[:, np.asarray(medoids)].argmin(axis=1)
    if not 1 < len(np.unique(clusters)) < len(table):
        raise InputError(
            "A silhouette needs at least two clusters, and fewer clusters than samples. Change k."
        )
    symmetric = (table + table.T) / 2
    np.fill_diagonal(symmetric, 0)
    return float(silhouette_score(symmetric, clusters, metric="precomputed"))


def purity(distances: Array, labels: NDArray[np.generic], chosen: ArrayLike) -> int:
    """Casado's equation 27: how many samples have the label of their nearest prototype."""
    chosen = np.asarray(chosen)
    return int(np.sum(labels[chosen][distances[:, chosen].argmin(axis=1)] == labels))


def summarise(
    distances: ArrayLike,
    labels: ArrayLike,
    k: int,
    search: str = "breadth-first",
    *,
    width: int = 10,
    moves: int = 20_000,
    seed: int = 0,
) -> Indices:
    """Supervised summarisation: ``k`` prototypes of high ``purity`` (Casado et al. 2020, 4.2.3).

    "exhaustive" tries every pair. The paper only names its other two searches. Here "breadth-first"
    grows the best pairs level by level, keeping the ``width`` best sets of each, and "annealing" tries
    ``moves`` random swaps and ever more rarely accepts one that loses.
    """
    one_of(search, "search", SEARCHES)
    table = _as_square(distances, whole(k, "k", 2))
    codes = np.unique(np.asarray(labels), return_inverse=True)[1]
    same_length(distances=table, labels=codes)
    if search == "annealing":
        return _anneal(table, codes, k, whole(moves, "moves"), np.random.default_rng(seed))
    if search == "exhaustive" and k != 2:
        raise InputError(
            f"An exhaustive search is feasible for k=2 only, not k={k}. Use 'breadth-first' or 'annealing'."
        )
    columns, agrees = np.ascontiguousarray(table.T), codes[:, None] == codes

    def best_additions(sets: list[tuple[int, ...]], label: str) -> list[tuple[int, ...]]:
        offers: dict[frozenset[int], tuple[int, tuple[int, ...]]] = {}
        for chosen in progress(sets, label):
            own = columns[list(chosen)]
            right = codes[list(chosen)][own.argmin(axis=0)] == codes
            taken_over = columns < own.min(axis=0)
            scores = np.asarray(np.sum((taken_over & agrees) | (~taken_over & right), axis=1, dtype=np.int32))
            scores[list(chosen)] = -1
            for newcomer in np.argsort(-scores, kind="stable")[
                : min(width, len(table) - len(chosen))
            ].tolist():
                offers.setdefault(frozenset([*chosen, newcomer]), (-scores[newcomer], (*chosen, newcomer)))
        return [grown for _, grown in sorted(offers.values())[: whole(width, "width")]]

    sets: list[tuple[int, ...]] = [(first,) for first in range(len(table))]
    for size in range(2, k + 1):
        sets = best_additions(sets, f"sets of {size}")
    return np.array(sets[0])


def _anneal(table: Array, codes: Indices, k: int, moves: int, rng: np.random.Generator) -> Indices:
    table = np.asfortranarray(table)  # whole columns are read
    chosen = rng.choice(len(table), k, replace=False)
    score = purity(table, codes, chosen)
    best, best_score = chosen, score
    for temperature in progress(np.geomspace(0.01 * len(table), 0.0001 * len(table), moves), "annealing"):
        trial, newcomer = chosen.copy(), rng.integers(len(table))
        if newcomer in chosen:
            continue
        trial[rng.integers(k)] = newcomer
        trial_score = purity(table, codes, trial)
        if trial_score >= score + temperature * np.log(1 - rng.random()):
            chosen, score = trial, trial_score
        if score > best_score:
            best, best_score = chosen, score
    return best
