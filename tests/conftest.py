import os

import pytest
from hypothesis import settings

from walkedu.datasets import load_hapt, simulate

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def hapt():
    return load_hapt()


@pytest.fixture(scope="session")
def simulated_walk():
    return simulate([("still", 3), ("walk", 20), ("still", 3)], 100)


@pytest.fixture(scope="session")
def field_data():
    if not os.environ.get("WALKEDU_DATA"):
        pytest.skip("needs the field sets: set WALKEDU_DATA to a folder and run `walkedu fetch`")
