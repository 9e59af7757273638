"""Conv1D on HAPT's 12 classes, as in Table 8 of Kim et al. Run: python benchmarks/conv1d_accuracy.py [SEED]

The tilt and the number of epochs were chosen by cross-validation on the training people.
"""

import sys
import time

from walkedu import evaluation, nets
from walkedu.datasets import HAPT_TEST_WALKERS, load_hapt
from walkedu.signals import sensor_windows

seed = int(sys.argv[1]) if len(sys.argv) > 1 else 0
windows = sensor_windows(load_hapt(), window_s=3.0, overlap=0.5)
splits = {
    "random 80/20 (target 94.3)": evaluation.folds(
        windows.labels, windows.walkers, 5, split="leaky", seed=seed
    )[0],
    "official test people (target 92)": evaluation.hold_out(windows.walkers, HAPT_TEST_WALKERS),
}
for name, (train, test) in splits.items():
    began = time.perf_counter()
    model = nets.NetClassifier(nets.conv1d, epochs=25, tilt_deg=12, seed=seed).fit(
        windows.data[train], windows.labels[train]
    )
    score = evaluation.weighted_f1(windows.labels[test], model.predict(windows.data[test]))
    print(f"{name}: weighted F1 {100 * score:.1f} in {time.perf_counter() - began:.0f} s", flush=True)
