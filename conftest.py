"""Shared by the unit tests and the notebooks that nbval runs."""

import os

import pytest

from walkedu.notebook.field import NOT_RUN

# Kernels inherit these. Each widget tries its controls' extremes during the one nbval run, and no cell downloads.
os.environ["WALKEDU_SWEEP"] = "1"
os.environ["WALKEDU_OFFLINE"] = "1"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """A field cell without its data is skipped. With WALKEDU_DATA set the data must be there, so it fails."""
    try:
        return (yield)
    except Exception:
        printed = "".join(output.get("text", "") for output in getattr(item, "test_outputs", None) or [])
        if printed.startswith(NOT_RUN) and not os.environ.get("WALKEDU_DATA"):
            pytest.skip("a field cell: set WALKEDU_DATA to a folder and run `walkedu fetch`")
        raise
