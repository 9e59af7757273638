"""Level, up or down from one step at the waist."""

from collections.abc import Callable
from functools import partial
from typing import Any

from walkedu import evaluation, signals, steps
from walkedu.apps.papers.contests.rules import JUDGES, SCORED, Contest, Entry, Trial, recordings
from walkedu.apps.papers.experiments.trials import HAPT
from walkedu.apps.papers.scores import MEAN_RECALL
from walkedu.datasets import HAPT_WALKING
from walkedu.features import MartinelliFeatures
from walkedu.recording import Windows
from walkedu.validation import Array, Indices

_TUNED = {
    "SVM, cubic": ("C", (0.1, 1, 10)),
    "SVM, linear": ("C", (0.1, 1, 10)),
    "kNN, k = 1": ("n_neighbors", (1, 10, 100)),
    "tree, 100 splits": ("max_leaf_nodes", (11, 101, 301)),
}


def _steps(segmenter: Callable[[Array, float], Indices], axis: int) -> Windows:
    bodies = ((r, signals.body_frame(r.acc, r.rate_hz)) for r in recordings(HAPT))
    found = steps.Pieces.concatenate(
        steps.cut_pieces(r, body, segmenter(body[:, axis], r.rate_hz), HAPT_WALKING) for r, body in bodies
    )
    table = MartinelliFeatures(found.rate_hz).table(found)
    return Windows(
        table.to_numpy()[:, None], found.rate_hz, tuple(table), found.labels, found.walkers, found.starts
    )


def _classify(name: str, trial: Trial) -> Any:
    model = evaluation.martinelli_classifiers(seed=trial.seed)[name]
    model[-1].set_params(**{_TUNED[name][0]: min(trial.setting, len(trial.train) // 9)})
    train = trial.balanced(1500).train
    return model.fit(train.data[:, 0], train.labels).predict(trial.test[:, 0])


def _entry(name: str, cut: Callable[[], Windows], classifier: str = "SVM, cubic") -> Entry:
    return Entry(name, cut, partial(_classify, classifier), *_TUNED[classifier])


_WAVELETS = partial(_steps, steps.wavelet_segments, 0)
CONTESTS = {
    "steps": Contest(
        (HAPT,),
        [MEAN_RECALL],
        JUDGES[HAPT],
        SCORED[HAPT],
        [
            *(
                _entry(name, _WAVELETS, classifier)
                for name, classifier in zip(("cubic SVM", "linear SVM", "kNN", "tree"), _TUNED, strict=True)
            ),
            _entry("zero crossing, forward", partial(_steps, steps.zero_crossing_segments, 0)),
            _entry("zero crossing, up", partial(_steps, steps.zero_crossing_segments, 2)),
            Entry(
                "steps dealt", _WAVELETS, partial(_classify, "SVM, cubic"), like="cubic SVM", deal="windows"
            ),
        ],
    )
}
