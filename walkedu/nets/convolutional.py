"""Convolutional networks. Each builder returns an untrained ``keras.Model`` that ends in a softmax."""

from walkedu.nets.backend import keras
from walkedu.nets.detail import Detail
from walkedu.validation import whole

layers = keras.layers


def cnn_a(samples: int = 250, channels: int = 1, classes: int = 2) -> keras.Model:
    """Architecture a of Casado et al. (2020, Table 1): 158,176 parameters with the defaults."""
    return keras.Sequential(
        [
            keras.Input((whole(samples, "samples", 6), channels)),
            layers.Conv1D(10, 3, activation="relu"),
            layers.Conv1D(10, 3, activation="relu"),
            layers.MaxPooling1D(2),
            layers.Dropout(0.2),
            layers.Flatten(),
            layers.Dense(128, activation="relu", name="hidden"),
            layers.Dropout(0.2),
            layers.Dense(classes, activation="softmax"),
        ],
        name="cnn_a",
    )


def cnn_b(samples: int = 250, channels: int = 1, classes: int = 2) -> keras.Model:
    """Architecture b of Casado et al. (2020, Table 2): 627,894 parameters with the defaults."""
    return keras.Sequential(
        [
            keras.Input((whole(samples, "samples", 10), channels)),
            layers.Conv1D(5, 3, activation="relu"),
            layers.MaxPooling1D(2),
            layers.Conv1D(10, 3, activation="relu"),
            layers.MaxPooling1D(2),
            layers.Flatten(),
            layers.Dense(1024, activation="relu", name="hidden"),
            layers.Dropout(0.2),
            layers.Dense(classes, activation="softmax"),
        ],
        name="cnn_b",
    )


def conv1d(
    samples: int,
    channels: int,
    classes: int,
    widths: tuple[int, ...] = (32, 48, 64, 96),
    detail: bool = False,
) -> keras.Model:
    """The Conv1D of Kim et al. (2021): kernels of 3 at stride 1, dropout, and a last hidden layer of 64.

    The paper gives no depth or widths. Ours has one block of convolution, batch normalisation and
    pooling per width, and then averages over time. ``detail`` puts a ``Detail`` layer first.
    """
    stack = [keras.Input((whole(samples, "samples", 2 ** len(widths)), channels))]
    stack += [Detail()] if detail else []
    for width in widths:
        stack += [
            layers.Conv1D(width, 3, padding="same", use_bias=False),
            layers.BatchNormalization(momentum=0.9),
            layers.ReLU(),
            layers.MaxPooling1D(2),
        ]
    head = [
        layers.Dense(64, activation="relu", name="hidden"),
        layers.Dropout(0.2),
        layers.Dense(classes, activation="softmax"),
    ]
    return keras.Sequential([*stack, layers.GlobalAveragePooling1D(), *head], name="conv1d")
