import subprocess

import pytest
from releases import RELEASES, export


@pytest.fixture(scope="session")
def trees(tmp_path_factory):
    """Each release's own files, by its commit."""
    try:
        return {commit: export(commit, tmp_path_factory.mktemp("release")) for commit in RELEASES}
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("needs git, and a clone with its history")
