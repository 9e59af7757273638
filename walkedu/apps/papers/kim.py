"""Tables 5, 6 and 8 of Kim et al. (2021), and its blind test."""

from collections.abc import Sequence
from dataclasses import replace

from walkedu.apps.papers.experiments import kim
from walkedu.apps.papers.experiments.kim import FEATURE_CLASSIFIERS, Sizes
from walkedu.apps.papers.experiments.trials import HAPT, SPLITS, TRAINING, UNSEEN
from walkedu.apps.papers.jobs import Job
from walkedu.apps.papers.scores import ACCURACY, WEIGHTED_F1
from walkedu.apps.papers.tables import Plan, Row, Rows, planned, sizes_of

SIZES = sizes_of("kim", Sizes)
_NETWORKS = ("GRU", "LSTM", "GRU + attention", "LSTM + attention", "Conv1D")
_TABLE_8 = ("Conv1D", "bi-LSTM", "LSTM", "LSTM + attention", "GRU + attention")
_LENGTHS_S = (2.0, 3.0)
_ON_TRAINING = [replace(score, name=f"training {score.name}") for score in (WEIGHTED_F1, ACCURACY)]


def _tables(data: str, sizes: Sizes) -> tuple[Rows, dict[str, str]]:
    def jobs(model: str, window_s: float = 3.0, overlap: float = 0) -> list[Job]:
        if model in (*FEATURE_CLASSIFIERS, "tsfresh"):
            return [Job(kim.by_features, (data, split, sizes, window_s)) for split in SPLITS[data]]
        return [Job(kim.by_network, (data, split, sizes, window_s, model, overlap)) for split in SPLITS[data]]

    def scores(models: Sequence[str]) -> list[Row]:
        rows = []
        for window_s, model in ((length, model) for length in _LENGTHS_S for model in models):
            row = Row(f"{model}, {window_s:g} s", model, WEIGHTED_F1, jobs(model, window_s))
            rows += [row, replace(row, score=ACCURACY, detail=True)]
            rows += [replace(row, score=score, test=TRAINING, detail=True) for score in _ON_TRAINING]
        return rows

    times = [
        Row(f"{model}, {window_s:g} s", f"ms of {model}", "ms a window", jobs(model, window_s))
        for window_s in _LENGTHS_S
        for model in ("tsfresh", *FEATURE_CLASSIFIERS, *_NETWORKS)
    ]
    overlap, column = (0.5, "HAPT") if data == HAPT else (0, "its own watch data")
    table_8 = f"Table 8: against the paper on {column}"
    return {
        "Table 5: features": scores(FEATURE_CLASSIFIERS),
        "Table 5: networks": scores(_NETWORKS),
        "Section 4.2: blind test": [
            Row(model, model, WEIGHTED_F1, jobs(model), UNSEEN) for model in _NETWORKS
        ],
        "Table 6: time to classify": times,
        table_8: [Row(model, model, WEIGHTED_F1, jobs(model, overlap=overlap)) for model in _TABLE_8],
    }, {table_8: f"Windows of 3 s {'that overlap by half' if overlap else 'without overlap'}, as there."}


def plan(size: str) -> Plan:
    return planned("kim", size, SIZES[size], lambda data: _tables(data, SIZES[size]))
