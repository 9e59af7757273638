"""`walkedu analyze` from start to end on long simulated CSV files. Run: python benchmarks/pedometer_speed.py"""

import contextlib
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from walkedu.datasets import simulate

ten_minutes = simulate([("still", 30), ("walk", 400), ("gesture", 170)], 100, placement="pocket")
assert ten_minutes.gyr is not None and ten_minutes.true_steps is not None
for hours in (1, 10):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "long.csv"
        values = np.tile(np.hstack([ten_minutes.acc, ten_minutes.gyr]), (6 * hours, 1)).round(4)
        table = pd.DataFrame(
            values, np.arange(len(values)) / 100, [f"{s}_{a}" for s in ("acc", "gyr") for a in "xyz"]
        )
        table.to_csv(path, index_label="time")
        with (Path(folder) / "result").open("w+", encoding="utf-8") as result:
            began, peak = time.perf_counter(), 0
            process = psutil.Popen(
                [sys.executable, "-m", "walkedu", "analyze", path, "--json"],
                stdout=result,
                stderr=subprocess.STDOUT,
            )
            while process.poll() is None:
                with contextlib.suppress(psutil.Error):
                    peak = max(peak, process.memory_info().rss)
                time.sleep(0.02)
            result.seek(0)
            counted, true = json.load(result)["steps"], 6 * hours * len(ten_minutes.true_steps)
        print(
            f"{hours:2} h at 100 Hz: {time.perf_counter() - began:.1f} s, {peak / 1e9:.2f} GB; {counted} steps of {true}"
        )
