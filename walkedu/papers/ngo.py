"""Table 1 of Ngo et al. (2012)."""

from walkedu.datasets import HAPT_WALKING
from walkedu.papers.experiments import ngo
from walkedu.papers.experiments.ngo import Sizes
from walkedu.papers.experiments.trials import HAPT, SIMULATED, UNSEEN
from walkedu.papers.jobs import Job
from walkedu.papers.scores import MEAN_RECALL, share
from walkedu.papers.tables import Plan, Row, Table

SIZES = {
    "tiny": Sizes(simulated_people=4, templates_per_class=20),
    "default": Sizes(templates_per_class=1000),
    "full": Sizes(),
}


def _table(data: str, classes: tuple[str, ...], sizes: Sizes) -> Table:
    work = {"bag of features": ngo.by_bag} | dict.fromkeys(("NO_CR", "kNN", "SVM"), ngo.by_strides)
    scores = [*(share(f"recall of {name}", name) for name in classes), MEAN_RECALL]
    rows = [
        Row(method, method, score, [Job(work[method], (data, sizes))], UNSEEN)
        for method in work
        for score in scores
    ]
    return Table(
        "Table 1: actions", data, rows, "The paper's mean is over five classes." * (len(classes) < 5)
    )


def plan(size: str) -> Plan:
    sizes = SIZES[size]
    return Plan(
        "Ngo et al. (2012), Inertial-sensor-based Walking Action Recognition",
        "it holds people out itself, so our two columns are the same",
        {
            HAPT: "real, waist; no slopes; the 9 official test people are unseen",
            SIMULATED: "waist; five actions; 44 people in 97 are unseen",
        },
        sizes,
        [_table(HAPT, HAPT_WALKING, sizes), _table(SIMULATED, ngo.FIVE, sizes)],
    )
