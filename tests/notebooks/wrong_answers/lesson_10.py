import numpy as np


def receptive_field(layers):
    """spreads the later layers"""
    return 1 + sum(size - 1 for _, size in layers)


def kernel_gradient(patches, w, target):
    """The ReLU blocks"""
    return 2 * (np.maximum(patches @ w, 0).mean() - target) * patches.mean(axis=0)


def best_epoch(losses, patience):
    """would have stopped"""
    return np.argmin(losses) + 1
