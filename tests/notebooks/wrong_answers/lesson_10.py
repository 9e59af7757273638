import numpy as np

from walkedu.nets import keras


def receptive_field(layers):
    """spreads the later layers"""
    return 1 + sum(size - 1 for _, size in layers)


def kernel_gradient(patches, w, target):
    """The ReLU blocks"""
    return 2 * (np.maximum(patches @ w, 0).mean() - target) * patches.mean(axis=0)


def best_epoch(losses, patience):
    """would have stopped"""
    return np.argmin(losses) + 1


def best_epoch__ties_improve(losses, patience):
    best = 0
    for epoch, loss in enumerate(losses):
        best = epoch if loss <= losses[best] else best
        if epoch - best >= patience:
            break
    return best + 1


def _ending(X, y, *layers):
    softmax = keras.layers.Dense(y.max() + 1, "softmax")
    return keras.Sequential([keras.Input(X.shape[1:]), *layers, keras.layers.Flatten(), softmax])


def train_cnn(X, y):
    """Did you call fit"""
    return _ending(X, y, keras.layers.Conv1D(4, 3))


def train_cnn__no_convolution(X, y):
    return _ending(X, y)


def train_cnn__too_large(X, y):
    return _ending(X, y, keras.layers.Conv1D(200, 3))
