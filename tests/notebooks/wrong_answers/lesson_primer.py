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


def normalise_later(batches, new, momentum):
    """not its own"""
    return (new - new.mean(axis=0)) / new.std(axis=0)


def normalise_later__momentum_reversed(batches, new, momentum):
    mean, variance = 0, 1
    for batch in batches:
        mean += momentum * (batch.mean(axis=0) - mean)
        variance += momentum * (batch.var(axis=0) - variance)
    return (new - mean) / np.sqrt(variance)


def normalise_later__tracks_the_spread(batches, new, momentum):
    mean, spread = 0, 1
    for batch in batches:
        mean = momentum * mean + (1 - momentum) * batch.mean(axis=0)
        spread = momentum * spread + (1 - momentum) * batch.std(axis=0)
    return (new - mean) / spread
