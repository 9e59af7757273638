"""Each lesson's run time, peak memory and redraw time. Run: python benchmarks/lessons.py [NUMBER or primer ...]

Every control is swept to its extremes on the way, and the time of those redraws is taken off the lesson's.
"""

import contextlib
import os
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import pandas as pd
import psutil
from nbclient import NotebookClient

from walkedu.bundled import bundled_folder
from walkedu.notebook.widgets import SWEEP_VARIABLE, TIMINGS_VARIABLE


def run(path: Path, variables: dict[str, str]) -> tuple[float, float]:
    """Seconds from starting the kernel to its end, and the peak GB of the kernel and its children."""
    client = NotebookClient(nbformat.read(path, as_version=4), kernel_name="python3", timeout=900)
    began, peak = time.perf_counter(), 0
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(client.execute, cwd=path.parent, env=os.environ | variables)
        while not running.done():
            with contextlib.suppress(psutil.Error):
                peak = max(
                    peak, sum(child.memory_info().rss for child in psutil.Process().children(recursive=True))
                )
            time.sleep(0.05)
        running.result()
    return time.perf_counter() - began, peak / 1e9


def measure(path: Path) -> str:
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "redraws.csv"
        seconds, gigabytes = run(path, {SWEEP_VARIABLE: "1", TIMINGS_VARIABLE: str(log)})
        redraws = pd.read_csv(log, names=["widget", "seconds"], index_col="widget")["seconds"]
    seconds -= redraws.sum()
    redraw_ms = 1000 * redraws.groupby("widget").median().drop("button", errors="ignore")
    return f"{path.stem:30} {seconds:4.0f} s {gigabytes:5.2f} GB   slowest widget {redraw_ms.max():4.0f} ms ({redraw_ms.idxmax()})"


if __name__ == "__main__":
    for lesson in sorted(bundled_folder("course").glob("*_*.ipynb")):
        if len(sys.argv) == 1 or lesson.name.split("_")[0] in (name.zfill(2) for name in sys.argv[1:]):
            print(measure(lesson), flush=True)
