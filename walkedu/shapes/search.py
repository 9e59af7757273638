"""Choosing a few columns of a distance table (window, candidate): by clustering, or by their labels."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.metrics import silhouette_score

from walkedu.errors import InputError
from walkedu.progress import progress
from walkedu.validation import Array, Indices, as_signal, one_of, same_length, whole

SEARCHES = ("exhaustive", "breadth-first", "annealing")

_MOST_SWAPS_PER_MEDOID = 100  # only a guard: PAM stops by itself long before
_ROUNDING = 1e-12  # a swap must save more than this share of the cost

# Annealing's temperature falls between these shares of the samples. It is the size of a tolerable loss.
_FIRST_TEMPERATURE = 0.01
_LAST_TEMPERATURE = 0.0001

_Set = tuple[int, ...]  # prototypes, in the order in which they were added


def check_count(k: int, available: int, what: str = "samples") -> int:
    """``k``, once it is known that so many prototypes can be chosen from those ``available``."""
    if whole(k, "k") > available:
        raise InputError(
            f"k={k} prototypes were asked for, but there are only {available} {what}. "
            "Lower k, or pass more data."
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
    """Partitioning around medoids (PAM): choose ``k`` samples so that every sample is close to one of them.

    The chosen samples are the medoids. The cost of a choice is the sum of each sample's distance to its
    nearest medoid. PAM first builds a set, by adding whichever sample lowers the cost most. It then
    swaps a medoid for another sample, for as long as that helps.

    Parameters
    ----------
    distances : (sample, sample), where ``distances[i, j]`` is from sample i to candidate j. It need not
        be symmetric.
    k : how many medoids to choose

    Returns
    -------
    medoids : (k,) the numbers of the chosen samples
    cost : of that choice, in the unit of ``distances``

    Notes
    -----
    Each round makes the best swap, as Kaufman and Rousseeuw do, where the pseudocode of Casado et al.
    (2020) takes any that helps. Taught in Casado's notebook.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import shapes
    >>> numbers = np.array([1, 2, 3, 10, 11, 12])
    >>> medoids, cost = shapes.pam(np.abs(numbers[:, None] - numbers), k=2)
    >>> sorted(numbers[medoids].tolist()), cost
    ([2, 11], 4.0)
    """
    table = _as_square(distances, k)
    medoids = _build_medoids(table, k)
    for _ in progress(range(_MOST_SWAPS_PER_MEDOID * k), "PAM swap", total=0):
        costs = _swap_costs(table, medoids)
        place, newcomer = np.unravel_index(costs.argmin(), costs.shape)
        if costs[place, newcomer] >= _cost(table, medoids) * (1 - _ROUNDING):
            break
        medoids[place] = int(newcomer)
    return np.array(medoids), _cost(table, medoids)


def _cost(table: Array, medoids: list[int]) -> float:
    """The sum of each sample's distance to its nearest medoid."""
    return float(table[:, medoids].min(axis=1).sum())


def _build_medoids(table: Array, k: int) -> list[int]:
    """PAM's first stage: ``k`` times, add the candidate that leaves the lowest cost."""
    medoids: list[int] = []
    nearest = np.full(len(table), np.inf)  # each sample's distance to its nearest medoid so far
    for _ in progress(range(k), "PAM build"):
        costs = np.minimum(table, nearest[:, None]).sum(axis=0)  # (candidate,)
        costs[medoids] = np.inf  # none is chosen twice
        newcomer = int(costs.argmin())
        medoids.append(newcomer)
        nearest = np.minimum(nearest, table[:, newcomer])
    return medoids


def _swap_costs(table: Array, medoids: list[int]) -> Array:
    """The cost (medoid, candidate) after each possible swap, from two passes over the table.

    After a swap, a sample goes to the newcomer or to the nearest old medoid that is left. That is its
    own medoid, unless its own was the one removed: then it is its second nearest.
    """
    to_medoids = table[:, medoids]  # (sample, medoid)
    no_medoid = np.full(len(table), np.inf)  # stands in as the second nearest, if there is only one
    in_order = np.sort(np.column_stack([to_medoids, no_medoid]), axis=1)
    nearest = in_order[:, 0]
    second_nearest = in_order[:, 1]

    # Each sample's distance (sample, candidate) once the candidate is in, if its own medoid stays or goes.
    if_kept = np.minimum(table, nearest[:, None])
    if_removed = np.minimum(table, second_nearest[:, None])

    own_medoid = to_medoids.argmin(axis=1)
    belongs = own_medoid == np.arange(len(medoids))[:, None]  # (medoid, sample)
    cost_of_removal = belongs @ (if_removed - if_kept)  # summed over each medoid's own samples
    costs = if_kept.sum(axis=0) + cost_of_removal
    costs[:, medoids] = np.inf  # a medoid cannot come in a second time
    return costs


