"""The shipped network that tells level walking from stairs. docs/stairs.md is its card."""

from pathlib import Path

import numpy as np

from walkedu.nets.convolutional import conv1d
from walkedu.nets.training import NetClassifier

WEIGHTS = Path(__file__).with_name("stairs.npz")
WINDOW_S, RATE_HZ = 4.0, 25


def stairs_classifier() -> NetClassifier:
    """Trained on real waists and pockets. It takes 4 s windows at 25 Hz, in ``signals.swing_frame``.

    It knows only "walk", "upstairs" and "downstairs", so give it only windows of walking.
    """
    model = NetClassifier(conv1d)
    with np.load(WEIGHTS) as stored:
        model.classes_, model.mean_, model.spread_ = stored["classes"], stored["mean"], stored["spread"]
        model.network_ = conv1d(round(WINDOW_S * RATE_HZ), len(model.mean_), len(model.classes_))
        model.network_.set_weights([stored[f"arr_{n}"] for n in range(len(model.network_.weights))])
    return model.assembled()
