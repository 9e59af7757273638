"""The shipped network that tells level walking from stairs. docs/stairs.md is its card."""

from pathlib import Path

import numpy as np

from walkedu.nets.convolutional import conv1d
from walkedu.nets.training import NetClassifier

WEIGHTS = Path(__file__).with_name("stairs.npz")
WINDOW_S = 4.0
RATE_HZ = 25


def stairs_classifier() -> NetClassifier:
    """Load the trained network that tells level walking from going up and down stairs.

    It is a ``conv1d``, trained on real waists and pockets. It has never met a hand, a bag, a wrist or a
    slope. It knows only "walk", "upstairs" and "downstairs", so give it only windows of walking.

    Returns
    -------
    A ``NetClassifier`` that is ready to ``predict``. It takes windows (window, 100, 6) of 4 s at 25 Hz:
    acceleration with gravity in m/s² and angular rate in rad/s, turned by ``signals.swing_frame``.

    Notes
    -----
    Its scores and its training data are in docs/stairs.md. Used in lesson 13.
    """
    classifier = NetClassifier(conv1d)
    with np.load(WEIGHTS) as stored:
        classifier.classes_ = stored["classes"]
        classifier.mean_ = stored["mean"]
        classifier.spread_ = stored["spread"]
        samples = round(WINDOW_S * RATE_HZ)
        network = conv1d(samples, channels=len(classifier.mean_), classes=len(classifier.classes_))
        # np.savez names the arrays that were given no name arr_0, arr_1 and so on.
        network.set_weights([stored[f"arr_{place}"] for place in range(len(network.weights))])
    classifier.network_ = network
    return classifier.assembled()
