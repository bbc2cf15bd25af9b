"""Who does the jobs: processes on this machine, or the workers of a Dask cluster."""

import gc
import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

from ..errors import InputError

_SECONDS_TO_CONNECT = 10


@dataclass(frozen=True)
class Workers:
    executor: Executor
    capacity: Callable[[], int]
    """How many jobs it can do at once just now."""
    is_there: Callable[[], bool]


@contextmanager
def local_workers(processes: int) -> Iterator[Workers]:
    """Start so many processes. Leaving the context ends the jobs that are still running."""
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        yield Workers(pool, lambda: processes, lambda: True)
    finally:
        for child in set(multiprocessing.active_children()) - others:
            child.kill()
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Make this process leave Ctrl-C to its parent, and end when the parent does."""

    def watch() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    gc.set_threshold(50_000)  # or a tenth of the time goes into looking for cycles among cells
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    """Connect to a Dask scheduler, which gives the job of a worker that dies to another."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. Install it: pip install "lotsmith[cluster]"'
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler: no Dask scheduler answers at {address} ({error}). "
            "Start one with `dask scheduler`, or check the address."
        ) from None
    with client:
        yield Workers(
            client.get_executor(pure=False),
            lambda: int(client.scheduler_info().get("total_threads", 0)),
            lambda: bool(client.status == "running"),
        )
