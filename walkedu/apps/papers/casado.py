"""Tables 3 to 5 of Casado et al. (2020)."""

from collections.abc import Callable, Sequence
from typing import Any

from walkedu.apps.papers.experiments import casado
from walkedu.apps.papers.experiments.casado import Sizes
from walkedu.apps.papers.experiments.trials import SPLITS, Split
from walkedu.apps.papers.jobs import Job
from walkedu.apps.papers.scores import ACCURACY, share
from walkedu.apps.papers.tables import Plan, Row, Rows, planned, sizes_of
from walkedu.evaluation import CASADO_GRIDS

SIZES = sizes_of("casado", Sizes)
_RECALLS = (share("sensitivity", casado.WALKING), share("specificity", casado.OTHER))


def _scored(method: str, answer: str, jobs: list[Job]) -> list[Row]:
    return [
        Row(method, answer, ACCURACY, jobs),
        *(Row(method, answer, score, jobs, detail=True) for score in _RECALLS),
    ]


def _tables(data: str, splits: Sequence[Split], sizes: Sizes) -> Rows:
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
    return {
        "Table 3: features": features,
        "Table 3: networks": networks,
        "Table 4: shapes": shapes,
        "Table 5: combinations": ensembles,
    }


def plan(size: str) -> Plan:
    return planned("casado", size, SIZES[size], lambda data: (_tables(data, SPLITS[data], SIZES[size]), {}))
