"""Tables 3 to 5 of Casado et al. (2020)."""

from collections.abc import Callable, Sequence
from typing import Any

from walkedu.evaluation import CASADO_GRIDS
from walkedu.papers.experiments import casado
from walkedu.papers.experiments.casado import Sizes
from walkedu.papers.experiments.trials import HAPT, OFFICIAL, WISDM, Split, people_folds
from walkedu.papers.jobs import Job
from walkedu.papers.scores import ACCURACY, share
from walkedu.papers.tables import Plan, Row, Table

SIZES = {
    "tiny": Sizes(
        training_windows=100,
        test_windows=200,
        feature_and_shape_rate_hz=25,
        trees=5,
        tuning_folds=2,
        tuned_shapes=False,
        epochs=1,
        windows_to_oversample=200,
        oversampled_epochs=1,
    ),
    "default": Sizes(
        training_windows=1600,
        test_windows=3000,
        feature_and_shape_rate_hz=50,
        trees=100,
        tuning_folds=3,
        tuned_shapes=False,
        epochs=30,
        windows_to_oversample=4000,
        oversampled_epochs=15,
    ),
    "full": Sizes(),
}
_RECALLS = (share("sensitivity", casado.WALKING), share("specificity", casado.OTHER))


def _scored(method: str, answer: str, jobs: list[Job]) -> list[Row]:
    return [
        Row(method, answer, ACCURACY, jobs),
        *(Row(method, answer, score, jobs, detail=True) for score in _RECALLS),
    ]


def _tables(data: str, splits: Sequence[Split], sizes: Sizes) -> list[Table]:
    def jobs(work: Callable[..., Any], *settings: Any) -> list[Job]:
        return [Job(work, (data, split, sizes, *settings)) for split in splits]

    features = [
        row
        for name in ("commonest class", *CASADO_GRIDS)
        for row in _scored(name, name, jobs(casado.by_features))
    ]
    networks = [
        row
        for oversampled in (False, True)
        for cnn in casado.CNNS
        for row in _scored(
            cnn + ", oversampled" * oversampled, "network", jobs(casado.by_network, cnn, oversampled)
        )
    ]
    shapes = []
    for prototypes in casado.PROTOTYPES:
        chosen = jobs(casado.by_shapes, prototypes)
        if prototypes in ("all support vectors", "221 support vectors"):  # our data can have fewer
            shapes.append(Row(prototypes, "prototypes", "prototypes", chosen))
        shapes += [row for name in CASADO_GRIDS for row in _scored(f"{prototypes}, {name}", name, chosen)]
    combinations = {"weighted average": "weighted average"} | {
        f"stack, {name}": name for name in CASADO_GRIDS
    }
    ensembles = [
        row
        for method, answer in combinations.items()
        for row in _scored(method, answer, jobs(casado.combined))
    ]
    return [
        Table("Table 3: features", data, features),
        Table(
            "Table 3: networks",
            data,
            networks,
            "Oversampled, the paper's test is half walking and holds copies of training windows.",
        ),
        Table(
            "Table 4: shapes",
            data,
            shapes,
            "The paper prints 94.39 for C5.0 on 221 patterns; its counts give 84.39.",
        ),
        Table("Table 5: combinations", data, ensembles),
    ]


def plan(size: str) -> Plan:
    sizes = SIZES[size]
    return Plan(
        "Casado et al. (2020), Walking Recognition in Mobile Devices",
        "a balanced random set of windows trains, and the other windows test. "
        "Accuracy depends on the mix of classes, so the CSV file adds sensitivity and specificity",
        {
            HAPT: "real, waist; walking and stairs against postures and transitions; the 9 official test people are unseen",
            WISDM: "real, wrist; walking and stairs against 12 activities done in place; the 12 people are unseen in 3 folds",
        },
        sizes,
        [*_tables(HAPT, OFFICIAL, sizes), *_tables(WISDM, people_folds(3), sizes)],
    )
