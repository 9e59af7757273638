"""Running one student's notebook with nbgrader, within limits of time and memory."""

import os
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_output
from nbgrader.preprocessors import Execute

from walkedu.apps.teaching.gradebook import quiet_log
from walkedu.apps.teaching.submissions import grade_id, is_test

_MOST_STARTS = 6
_MOST_OUTPUT_CHARACTERS = 2_000_000  # per cell


@dataclass(frozen=True)
class Limits:
    """``cell_s`` holds for each cell. Setting ``stop`` ends every kernel that runs under these limits."""

    cell_s: float = 60.0
    memory_gb: float = 2.0
    stop: threading.Event = field(default_factory=threading.Event, repr=False, compare=False)

    def describe(self, status: str) -> str:
        return {
            "timeout": f"ran for more than {self.cell_s:g} s",
            "out_of_memory": f"needed more than {self.memory_gb:g} GB",
            "crashed": "crashed the kernel",
        }[status]


def _family(kernel: psutil.Process) -> list[psutil.Process]:
    with suppress(psutil.Error):
        return [kernel, *kernel.children(recursive=True)]
    return []


def _memory_gb(kernel: psutil.Process) -> float:
    total = 0
    for process in _family(kernel):
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total / 1e9


class _Runner(Execute):
    """Leaves out the cells in ``skip``. If the kernel dies, ``row`` and ``fault`` say where and why."""

    def __init__(self, limits: Limits, skip: set[int]) -> None:
        super().__init__(
            timeout=None, iopub_timeout=30, startup_timeout=120, kernel_name="python3", log=quiet_log(),
            shutdown_kernel="immediate", record_timing=False, store_widget_state=False,
        )  # fmt: skip
        self.limits, self.skip = limits, skip
        self.row, self.fault, self._printed, self._exits = -1, "crashed", 0, False

    def setup_kernel(self, **options: Any) -> Any:
        environment = os.environ | {"NBGRADER_EXECUTION": "autograde"}
        return super().setup_kernel(
            env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options
        )

    def output(self, outputs: list[NotebookNode], message: dict[str, Any], *others: Any) -> Any:
        self._printed += len(str(message["content"]))
        if self._printed > _MOST_OUTPUT_CHARACTERS and message["msg_type"] in ("stream", "display_data"):
            return None
        return super().output(outputs, message, *others)

    def on_cell_executed(self, **event: Any) -> None:
        super().on_cell_executed(**event)
        payload = event["execute_reply"]["content"].get("payload", [])
        self._exits = any(item.get("source") == "ask_exit" for item in payload)

    def _watch(self, kernel: psutil.Process, finished: threading.Event) -> None:
        deadline = time.monotonic() + self.limits.cell_s
        while not finished.wait(0.05):
            too_big = _memory_gb(kernel) > self.limits.memory_gb
            if too_big or time.monotonic() > deadline or self.limits.stop.is_set():
                self.fault = "out_of_memory" if too_big else "timeout"
                for process in _family(kernel):
                    with suppress(psutil.Error):
                        process.kill()
                return

    @contextmanager
    def _watched(self) -> Iterator[None]:
        finished = threading.Event()
        watcher = threading.Thread(
            target=self._watch, args=(psutil.Process(self.km.provisioner.pid), finished)
        )
        watcher.start()
        try:
            yield
        finally:
            finished.set()
            watcher.join()

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> tuple[NotebookNode, Any]:
        if index in self.skip or cell.cell_type != "code":
            return cell, resources
        self.row, self._printed = index, 0
        with self._watched():
            super().preprocess_cell(cell, resources, index)
        if self._exits or self.fault != "crashed":  # or the next cell would get the blame
            raise DeadKernelError("The kernel is ending.")
        return cell, resources


def mark_failed(cell: NotebookNode, reason: str) -> None:
    cell.outputs = [new_output("error", ename="NotFinished", evalue=reason, traceback=[reason])]


def _name(notebook: NotebookNode, row: int) -> str:
    return f"The cell {grade_id(notebook.cells[row])}" if grade_id(notebook.cells[row]) else f"Cell {row + 1}"


def run(notebook: NotebookNode, folder: Path, limits: Limits) -> list[tuple[str, str]]:
    """Execute ``notebook`` in place, and return a (status, note) for each cell that broke a limit.

    After such a cell the notebook starts again without it, so that the other tasks earn their points.
    """
    code = [row for row, cell in enumerate(notebook.cells) if cell.cell_type == "code"]
    tests = [row for row in code if is_test(notebook.cells[row])]
    faults: dict[int, str] = {}
    for row in tests:
        mark_failed(notebook.cells[row], "This test was never reached.")
    for starts_left in reversed(range(_MOST_STARTS)):
        after_tests = {row for row in code if row > max(tests, default=-1)}
        runner = _Runner(limits, {*faults, *after_tests} if faults else set())
        try:
            runner.preprocess(notebook, {"metadata": {"path": str(folder)}})
            break
        except (RuntimeError, CellTimeoutError, psutil.Error):
            if limits.stop.is_set() or (runner.row < 0 and not starts_left):
                raise
            if runner.row < 0:
                continue  # kernels that start together can race for a port
        faults[runner.row] = runner.fault
        mark_failed(notebook.cells[runner.row], f"This cell {limits.describe(runner.fault)}.")
        if runner.row >= max(tests, default=-1):
            break
    for row in code:
        for output in notebook.cells[row].outputs:
            if output.get("name") == "stderr":
                output.name = "stdout"  # nbgrader would take a warning for a failure
            elif output.get("ename", "").endswith("MemoryError"):
                faults.setdefault(row, "out_of_memory")
    return [(status, f"{_name(notebook, row)} {limits.describe(status)}.") for row, status in faults.items()]
