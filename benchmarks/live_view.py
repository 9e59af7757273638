"""The live view in JupyterLab and Chromium: frames a second, and memory. It needs chromium on the PATH.

A fake phone on loopback sends four sensors at 100 Hz, and the function finds the steps in each frame.
No other notebook tool shows a phone live, so there is no peer.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import psutil

from walkedu.datasets import simulate

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))
from browsing import browser_page
from fake_phyphox import FakePhone
from jupyter_session import jupyter_server, run_all, type_in, visit, write_notebook

CELL = """from walkedu import steps
from walkedu.notebook import live_view, use_style
use_style()
live_view(lambda walk: steps.peak_valley_steps(walk.acc, walk.rate_hz))"""
COUNT_FRAMES = "window.shown = 0; document.addEventListener('load', () => window.shown++, true)"
STRETCHES = 6


def megabytes(word: str) -> float:
    """Of our child processes that have ``word`` in their command."""
    children = psutil.Process().children(recursive=True)
    return sum(child.memory_info().rss for child in children if word in " ".join(child.cmdline())) / 1e6


def main(minutes: float) -> None:
    phone = FakePhone("android", simulate([("walk", 60)], 100), in_real_time=True)
    with (
        tempfile.TemporaryDirectory() as scratch,
        jupyter_server(Path(scratch)) as server,
        browser_page(1300, 1200) as page,
    ):
        write_notebook(Path(scratch, "my-course", "live.ipynb"), CELL)
        visit(server, page, "live.ipynb")
        run_all(page)
        phone.start()
        type_in(page, "Address", phone.address)
        page.get_by_text("Receiving").wait_for()
        page.evaluate(COUNT_FRAMES)
        print("minute  frames a second  kernel (MB)  browser tab (MB)")
        for _ in range(STRETCHES):
            began = time.monotonic()
            page.evaluate("window.shown = 0")
            page.wait_for_timeout(60_000 * minutes / STRETCHES)
            rate = page.evaluate("window.shown") / (time.monotonic() - began)
            kernel_mb = megabytes("ipykernel_launcher")
            print(
                f"{phone.elapsed_s / 60:6.1f}  {rate:15.1f}  {kernel_mb:11.0f}  {megabytes('=renderer'):16.0f}",
                flush=True,
            )
        began = time.monotonic()
        page.get_by_role("button", name="Stop", exact=True).click()
        page.get_by_text("Kept as").wait_for()
        print(f"Stop kept it in {time.monotonic() - began:.1f} s.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=1.0, help="default: 1")
    main(parser.parse_args().minutes)
