"""Shared by the unit tests and the notebooks that nbval runs."""

import atexit
import os
import shutil
import tempfile

import pytest

# Kernels inherit these. Each widget tries its controls' extremes during the one nbval run, and no cell downloads.
os.environ["WALKEDU_SWEEP"] = "1"
os.environ["WALKEDU_OFFLINE"] = "1"
# The tests neither see nor touch the recordings of whoever runs them.
os.environ["WALKEDU_COPY"] = tempfile.mkdtemp(prefix="walkedu-copy-")
atexit.register(shutil.rmtree, os.environ["WALKEDU_COPY"], ignore_errors=True)

# For speed. Two files run at a time, so more threads would only wait for each other; glibc keeps freed memory for
# reuse; and a network that one test has compiled is not compiled again in the same run.
for library in ("OMP", "OPENBLAS"):
    os.environ.setdefault(f"{library}_NUM_THREADS", "1")
for threshold in ("TRIM", "MMAP"):
    os.environ.setdefault(f"MALLOC_{threshold}_THRESHOLD_", str(10**9))
if "JAX_COMPILATION_CACHE_DIR" not in os.environ:
    os.environ["JAX_COMPILATION_CACHE_DIR"] = tempfile.mkdtemp(prefix="walkedu-jax-")
    os.environ["JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS"] = "0.1"
    atexit.register(shutil.rmtree, os.environ["JAX_COMPILATION_CACHE_DIR"], ignore_errors=True)


def pytest_collectstart(collector):
    """Whatever a lesson shows as HTML it also gives as text, which is compared. A panel's hidden note is not stored."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """A field cell without its data is skipped. With WALKEDU_DATA set the data must be there, so it fails."""
    try:
        result = yield
    except Exception:
        from walkedu.notebook.field import NOT_RUN

        printed = "".join(output.get("text", "") for output in getattr(item, "test_outputs", None) or [])
        if printed.startswith(NOT_RUN) and not os.environ.get("WALKEDU_DATA"):
            pytest.skip("a field cell: set WALKEDU_DATA to a folder and run `walkedu fetch`")
        raise
    if hasattr(item, "cell_num") and item.cell_num == _last_cell_of(item.parent.nb):
        _redraw_widgets(item.parent.kernel)
    return result


def _last_cell_of(notebook):
    return sum(cell.cell_type == "code" for cell in notebook.cells) - 1


def _redraw_widgets(kernel):
    """A student moves the sliders after Run All, and so does this."""
    code = "from walkedu.notebook.widgets import _check_first_figures; _check_first_figures()"
    reply = kernel.kc.execute_interactive(code, timeout=600, output_hook=lambda message: None)["content"]
    if reply["status"] != "ok":
        pytest.fail(f"{reply['ename']}: {reply['evalue']}", pytrace=False)
