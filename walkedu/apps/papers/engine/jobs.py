"""Running jobs through joblib, here or on a Dask cluster, and keeping each as it finishes."""

import hashlib
import os
import threading
import warnings
import zlib
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import joblib
import pandas as pd
from tqdm import tqdm

from walkedu.apps.papers.engine import _provenance
from walkedu.errors import DataError

_CONNECT_S = 10
_MOST_WORKERS = 4  # each can take 2 GB
_ONE_NETWORK = threading.Lock()


@dataclass(frozen=True)
class Job:
    """The call ``work(*settings)``. The settings must have a ``repr`` that tells them apart."""

    work: Callable[..., pd.DataFrame]
    settings: tuple[Any, ...] = ()

    @property
    def file_name(self) -> str:
        """Changes with the settings, and with any code that the result rests on."""
        code = _provenance.of_job(self.work, self.settings)
        digest = hashlib.sha256(f"{code}{self.settings!r}".encode()).hexdigest()
        return f"{self.work.__name__}-{digest[:16]}.csv.gz"


def _perform(job: Job, file_name: str) -> tuple[str, pd.DataFrame]:
    if job.file_name != file_name:
        raise DataError(
            "A worker has other walkedu code than this computer. Install the same version on all of them."
        )
    return file_name, job.work(*job.settings)


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise DataError(
            f"Cannot write to {folder} ({error.strerror}). Name a writable folder with --out."
        ) from None


class JobStore:
    """A folder with one file of answers for each finished job."""

    def __init__(self, folder: Path) -> None:
        with writing_to(folder):  # fails now, and not after the first job
            self.folder = folder

    def read(self, job: Job) -> pd.DataFrame | None:
        """Every cell as text; None if the job has not finished, or its file is damaged."""
        try:
            return pd.read_csv(self.folder / job.file_name, dtype=str, keep_default_na=False)
        except (OSError, EOFError, ValueError, zlib.error):
            return None

    def keep(self, file_name: str, answers: pd.DataFrame) -> None:
        """An index with a name is kept as a column."""
        partial = self.folder / f".{os.getpid()}.partial"
        with writing_to(self.folder):
            answers.to_csv(partial, index=answers.index.name is not None, compression="gzip")
            partial.replace(self.folder / file_name)

    def run(self, jobs: Iterable[Job], label: str) -> dict[Job, pd.DataFrame]:
        """The answers of all ``jobs``. Those not yet kept run on the joblib backend that is active."""
        kept = {job: self.read(job) for job in dict.fromkeys(jobs)}
        waiting = [job for job, answers in kept.items() if answers is None]
        if waiting:
            parallel = joblib.Parallel(return_as="generator_unordered", batch_size=1)
            finished = parallel(joblib.delayed(_perform)(job, job.file_name) for job in waiting)
            done = len(kept) - len(waiting)
            for file_name, answers in tqdm(finished, label, len(kept), initial=done, unit="job", smoothing=0):
                self.keep(file_name, answers)
        return {job: self.read(job) if answers is None else answers for job, answers in kept.items()}


@contextmanager
def local_workers(count: int | None = None) -> Iterator[None]:
    """Within this, jobs go to ``count`` processes on this computer."""
    with (
        joblib.parallel_config(n_jobs=count or min(joblib.cpu_count(), _MOST_WORKERS)),
        warnings.catch_warnings(),
    ):
        # joblib replaces a worker whose memory has grown, as compiled networks make it. No job is lost.
        warnings.filterwarnings("ignore", "A worker stopped while some jobs")
        try:
            yield
        except BrokenProcessPool:
            raise DataError(
                "A worker died, most likely for lack of memory. Finished jobs are kept; run again with --jobs 1."
            ) from None


@contextmanager
def dask_workers(address: str) -> Iterator[None]:
    """Within this, jobs go to the Dask scheduler at ``address``."""
    try:
        from distributed import Client, KilledWorker
        from distributed.comm import CommClosedError
    except ImportError:
        raise DataError(
            '--dask needs Dask. In the clone, run `pip install -c constraints.txt ".[dask]"`.'
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_S)
    except (OSError, ValueError) as error:
        raise DataError(
            f"No Dask scheduler answers at {address} ({error}). "
            "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786."
        ) from None
    with client, joblib.parallel_config(backend="dask") as config:
        if not (threads := sum(client.nthreads().values())):
            raise DataError(
                f"The scheduler has no workers. Start one with: dask worker {address} --nthreads 1"
            )
        # joblib would run the jobs on this computer if it heard that the cluster has a single thread.
        config["backend"].effective_n_jobs = lambda n_jobs: max(2, threads)
        try:
            yield
        except (KilledWorker, CommClosedError, CancelledError) as error:
            raise DataError(
                f"The cluster lost a job ({error}). Finished jobs are kept; check its workers and run again."
            ) from None


@contextmanager
def keras_turn() -> Iterator[None]:
    """Keras has one global seed, so the threads of a Dask worker must take turns."""
    from walkedu.nets import keras

    with _ONE_NETWORK:
        try:
            yield
        finally:
            keras.backend.clear_session()
