"""Table 1 of Ngo et al. (2012)."""

from walkedu.apps.papers.experiments import ngo
from walkedu.apps.papers.experiments.ngo import Sizes
from walkedu.apps.papers.experiments.trials import HAPT, UNSEEN
from walkedu.apps.papers.jobs import Job
from walkedu.apps.papers.scores import MEAN_RECALL, share
from walkedu.apps.papers.tables import Plan, Row, Rows, planned, sizes_of
from walkedu.datasets import HAPT_WALKING

SIZES = sizes_of("ngo", Sizes)


def _tables(data: str, sizes: Sizes) -> tuple[Rows, dict[str, str]]:
    classes = HAPT_WALKING if data == HAPT else ngo.FIVE
    work = {"bag of features": ngo.by_bag} | dict.fromkeys(("NO_CR", "kNN", "SVM"), ngo.by_strides)
    scores = [*(share(f"recall of {name}", name) for name in classes), MEAN_RECALL]
    rows = [
        Row(method, method, score, [Job(work[method], (data, sizes))], UNSEEN)
        for method in work
        for score in scores
    ]
    title = "Table 1: actions"
    return {title: rows}, {title: "The paper's mean is over five classes." * (data == HAPT)}


def plan(size: str) -> Plan:
    return planned("ngo", size, SIZES[size], lambda data: _tables(data, SIZES[size]))
