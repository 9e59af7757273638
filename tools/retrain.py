"""Train the pedometer's models anew: python start.py retrain [--out DIR]

It needs the sets of `league.FOLDS`, fetches them if need be, and takes about half an hour on two cores.
One model learns from everybody. Each of the others goes without one fold of people, and is scored on them.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed
from pedometer_training.fitting import fit, label_everyone, make_scenes, pool_without
from pedometer_training.scenes import Pool

from walkedu import WalkeduError, datasets, league
from walkedu.pedometer.network import MODELS
from walkedu.progress import progress

SCENES, UPDATES = 3500, 14_000


def train(pool: Pool, path: Path, scenes: int = SCENES, updates: int = UPDATES) -> None:
    model = fit(*make_scenes(pool, range(scenes)), updates)
    with path.open("xb") as file:
        np.savez_compressed(file, allow_pickle=False, **model)


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--out",
        metavar="DIR",
        type=Path,
        default=Path("walkedu-results", "model"),
        help="models that are there are kept",
    )
    parser.add_argument("--jobs", metavar="N", type=int, default=2, help="models at a time; each takes 3 GB")
    options = parser.parse_args(arguments)
    names = {None: "everyone.npz"} | {
        fold: f"without_fold_{fold}.npz" for fold in range(len(league.FOLDS["weallwalk"]))
    }
    options.out.mkdir(parents=True, exist_ok=True)
    if lacking := {
        fold: options.out / name for fold, name in names.items() if not (options.out / name).exists()
    }:
        for name in league.FOLDS:
            datasets.fetch(name)
        examples = label_everyone()
        jobs = (delayed(train)(pool_without(examples, fold), path) for fold, path in lacking.items())
        results = Parallel(options.jobs, return_as="generator", max_nbytes=None)(jobs)
        list(progress(results, "training models", len(lacking), at_once=True))
    print(f"{len(lacking)} model(s) trained; all are in {options.out}. To ship them, copy them to {MODELS}.")


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except (WalkeduError, OSError) as error:
        sys.exit(f"retrain: {error}")
