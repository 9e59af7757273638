"""Shared by the unit tests and the notebooks that nbval runs."""

import os

# Kernels inherit this, so each widget tries its controls' extremes during the one nbval run.
os.environ["WALKEDU_SWEEP"] = "1"
