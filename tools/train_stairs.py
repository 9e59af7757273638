"""Train the network of walkedu.nets.stairs_classifier afresh: python tools/train_stairs.py"""

import numpy as np

from walkedu.apps.papers import measured
from walkedu.apps.papers.engine.people import SCORED
from walkedu.apps.papers.methods import swing_classifier
from walkedu.apps.papers.ngo import three_studies
from walkedu.nets.stairs import WEIGHTS

SHOWN_IN_LESSON_13 = [*SCORED["hapt"][0], "motionsense 10"]

if __name__ == "__main__":
    windows = three_studies()
    windows = windows[~np.isin(windows.walkers, SHOWN_IN_LESSON_13)]
    tuned = measured.scores(measured.verdicts("ngo", "pocket")).loc["Conv1D", "setting"]
    model = swing_classifier(float(tuned.split()[-1])).fit(windows.data, windows.labels)
    np.savez_compressed(
        WEIGHTS, *model.network_.get_weights(), classes=model.classes_, mean=model.mean_, spread=model.spread_
    )
    print(
        f"Trained on {len(windows)} windows of {len(set(windows.walkers))} people, and saved {WEIGHTS.name}"
    )
