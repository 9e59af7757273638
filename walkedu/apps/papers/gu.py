"""Tables VI to VIII and Figures 4 to 8 of Gu et al. (2018)."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from walkedu.apps.papers.experiments import gu
from walkedu.apps.papers.experiments.gu import Sizes, Variant
from walkedu.apps.papers.experiments.trials import HAPT, SPLITS, TRAINING, UNSEEN, Split, people_folds
from walkedu.apps.papers.jobs import Job
from walkedu.apps.papers.scores import WEIGHTED_F1
from walkedu.apps.papers.tables import Plan, Row, Rows, planned, sizes_of
from walkedu.evaluation import gu_classifiers
from walkedu.features import DOMAINS

SIZES = sizes_of("gu", Sizes)
_LEFT_OUT = {"tiny": 1, "default": 12, "full": None}
_HAPT_PEOPLE = 30


def _sweeps(data: str) -> dict[str, dict[str, Variant]]:
    sensors = gu.sensors_of(data)
    sets = [chosen for count in range(1, len(sensors) + 1) for chosen in combinations(sensors, count)]
    return {
        "Table VI: sensors": {
            " + ".join(chosen): Variant(None if chosen == sensors else chosen) for chosen in sets
        },
        "Table VII: layers": {
            f"{layers} layers of {units}": Variant(layers=layers, units=units)
            for units in (500, 1000)
            for layers in (2, 3, 4, 6)
        },
        "Table VIII: units": {
            f"{units} units": Variant(units=units) for units in (200, 500, 1000, 1500, 2000)
        },
        "Figure 6a: noise": {f"noise {noise:g}": Variant(noise=noise) for noise in (0.0, 0.1, 0.3, 0.5, 0.7)},
        "Figure 6b: segment length": {
            f"{length:g} s": Variant(window_s=length) for length in (1.0, 2.0, 4.0, 6.0)
        },
        "Figure 4b: frequency inputs": {
            f"{domain}, {name}": Variant(use, domain=domain)
            for name, use in {"acc": ("acc",), "all sensors": None}.items()
            for domain in DOMAINS
        },
        "Figure 7a: learning curve": {
            f"{share:.0%} of the training segments": Variant(training_share=share)
            for share in (0.1, 0.3, 0.6, 1.0)
        },
    }


def _tables(data: str, size: str) -> tuple[Rows, dict[str, str]]:
    sizes, splits = SIZES[size], people_folds(5) if size == "full" else SPLITS[data]
    left_out = people_folds(_HAPT_PEOPLE if data == HAPT else sizes.simulated_people, _LEFT_OUT[size])

    def network(method: str, variant: Variant, splits: Sequence[Split] = splits) -> Row:
        jobs = [Job(gu.by_network, (data, split, sizes, variant)) for split in splits]
        return Row(method, "network", WEIGHTED_F1, jobs)

    tables = {
        title: [network(*item) for item in variants.items()] for title, variants in _sweeps(data).items()
    }
    on_training = replace(WEIGHTED_F1, name="weighted F1 on the training set")
    curve = tables["Figure 7a: learning curve"]
    curve[:0] = [replace(row, score=on_training, test=TRAINING) for row in curve]
    one_out = replace(network("all left out", Variant(), left_out), test=UNSEEN)
    tables["Figure 7b: leave one person out"] = [
        *(
            replace(one_out, method=f"{name} person", score=replace(WEIGHTED_F1, of_people=pick))
            for name, pick in {"worst": np.min, "best": np.max}.items()
        ),
        one_out,
    ]
    rivals = [Job(gu.by_features, (data, split, sizes)) for split in splits]
    tables["Figure 8: rivals"] = [
        network("network", Variant()),
        *(
            Row(name + suffix, name + suffix, WEIGHTED_F1, rivals)
            for name in gu_classifiers()
            for suffix in ("", " with CFS")
        ),
    ]
    notes = {
        "Table VII: layers": f"Our layers have the units named, divided by {sizes.units_divided_by}."
        * (sizes.units_divided_by > 1),
        "Figure 7b: leave one person out": f"{len(left_out)} of the {left_out[0].count} people are left out in turn.",
    }
    notes["Table VIII: units"] = notes["Table VII: layers"]
    return tables, notes


def plan(size: str) -> Plan:
    return planned("gu", size, SIZES[size], lambda data: _tables(data, size))
