import numpy as np
from scipy.special import softmax


def cross_entropy(scores, y):
    """over the classes of each row"""
    return -np.mean(np.log(softmax(scores, axis=0)[np.arange(len(y)), y]))


def cross_entropy__summed(scores, y):
    return -np.sum(np.log(softmax(scores, axis=1)[np.arange(len(y)), y]))


def cross_entropy__overflows(scores, y):
    with np.errstate(all="ignore"):
        p = np.exp(scores) / np.exp(scores).sum(axis=1, keepdims=True)
        return -np.mean(np.log(p[np.arange(len(y)), y]))


def _blames(x, y, W1, W2):
    hidden = np.maximum(x @ W1, 0)
    return hidden, softmax(hidden @ W2, axis=1) - np.eye(W2.shape[1])[y]


def backward(x, y, W1, W2):
    """a unit that was off"""
    hidden, blame = _blames(x, y, W1, W2)
    return x.T @ blame @ W2.T / len(x), hidden.T @ blame / len(x)


def backward__summed(x, y, W1, W2):
    hidden, blame = _blames(x, y, W1, W2)
    return x.T @ (blame @ W2.T * (hidden > 0)), hidden.T @ blame


def backward__times_the_hidden_values(x, y, W1, W2):
    hidden, blame = _blames(x, y, W1, W2)
    return x.T @ (blame @ W2.T * hidden) / len(x), hidden.T @ blame / len(x)


def normalise_later(batches, new, memory):
    """not its own"""
    return (new - new.mean(axis=0)) / new.std(axis=0)


def normalise_later__memory_reversed(batches, new, memory):
    mean, variance = 0, 1
    for batch in batches:
        mean += memory * (batch.mean(axis=0) - mean)
        variance += memory * (batch.var(axis=0) - variance)
    return (new - mean) / np.sqrt(variance)


def normalise_later__tracks_the_spread(batches, new, memory):
    mean, spread = 0, 1
    for batch in batches:
        mean = memory * mean + (1 - memory) * batch.mean(axis=0)
        spread = memory * spread + (1 - memory) * batch.std(axis=0)
    return (new - mean) / spread


def _fit(start, learning, validation, epochs, rng, fault):
    def loss(x, y):
        return cross_entropy__summed(np.maximum(x @ W1, 0) @ W2, y) / len(y)

    (W1, W2), (x, y), runs = start, learning, []
    order = rng.permutation(len(y)) if fault == "one shuffle" else None
    size = len(y) if fault == "no batches" else 32
    for _ in range(epochs):
        order = order if fault == "one shuffle" else rng.permutation(len(y))
        for first in range(0, len(y) - 31 * (fault == "no rest"), size):
            batch = order[first : first + size]
            slopes = backward__summed(x[batch], y[batch], W1, W2)
            W1, W2 = W1 - 0.1 * slopes[0] / len(batch), W2 - 0.1 * slopes[1] / len(batch)
        runs.append(((W1, W2), loss(*learning), loss(*validation)))
    weights, losses, held = zip(*runs, strict=True)
    return weights[-1 if fault == "last" else np.argmin(held)], list(losses), list(held)


def fit(*arguments):
    """weights of the last epoch"""
    return _fit(*arguments, "last")


def fit__shuffled_once(*arguments):
    return _fit(*arguments, "one shuffle")


def fit__without_the_last_batch(*arguments):
    return _fit(*arguments, "no rest")


def fit__without_batches(*arguments):
    return _fit(*arguments, "no batches")
