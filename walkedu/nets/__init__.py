"""The papers' neural networks, in Keras 3. Import ``keras`` from here, so that it finds its backend."""

from walkedu.nets.augmenting import other_walkers
from walkedu.nets.backend import keras
from walkedu.nets.convolutional import cnn_a, cnn_b, conv1d
from walkedu.nets.denoising import (
    MaskingNoise,
    SDAEClassifier,
    SparsityPenalty,
    denoising_autoencoder,
    pretrain,
    stacked_network,
)
from walkedu.nets.detail import Detail
from walkedu.nets.recurrent import RECURRENT_KINDS, MultiplicativeAttention, recurrent
from walkedu.nets.stairs import stairs_classifier
from walkedu.nets.training import NetClassifier, train

__all__ = [
    "RECURRENT_KINDS",
    "Detail",
    "MaskingNoise",
    "MultiplicativeAttention",
    "NetClassifier",
    "SDAEClassifier",
    "SparsityPenalty",
    "cnn_a",
    "cnn_b",
    "conv1d",
    "denoising_autoencoder",
    "keras",
    "other_walkers",
    "pretrain",
    "recurrent",
    "stacked_network",
    "stairs_classifier",
    "train",
]
