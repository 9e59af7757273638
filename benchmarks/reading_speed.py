"""How long read_phone takes over an hour at 100 Hz, and to refuse nonsense. Run: python benchmarks/reading_speed.py"""

import contextlib
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from timing import median_seconds

from walkedu import DataError, datasets

NONSENSE = {
    "nested brackets": b"[" * 200_000 + b"]" * 200_000,
    "round brackets": b"(" * 400_000,
    "many headings": b"\n".join(b",".join(b"h%d_%d x" % (row, n) for n in range(900)) for row in range(40)),
}


def refuse(path: Path) -> None:
    with contextlib.suppress(DataError):
        datasets.read_phone(path)


if __name__ == "__main__":
    minute = datasets.simulate([("walk", 60)], 100, placement="pocket")
    hour = pd.DataFrame(
        np.tile(np.hstack([minute.acc, np.asarray(minute.gyr)]), (60, 1)).round(5),
        columns=[s + a for s in ("acc_", "gyr_") for a in "xyz"],
    )
    seconds = np.arange(len(hour)) / 100
    clocks = {
        "seconds": seconds,
        "dates": pd.Timestamp("2024-03-01") + pd.to_timedelta(seconds, "s").round("ms"),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "walk.csv")
        for name, clock in clocks.items():
            hour.assign(time=clock).to_csv(path, index=False)
            ours, bare = (
                median_seconds(partial(read, path), 5) for read in (datasets.read_phone, pd.read_csv)
            )
            print(f"An hour timed in {name}: {ours:.2f} s, {ours / bare:.1f} times pandas.read_csv")
        for name, content in NONSENSE.items():
            path.write_bytes(content)
            print(
                f"{len(content) // 1000} kB of {name}: refused in {median_seconds(partial(refuse, path), 1):.3f} s"
            )
