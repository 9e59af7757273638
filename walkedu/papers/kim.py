"""Tables 5, 6 and 8 of Kim et al. (2021), and its blind test."""

from collections.abc import Sequence
from dataclasses import replace

from walkedu.papers.experiments import kim
from walkedu.papers.experiments.kim import FEATURE_CLASSIFIERS, Sizes
from walkedu.papers.experiments.trials import (
    HAPT,
    OFFICIAL,
    SIMULATED,
    TRAINING,
    UNSEEN,
    WISDM,
    Split,
    people_folds,
)
from walkedu.papers.jobs import Job
from walkedu.papers.scores import ACCURACY, WEIGHTED_F1
from walkedu.papers.tables import Plan, Row, Table

SIZES = {
    "tiny": Sizes(
        simulated_people=6,
        simulated_seconds_per_style=15,
        training_windows=128,
        conv1d_epochs=1,
        recurrent_epochs=1,
        recurrent_units=4,
        recurrent_samples_averaged=10,
        recurrent_learning_rate=0.02,
        all_tsfresh_features=False,
        tsfresh_windows_per_set=60,
    ),
    "default": Sizes(
        simulated_people=30,
        simulated_seconds_per_style=24,
        training_windows=5000,
        conv1d_epochs=12,
        conv1d_learning_rate=0.003,
        recurrent_epochs=12,
        recurrent_units=24,
        recurrent_samples_averaged=4,
        recurrent_learning_rate=0.02,
        all_tsfresh_features=False,
        tsfresh_windows_per_set=800,
    ),
    "full": Sizes(),
}
_NETWORKS = ("GRU", "LSTM", "GRU + attention", "LSTM + attention", "Conv1D")
_TABLE_8 = ("Conv1D", "bi-LSTM", "LSTM", "LSTM + attention", "GRU + attention")
_LENGTHS_S = (2.0, 3.0)


def _tables(data: str, splits: Sequence[Split], sizes: Sizes) -> list[Table]:
    def jobs(model: str, window_s: float = 3.0, overlap: float = 0) -> list[Job]:
        if model in (*FEATURE_CLASSIFIERS, "tsfresh"):
            return [Job(kim.by_features, (data, split, sizes, window_s)) for split in splits]
        return [Job(kim.by_network, (data, split, sizes, window_s, model, overlap)) for split in splits]

    def scores(models: Sequence[str]) -> list[Row]:
        rows = []
        for window_s, model in ((length, model) for length in _LENGTHS_S for model in models):
            row = Row(f"{model}, {window_s:g} s", model, WEIGHTED_F1, jobs(model, window_s))
            rows += [row, replace(row, score=ACCURACY, detail=True)]
            for score in (WEIGHTED_F1, ACCURACY):
                rows.append(
                    replace(
                        row, score=replace(score, name=f"training {score.name}"), test=TRAINING, detail=True
                    )
                )
        return rows

    times = [
        Row(f"{model}, {window_s:g} s", f"ms of {model}", "ms a window", jobs(model, window_s))
        for window_s in _LENGTHS_S
        for model in ("tsfresh", *FEATURE_CLASSIFIERS, *_NETWORKS)
    ]
    overlap, column = (0.5, "HAPT") if data == HAPT else (0, "its own watch data")
    return [
        Table("Table 5: features", data, scores(FEATURE_CLASSIFIERS)),
        Table("Table 5: networks", data, scores(_NETWORKS)),
        Table(
            "Section 4.2: blind test",
            data,
            [Row(model, model, WEIGHTED_F1, jobs(model), UNSEEN) for model in _NETWORKS],
        ),
        Table(
            "Table 6: time to classify",
            data,
            times,
            "Ours are medians for the models above, taken while other jobs ran.",
        ),
        Table(
            f"Table 8: against the paper on {column}",
            data,
            [Row(model, model, WEIGHTED_F1, jobs(model, overlap=overlap)) for model in _TABLE_8],
            f"Windows of 3 s {'that overlap by half' if overlap else 'without overlap'}, as there.",
        ),
    ]


def plan(size: str) -> Plan:
    sizes = SIZES[size]
    return Plan(
        "Kim et al. (2021), Recognition of Fine-Grained Walking Patterns Using a Smartwatch",
        "a random fifth of the windows is tested. Tables 5 and 6 report on its 18 styles; the CSV file adds accuracy and the training scores",
        {
            HAPT: "real, waist; 12 classes; the 9 official test people are unseen",
            WISDM: "real, wrist; 18 activities; the 12 people are unseen in 3 folds",
            SIMULATED: "wrist; 18 styles; a third of the people are unseen",
        },
        sizes,
        [
            *_tables(HAPT, OFFICIAL, sizes),
            *_tables(WISDM, people_folds(3), sizes),
            *_tables(SIMULATED, people_folds(3, used=1), sizes),
        ],
    )
