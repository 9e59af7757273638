"""`walkedu analyze` from start to end on simulated CSV files. Run: python benchmarks/pedometer_speed.py"""

import contextlib
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from walkedu.datasets import simulate

COLUMNS = [f"{sensor}_{axis}" for sensor in ("acc", "gyr") for axis in "xyz"]


def run(*arguments: str | Path) -> tuple[float, float, str]:
    """The seconds, peak GB and output of Python with these arguments."""
    with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
        began, peak = time.perf_counter(), 0
        process = psutil.Popen([sys.executable, *arguments], stdout=output, stderr=subprocess.STDOUT)
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.01)
        output.seek(0)
        return time.perf_counter() - began, peak / 1e9, output.read()


outing = simulate([("still", 10), ("walk", 400), ("gesture", 170), ("still", 20)], 100, placement="pocket")
assert outing.gyr is not None and outing.true_steps is not None
values = np.tile(np.hstack([outing.acc, outing.gyr]), (60, 1)).round(4)
with tempfile.TemporaryDirectory() as folder:
    files = {minutes: Path(folder, f"{minutes}.csv") for minutes in (1, 60, 600)}
    for minutes, path in files.items():
        rows = values[: minutes * 6000]
        pd.DataFrame(rows, np.arange(len(rows)) / 100, COLUMNS).to_csv(path, index_label="time")
    pairs = [
        (run("-m", "walkedu", "analyze", files[1])[0], run("-c", "import pandas, scipy.signal")[0])
        for _ in range(9)
    ]
    ours, imports = (statistics.median(seconds) for seconds in zip(*pairs, strict=True))
    print(f"1 minute: {ours:.2f} s, {ours / imports:.2f} times as long as importing pandas and scipy.signal")
    for minutes in (60, 600):
        seconds, gigabytes, printed = run("-m", "walkedu", "analyze", files[minutes], "--json")
        true = minutes // 10 * len(outing.true_steps)
        print(
            f"{minutes} minutes: {seconds:.1f} s, {gigabytes:.2f} GB; {json.loads(printed)['steps']} steps of {true}"
        )
