import numpy as np


def _nudged(function, table, up, down):
    ones = np.eye(table.size).reshape(-1, *table.shape)
    return np.reshape(
        [function(table + up * one) - function(table - down * one) for one in ones], table.shape
    )


def slopes_by_nudging(function, table, nudge):
    """two nudges apart"""
    return _nudged(function, table, nudge, nudge) / nudge


def slopes_by_nudging__only_up(function, table, nudge):
    return _nudged(function, table, nudge, 0) / nudge


def _forward(inputs, network):
    W1, b1, w2, b2 = network
    sums = inputs @ W1 + b1
    hidden = np.maximum(sums, 0.1 * sums)
    return sums, hidden, 1 / (1 + np.exp(-hidden @ w2 - b2))


def _backward(inputs, truth, network, leak=0.1):
    sums, hidden, p = _forward(inputs, network)
    blame = (p - truth) / len(inputs)
    sum_blame = np.outer(blame, network[2]) * np.where(sums > 0, 1, leak)
    return [inputs.T @ sum_blame, sum_blame.sum(axis=0), hidden.T @ blame, blame.sum()]


def backward(inputs, truth, network):
    """a tenth of its blame"""
    return _backward(inputs, truth, network, leak=0)


def backward__no_bend(inputs, truth, network):
    return _backward(inputs, truth, network, leak=1)


def backward__summed(inputs, truth, network):
    return [len(inputs) * slopes for slopes in _backward(inputs, truth, network)]


def _train(inputs, truth, network, rate, moves, momentum):
    """With the loss before the first move too."""
    networks, velocities = [network], [0] * 4
    for _ in range(moves):
        slopes = _backward(inputs, truth, networks[-1])
        velocities = [momentum * old - rate * slope for old, slope in zip(velocities, slopes, strict=True)]
        networks.append([old + step for old, step in zip(networks[-1], velocities, strict=True)])
    chances = np.array([_forward(inputs, each)[2] for each in networks])
    return networks[-1], -np.log(np.where(truth, chances, 1 - chances) + 1e-12).mean(axis=1)


def train(inputs, truth, network, rate, moves, momentum):
    """must be kept from one move"""
    trained, losses = _train(inputs, truth, network, rate, moves, 0)
    return trained, losses[1:]


def train__loss_before_the_move(*arguments):
    trained, losses = _train(*arguments)
    return trained, losses[:-1]


def train__uphill(inputs, truth, network, rate, moves, momentum):
    trained, losses = _train(inputs, truth, network, -rate, moves, momentum)
    return trained, losses[1:]