def silhouette(distances: ArrayLike, medoids: ArrayLike) -> float:
    """Score how cleanly the clusters around some medoids are parted.

    A cluster is the samples that are nearest to one medoid. Say that a sample lies a from its own
    cluster on average, and b from the next nearest. It then scores (b - a) / max(a, b).

    Parameters
    ----------
    distances : (sample, sample). Once the clusters are formed, its two directions are averaged.
    medoids : the numbers of two or more samples, as from ``pam``

    Returns
    -------
    The mean score of the samples, from -1 to 1. It is near 1 for well-parted clusters.

    Notes
    -----
    Taught in Casado's notebook.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import shapes
    >>> numbers = np.array([0, 1, 10, 11])
    >>> round(shapes.silhouette(np.abs(numbers[:, None] - numbers), medoids=[0, 2]), 2)
    0.9
    """
    table = _as_square(distances, np.size(medoids))
    clusters = table[:, np.asarray(medoids)].argmin(axis=1)
    if not 1 < len(np.unique(clusters)) < len(table):
        raise InputError(
            "A silhouette needs at least two clusters, and fewer clusters than samples. Change k."
        )
    symmetric = (table + table.T) / 2
    np.fill_diagonal(symmetric, 0)  # scikit-learn requires it
    return float(silhouette_score(symmetric, clusters, metric="precomputed"))


def purity(distances: Array, labels: NDArray[np.generic], chosen: ArrayLike) -> int:
    """Count the samples that have the same label as their nearest prototype.

    Parameters
    ----------
    distances : an array (sample, sample), where ``distances[i, j]`` is from sample i to candidate j
    labels : an array (sample,)
    chosen : the numbers of the samples that are prototypes

    Returns
    -------
    A count, from 0 to the number of samples.

    Notes
    -----
    This is equation 27 of Casado et al. (2020). No lesson calls it. It is the score that ``summarise``,
    of Casado's notebook, tries to raise.

    Examples
    --------
    With 1 and 9 as the prototypes, only the 4 is nearest to one of the wrong label.

    >>> import numpy as np
    >>> from walkedu import shapes
    >>> numbers = np.array([1, 2, 4, 9])
    >>> labels = np.array(["sit", "sit", "walk", "walk"])
    >>> shapes.purity(np.abs(numbers[:, None] - numbers), labels, chosen=[0, 3])
    3
    """
    chosen = np.asarray(chosen)
    nearest = distances[:, chosen].argmin(axis=1)  # (sample,) a place in ``chosen``
    predicted = labels[chosen][nearest]
    return int(np.sum(predicted == labels))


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
    """Search for ``k`` prototypes such that most samples have the label of their nearest one.

    That count is the ``purity``. There are far too many sets to try them all, except for pairs. So
    "breadth-first" grows the best pairs one prototype at a time, and keeps only the best few sets of each
    size. "annealing" swaps prototypes at random, and ever more rarely accepts a swap that loses.

    Parameters
    ----------
    distances : (sample, sample), where ``distances[i, j]`` is from sample i to candidate j
    labels : (sample,)
    k : how many prototypes to choose, at least 2
    search : "breadth-first", "annealing", or "exhaustive", which tries every pair and needs ``k=2``
    width : how many sets of each size "breadth-first" keeps
    moves : how many swaps "annealing" tries
    seed : decides those swaps

    Returns
    -------
    The numbers (k,) of the chosen samples. The set is a good one, but it is surely the best only if
    every pair was tried.

    Notes
    -----
    This is the supervised summarisation of Casado et al. (2020, section 4.2.3). Besides the exhaustive
    one, the paper only names its searches, so their details are ours. Taught in Casado's notebook.

    Examples
    --------
    The 4 must be chosen: with the 9 in its place, it would lie nearer to a "sit".

    >>> import numpy as np
    >>> from walkedu import shapes
    >>> numbers = np.array([1, 2, 4, 9])
    >>> distances = np.abs(numbers[:, None] - numbers)
    >>> chosen = shapes.summarise(distances, ["sit", "sit", "walk", "walk"], k=2)
    >>> numbers[chosen].tolist()
    [1, 4]
    """
    one_of(search, "search", SEARCHES)
    table = _as_square(distances, whole(k, "k", 2))
    _, codes = np.unique(np.asarray(labels), return_inverse=True)  # numbers compare quicker than words
    same_length(distances=table, labels=codes)
    if search == "annealing":
        return _anneal(table, codes, k, whole(moves, "moves"), np.random.default_rng(seed))
    if search == "exhaustive" and k != 2:
        raise InputError(
            f"An exhaustive search is feasible for k=2 only, not k={k}. Use 'breadth-first' or 'annealing'."
        )
    # Its first round tries every pair, so for k=2 the breadth-first search is the exhaustive one.
    return _breadth_first(table, codes, k, whole(width, "width"))


