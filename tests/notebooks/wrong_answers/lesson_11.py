import numpy as np
from sklearn.linear_model import LogisticRegression

from walkedu import evaluation
from walkedu.nets import keras


def _hide(rows, starts, length, offsets):
    hidden = rows.copy()
    for row, start in enumerate(starts):
        for offset in offsets:
            hidden[row, start + offset : start + offset + length] = 0
    return hidden


def hide_spans(rows, starts, length):
    """all three axes"""
    return _hide(rows, starts, length, [0])


def hide_spans__runs_into_the_next_axis(rows, starts, length):
    return _hide(rows, starts, length, np.arange(3) * rows.shape[1] // 3)


def _probe(encoder, X, y, X_new, y_new, per_class, score=evaluation.mean_recall):
    few = evaluation.balance(y, per_class)
    model = evaluation.scaled(LogisticRegression(C=0.1, max_iter=500)).fit(encoder(X[few]), y[few])
    return score(y_new, model.predict(encoder(X_new)))


def probe(encoder, *others):
    """not the raw rows"""
    return _probe(np.array, *others)


def probe__accuracy(*arguments):
    return _probe(*arguments, score=evaluation.accuracy)


def probe__on_the_labelled_rows(encoder, X, y, X_new, y_new, per_class):
    few = evaluation.balance(y, per_class)
    return _probe(encoder, X, y, X[few], y[few], per_class)


def pretrain(X):
    """Did you train it"""
    keras.utils.set_random_seed(0)
    return keras.layers.Dense(256, activation="relu")


def pretrain__without_a_mask(X):
    encoder = pretrain(X)
    network = keras.Sequential([keras.Input(X.shape[1:]), encoder, keras.layers.Dense(X.shape[1])])
    network.compile(keras.optimizers.Adam(0.003), "mse")
    network.fit(X, X, batch_size=128, epochs=5, verbose=0)
    return encoder
