"""Convolutional networks. Each builder returns an untrained ``keras.Model`` that ends in a softmax."""

from walkedu.nets.backend import keras
from walkedu.nets.detail import Detail
from walkedu.validation import whole

layers = keras.layers

_DROPOUT = 0.2  # the share of values that are set to zero while training, against learning by heart


def cnn_a(samples: int = 250, channels: int = 1, classes: int = 2) -> keras.Model:
    """Build architecture a of Casado et al. (2020, Table 1): two convolutions and a dense layer of 128.

    A convolution slides small patterns, its kernels, along the window and reports where each fits.
    The dense layer then weighs every report from every place.

    Parameters
    ----------
    samples : the length of a window, at least 6. The paper's is 2.5 s at 100 Hz.
    channels : how many signals a window holds
    classes : how many answers there are

    Returns
    -------
    An untrained model from windows (window, samples, channels) to probabilities (window, classes).

    Notes
    -----
    Taught in Casado's notebook.

    Examples
    --------
    >>> from walkedu import nets
    >>> nets.cnn_a().count_params()
    158176
    """
    return keras.Sequential(
        [
            keras.Input((whole(samples, "samples", 6), channels)),
            layers.Conv1D(filters=10, kernel_size=3, activation="relu"),
            layers.Conv1D(filters=10, kernel_size=3, activation="relu"),
            layers.MaxPooling1D(pool_size=2),
            layers.Dropout(_DROPOUT),
            layers.Flatten(),
            layers.Dense(128, activation="relu", name="hidden"),
            layers.Dropout(_DROPOUT),
            layers.Dense(classes, activation="softmax"),
        ],
        name="cnn_a",
    )


def cnn_b(samples: int = 250, channels: int = 1, classes: int = 2) -> keras.Model:
    """Build architecture b of Casado et al. (2020, Table 2): two convolutions and a dense layer of 1,024.

    Unlike ``cnn_a``, it pools after each convolution. With the defaults it has 627,894 parameters.

    Parameters
    ----------
    samples : the length of a window, at least 10. The paper's is 2.5 s at 100 Hz.
    channels : how many signals a window holds
    classes : how many answers there are

    Returns
    -------
    An untrained model from windows (window, samples, channels) to probabilities (window, classes).

    Notes
    -----
    Taught in Casado's notebook.
    """
    return keras.Sequential(
        [
            keras.Input((whole(samples, "samples", 10), channels)),
            layers.Conv1D(filters=5, kernel_size=3, activation="relu"),
            layers.MaxPooling1D(pool_size=2),
            layers.Conv1D(filters=10, kernel_size=3, activation="relu"),
            layers.MaxPooling1D(pool_size=2),
            layers.Flatten(),
            layers.Dense(1024, activation="relu", name="hidden"),
            layers.Dropout(_DROPOUT),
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
    """Build the Conv1D of Kim et al. (2021): blocks of convolution and pooling, then a mean over time.

    Each block halves the length, so later kernels see more of the window. The mean over time makes the
    answer depend little on where in the window a step falls.

    Parameters
    ----------
    samples : the length of a window: at least 16 with four blocks, since each halves it
    channels : how many signals a window holds
    classes : how many answers there are
    widths : the number of kernels in each block
    detail : put a ``Detail`` layer first

    Returns
    -------
    An untrained model from windows (window, samples, channels) to probabilities (window, classes).

    Notes
    -----
    The paper has kernels of 3 at stride 1, dropout, and a last hidden layer of 64. It gives no depth or
    widths, so the blocks and the mean are ours. Lesson 12 draws it. Used in lesson 13.
    """
    fewest_samples = 2 ** len(widths)
    stack = [keras.Input((whole(samples, "samples", fewest_samples), channels))]
    if detail:
        stack.append(Detail())
    for width in widths:
        stack += [
            # Batch normalisation takes off the mean, so a bias before it would do nothing.
            layers.Conv1D(filters=width, kernel_size=3, padding="same", use_bias=False),
            layers.BatchNormalization(momentum=0.9),  # its running means settle sooner than at Keras's 0.99
            layers.ReLU(),
            layers.MaxPooling1D(pool_size=2),
        ]
    stack += [
        layers.GlobalAveragePooling1D(),  # the mean over time
        layers.Dense(64, activation="relu", name="hidden"),
        layers.Dropout(_DROPOUT),
        layers.Dense(classes, activation="softmax"),
    ]
    return keras.Sequential(stack, name="conv1d")