def _breadth_first(table: Array, codes: Indices, k: int, width: int) -> Indices:
    """Grow sets from every single sample up to size ``k``, and keep the ``width`` purest of each size."""
    by_candidate = np.ascontiguousarray(table.T)  # (candidate, sample); whole rows are quick to read
    same_label = codes[:, None] == codes  # (candidate, sample)
    sets: list[_Set] = [(first,) for first in range(len(table))]
    for size in range(2, k + 1):
        offers: list[tuple[int, _Set]] = []  # each is (minus the purity, set), so the purest sorts first
        seen: set[frozenset[int]] = set()  # the same prototypes may be reached in another order
        for chosen in progress(sets, f"sets of {size}"):
            scores = _purity_with_each_candidate(by_candidate, same_label, codes, list(chosen))
            best_first = np.argsort(-scores, kind="stable")
            unchosen_count = len(table) - len(chosen)
            for newcomer in best_first[: min(width, unchosen_count)].tolist():
                grown = (*chosen, newcomer)
                members = frozenset(grown)
                if members not in seen:
                    seen.add(members)
                    offers.append((-int(scores[newcomer]), grown))
        offers.sort()  # a tie goes to the set with the lower sample numbers
        sets = [grown for _, grown in offers[:width]]
    return np.array(sets[0])


def _purity_with_each_candidate(
    by_candidate: Array, same_label: NDArray[np.bool_], codes: Indices, chosen: list[int]
) -> NDArray[np.int32]:
    """The ``purity`` (candidate,) of ``chosen`` with each candidate added, and -1 for those already in."""
    to_chosen = by_candidate[chosen]  # (prototype, sample)
    predicted = codes[chosen][to_chosen.argmin(axis=0)]
    right_now = predicted == codes  # (sample,)
    # A newcomer takes over the samples that are nearer to it. The others stay as right as they are now.
    taken_over = by_candidate < to_chosen.min(axis=0)  # (candidate, sample)
    right_after = (taken_over & same_label) | (~taken_over & right_now)
    scores = np.asarray(np.sum(right_after, axis=1, dtype=np.int32))
    scores[chosen] = -1
    return scores


def _anneal(table: Array, codes: Indices, k: int, moves: int, rng: np.random.Generator) -> Indices:
    """Try ``moves`` random swaps from a random start, and return the purest set that was met."""
    table = np.asfortranarray(table)  # whole columns are read
    samples = len(table)
    chosen = rng.choice(samples, k, replace=False)
    score = purity(table, codes, chosen)
    best = chosen
    best_score = score

    temperatures = np.geomspace(_FIRST_TEMPERATURE * samples, _LAST_TEMPERATURE * samples, moves)
    for temperature in progress(temperatures, "annealing"):
        newcomer = rng.integers(samples)
        if newcomer in chosen:
            continue
        trial = chosen.copy()
        trial[rng.integers(k)] = newcomer
        trial_score = purity(table, codes, trial)
        # A gain is always accepted, and a loss with the chance exp(-loss / temperature).
        tolerated_loss = -temperature * np.log(1 - rng.random())
        if trial_score >= score - tolerated_loss:
            chosen = trial
            score = trial_score
        if score > best_score:
            best = chosen
            best_score = score
    return best
