"""Running a season's searches, so that a failure or a death costs only the work that caused it."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import ExitStack
from typing import Self, TypeVar

from ..errors import InputError, KeywordError
from .executors import Workers, cluster_workers, local_workers

T = TypeVar("T")
Work = Callable[[Callable[[], bool] | None], T]
"""A piece of work. It is given a function that tells it to stop early, or None."""

_MOST_PROCESSES = 8
"""The default on a machine with many cores, since each process takes some 200 MB."""


class Runner:
    """Something that does works: this thread, processes of this machine, or a cluster."""

    def each(
        self, places: Sequence[int], work_at: Callable[[int], Work[T] | None], doing: str = ""
    ) -> Iterator[tuple[int, T | InputError]]:
        """Yield each place with what its work gives, or with why it failed, as they come.

        A place without a work is passed over. `doing` names the step in the progress.
        """
        raise NotImplementedError

    def all(self, works: Sequence[Work[T]], doing: str) -> list[T | InputError]:
        """Return the answers of these works, in their order."""
        answers = dict(self.each(range(len(works)), works.__getitem__, doing))
        return [answers[at] for at in range(len(works))]


class InThisThread(Runner):
    def __init__(
        self,
        step: Callable[[int, int, str], object] = lambda *_: None,
        stop: Callable[[], bool] | None = None,
    ) -> None:
        """Call `step` with the works done, their number and their name. It raises to cancel."""
        self._step, self._stop = step, stop

    def each(
        self, places: Sequence[int], work_at: Callable[[int], Work[T] | None], doing: str = ""
    ) -> Iterator[tuple[int, T | InputError]]:
        for done, at in enumerate(places):
            self._step(done, len(places), doing)
            if work := work_at(at):
                answer = _do(work, self._stop)
                if self._stop and self._stop():  # a search that was cut short is no answer
                    self._step(done, len(places), doing)
                yield at, answer


class OnWorkers(Runner):
    """Processes of this machine, or with a `scheduler` the workers of a Dask cluster."""

    def __init__(
        self, jobs: int | None, scheduler: str | None, progress: Callable[[str, float], object]
    ) -> None:
        self._processes = jobs or min(os.cpu_count() or 1, _MOST_PROCESSES)
        self._scheduler, self._progress, self._hired = scheduler, progress, ExitStack()

    def __enter__(self) -> Self:
        self._workers = self._hire(self._scheduler)
        return self

    def __exit__(self, *_: object) -> None:
        self._hired.close()

    def each(
        self, places: Sequence[int], work_at: Callable[[int], Work[T] | None], doing: str = ""
    ) -> Iterator[tuple[int, T | InputError]]:
        """Make only a few works ahead, so that memory does not grow with the season.

        Those that were under way when a process died are tried again, each on its own.
        """
        waiting, suspects = deque(places), deque[int]()
        while queue := suspects or waiting:
            running: dict[Future[T | InputError], int] = {}
            workers, alone = self._workers, queue is suspects
            try:
                while queue or running:
                    capacity = workers.capacity()
                    while queue and len(running) < (1 if alone else 2 * capacity + 1):
                        if work := work_at(queue[0]):
                            running[workers.executor.submit(_do, work, None)] = queue[0]
                        queue.popleft()
                    done = wait(running, 1.0, FIRST_COMPLETED).done
                    if not workers.is_there():
                        raise InputError(
                            "The scheduler is gone. Run this again to go on from here."
                        )
                    for future in done:
                        yield running[future], _answer(future)
                        del running[future]
                    left = len(waiting) + len(suspects) + len(running)
                    self._report(doing, len(places) - left, len(places), capacity)
            except BrokenExecutor:  # a process that dies takes its pool with it
                self._workers = self._hire(None)
                for at in running.values():
                    if alone:
                        yield at, InputError("its process died, perhaps for lack of memory.")
                    else:
                        suspects.append(at)

    def _hire(self, scheduler: str | None) -> Workers:
        self._hired.close()
        workers = (
            local_workers(self._processes) if scheduler is None else cluster_workers(scheduler)
        )
        return self._hired.enter_context(workers)

    def _report(self, doing: str, done: int, count: int, capacity: int) -> None:
        text = f"{doing}: {done:,} of {count:,}" if doing else f"{done:,} of {count:,} articles"
        self._progress(text + ("" if capacity else ", waiting for a worker"), done / count)


def _do(work: Work[T], stop: Callable[[], bool] | None) -> T | InputError:
    """Do the work. Dask names a task after this function, and not after all that a work holds."""
    try:
        return work(stop)
    except InputError as error:
        # A plain error can be sent between processes, which not each of its subclasses can.
        if isinstance(error, KeywordError):
            return KeywordError(error.keyword, error.problem)
        return InputError(error.message)


def _answer(future: Future[T | InputError]) -> T | InputError:
    try:
        return future.result()
    except BrokenExecutor:
        raise
    except Exception as error:  # one article must not cost the others
        return InputError(f"planning failed: {error!r}")
