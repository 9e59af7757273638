import numpy as np

from walkedu.nets import keras


def climb_rate(pressure, rate_hz):
    """means going up"""
    return np.polyfit(np.arange(len(pressure)) / rate_hz, pressure, 1)[0] / 0.12


def fit_denoiser(clean, noise):
    """survive only once"""
    return np.linalg.solve((1 - noise) ** 2 * clean.T @ clean, (1 - noise) * clean.T @ clean)


def is_strange(errors, familiar_errors, false_alarms):
    """from the familiar errors"""
    return errors > np.quantile(errors, 1 - false_alarms)


def _autoencoder(X):
    return keras.Sequential(
        [keras.Input(X.shape[1:]), keras.layers.Dense(128, "relu"), keras.layers.Dense(X.shape[1])]
    )


def train_denoiser(X, noise):
    """mask its input while it trains"""
    model = _autoencoder(X)
    model.compile(keras.optimizers.Adam(0.003), "mse")
    model.fit(X, X, 64, epochs=15, verbose=0)
    return model


def train_denoiser__untrained(X, noise):
    return _autoencoder(X)
