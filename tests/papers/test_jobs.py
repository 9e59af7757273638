import os
import socket
import sys

import pandas as pd
import pytest

from walkedu import DataError
from walkedu.apps.papers import field
from walkedu.apps.papers.engine import _provenance, jobs
from walkedu.apps.papers.engine.jobs import Job, JobStore

performed, interrupt_at = [], []


def square(number):
    if number in interrupt_at:
        raise KeyboardInterrupt
    performed.append(number)
    return pd.DataFrame({"answer": [number**2], "label": ["NA"]})


@pytest.fixture
def store(tmp_path):
    performed.clear()
    interrupt_at.clear()
    with jobs.local_workers(1):
        yield JobStore(tmp_path)


def squares(store, numbers):
    finished = store.run([Job(square, (number,)) for number in numbers], "")
    return [answers.iloc[0].tolist() for answers in finished.values()]


def test_an_interrupted_run_resumes_and_a_shared_job_runs_once(store):
    interrupt_at.append(3)
    with pytest.raises(KeyboardInterrupt):
        squares(store, [1, 2, 1, 3])
    interrupt_at.clear()
    assert squares(store, [1, 2, 1, 3]) == [["1", "NA"], ["4", "NA"], ["9", "NA"]]
    assert performed == [1, 2, 3]


@pytest.mark.parametrize("damage", [lambda data: data[:-12], lambda data: b"", lambda data: b"text"])
def test_a_damaged_job_runs_again(store, damage):
    squares(store, [2])
    (file,) = store.folder.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert squares(store, [2]) == [["4", "NA"]] and performed == [2, 2]


def test_changed_code_is_never_answered_from_the_store(store, tmp_path_factory, monkeypatch):
    package = tmp_path_factory.mktemp("package")
    (package / "signals").mkdir()
    monkeypatch.setattr(_provenance, "PACKAGE", package)
    for code in ("order = 10", "order = 10  # as in the paper", "order = 4"):
        (package / "signals" / "filters.py").write_text(code)
        _provenance._of_work.cache_clear()
        squares(store, [2])
    _provenance._of_work.cache_clear()
    assert performed == [2, 2]


def test_a_worker_with_other_code_refuses():
    with pytest.raises(DataError, match="same version"):
        jobs._perform(Job(square, (2,)), "square-0000000000000000.csv.gz")


def test_a_dead_worker_is_explained(tmp_path, monkeypatch):
    monkeypatch.setattr(jobs, "_perform", lambda *_: os._exit(1))
    with pytest.raises(DataError, match="--jobs 1"), jobs.local_workers(2):
        JobStore(tmp_path).run([Job(field.attitude_scores)], "")


def test_an_address_without_a_scheduler_is_explained(monkeypatch):
    monkeypatch.setattr(jobs, "_CONNECT_S", 0.5)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held and never listening, so that nothing else can answer
        for address in (f"tcp://127.0.0.1:{ours.getsockname()[1]}", "nonsense://"):
            with pytest.raises(DataError, match="dask scheduler"), jobs.dask_workers(address):
                pass


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(DataError, match=r"\[dask\]"), jobs.dask_workers("unused"):
        pass
