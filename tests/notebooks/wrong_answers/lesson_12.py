import numpy as np
from scipy.special import softmax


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
