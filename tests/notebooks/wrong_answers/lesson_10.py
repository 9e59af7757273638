import numpy as np

from walkedu.nets import keras


def receptive_field(layers):
    """spreads the later layers"""
    return 1 + sum(size - 1 for _, size in layers)


def kernel_slopes(pieces, w, target):
    """The ReLU blocks"""
    return 2 * (np.maximum(pieces @ w, 0).mean() - target) * pieces.mean(axis=0)


def _convolve(signal, kernels, biases, stride, mode="same"):
    rows = [
        [np.correlate(one, row, mode) for one, row in zip(signal.T, kernel, strict=True)]
        for kernel in kernels.T
    ]
    return np.sum(rows, axis=1).T[::stride] + biases


def convolve(signal, kernels, biases, stride):
    """flipped the kernel"""
    return _convolve(signal, kernels[::-1], biases, stride)


def convolve__not_padded(signal, kernels, biases, stride):
    return _convolve(signal, kernels, biases, stride, "valid")


def convolve__without_the_stride(signal, kernels, biases, stride):
    return _convolve(signal, kernels, biases, 1)


def convolve__with_a_relu(*arguments):
    return np.maximum(_convolve(*arguments), 0)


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


def train_cnn__flattened(X, y):
    keras.utils.set_random_seed(0)
    model = _ending(X, y, keras.layers.Conv1D(12, 7, activation="relu"), keras.layers.MaxPooling1D(12))
    model.compile(keras.optimizers.Adam(0.01), "sparse_categorical_crossentropy")
    model.fit(X, y, epochs=8, verbose=0)
    return model
