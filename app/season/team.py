"""Handing work to a crew, so that a failure or a death costs only the work that caused it."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import ExitStack
from functools import partial
from typing import Self, TypeVar

from ..errors import InputError
from .crews import Crew, cluster_crew, local_crew

T = TypeVar("T")
Progress = Callable[[str, float], object]

_MOST_PROCESSES = 8
"""Unless more are asked for: each takes some 200 MB."""


class Team:
    def __init__(self, jobs: int | None, scheduler: str | None, progress: Progress) -> None:
        self._processes = jobs or min(os.cpu_count() or 1, _MOST_PROCESSES)
        self._scheduler, self._progress, self._hired = scheduler, progress, ExitStack()

    def __enter__(self) -> Self:
        self._crew = self._hire(self._scheduler)
        return self

    def __exit__(self, *_: object) -> None:
        self._hired.close()

    def run(self, doing: str, works: Sequence[Callable[[None], T]]) -> list[T | str]:
        """All answers at once, as a budget wants them."""
        answers = dict(self.each(range(len(works)), lambda at: partial(works[at], None), doing))
        return [answers[at] for at in range(len(works))]

    def each(
        self,
        places: Sequence[int],
        work_for: Callable[[int], Callable[[], T] | None],
        doing: str = "",
    ) -> Iterator[tuple[int, T | str]]:
        """What the work of each place gives, or why it failed, as they come.

        Only a few works are made ahead, so that memory does not grow with the season. Those that
        were under way when a process died are tried again, each on its own.
        """
        waiting, suspects = deque(places), deque[int]()
        while queue := suspects or waiting:
            running: dict[Future[T], int] = {}
            crew, alone = self._crew, queue is suspects
            try:
                while queue or running:
                    hands = crew.hands()
                    while queue and len(running) < (1 if alone else 2 * hands + 1):
                        if work := work_for(queue[0]):
                            running[crew.executor.submit(_do, work)] = queue[0]
                        queue.popleft()
                    done = wait(running, 1.0, FIRST_COMPLETED).done
                    if not crew.is_there():
                        raise InputError(
                            "The scheduler is gone. Run this again to go on from here."
                        )
                    for future in done:
                        yield running[future], _answer(future)
                        del running[future]
                    left = len(waiting) + len(suspects) + len(running)
                    self._report(doing, len(places) - left, len(places), hands)
            except BrokenExecutor:  # a process that dies takes its pool with it
                self._crew = self._hire(None)
                for at in running.values():
                    if alone:
                        yield at, "its process died, perhaps for lack of memory."
                    else:
                        suspects.append(at)

    def _hire(self, scheduler: str | None) -> Crew:
        self._hired.close()
        crew = local_crew(self._processes) if scheduler is None else cluster_crew(scheduler)
        return self._hired.enter_context(crew)

    def _report(self, doing: str, done: int, count: int, hands: int) -> None:
        text = f"{doing}: {done:,} of {count:,}" if doing else f"{done:,} of {count:,} articles"
        self._progress(text + ("" if hands else ", waiting for a worker"), done / count)


def _do(work: Callable[[], T]) -> T:
    """Dask names a task after its function, and would spell out all that a `partial` holds."""
    return work()


def _answer(future: Future[T]) -> T | str:
    try:
        return future.result()
    except BrokenExecutor:
        raise
    except Exception as error:  # one article must not cost the others
        return f"planning failed: {error!r}"
