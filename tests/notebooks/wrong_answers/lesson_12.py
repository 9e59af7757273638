import numpy as np
from scipy.special import softmax

from walkedu.nets import keras


def half_life_s(z, rate_hz):
    """These are samples"""
    return np.log(0.5) / np.log(z)


def attention_weights(states, W_a):
    """on the left"""
    return softmax(np.einsum("wtu,wu->wt", states @ W_a, states[:, -1]), axis=1)


def occlusion(confidence, window, width):
    """fresh copy"""
    hidden, drops = window.copy(), []
    for start in range(0, len(window), width):
        hidden[start : start + width] = window.mean(axis=0)
        drops.append(confidence(window) - confidence(hidden))
    return drops


def train_reader(X, y):
    """no recurrent layer"""
    layers = [keras.layers.GlobalAveragePooling1D(), keras.layers.Dense(y.max() + 1, "softmax")]
    return keras.Sequential([keras.Input(X.shape[1:]), *layers])


def train_reader__untrained(X, y):
    return keras.Sequential(
        [keras.Input(X.shape[1:]), keras.layers.GRU(8), keras.layers.Dense(y.max() + 1, "softmax")]
    )


def attention_weights__first_state(states, W_a):
    return softmax(np.einsum("wu,wtu->wt", states[:, 0] @ W_a, states), axis=1)
