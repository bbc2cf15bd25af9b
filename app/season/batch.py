"""`lotsmith batch`: every article of a season sheet to a workbook, and one overview."""

import os
from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import InputError
from .crews import Crew, cluster_crew, local_crew
from .entries import Entry, read_season
from .folder import Folder
from .job import Job
from .overview import FAILED, Line, file_names

_MOST_PROCESSES = 8
"""Unless more are asked for: each takes some 200 MB."""
Progress = Callable[[str, float], object]


@dataclass(frozen=True)
class Batch:
    entries: list[Entry]
    lines: list[Line]
    reused: set[int]
    """The places of the articles that an earlier run had planned."""
    overview: Path
    notes: list[str]

    def to_dict(self) -> dict[str, Any]:
        articles = [
            {
                "article": entry.details.article,
                "colour": entry.details.colour,
                "status": line.status,
                "objective": line.objective,
                "error": line.error or None,
                "total": line.pieces,
                "file": line.file or None,
                "reused": at in self.reused,
                "notes": list(line.notes),
            }
            for at, (entry, line) in enumerate(zip(self.entries, self.lines, strict=True))
        ]
        return {"articles": articles, "overview": self.overview.name, "notes": self.notes}


def run_batch(
    season: Path,
    out: Path,
    jobs: int | None,
    scheduler: str | None,
    progress: Progress,
    company: str = "",
    for_: str | None = None,
) -> Batch:
    entries, notes = read_season(season)
    inputs = [season, *(path for entry in entries for path in entry.paths.values())]
    overview, files = file_names((entry.details.name for entry in entries), out, inputs)
    folder = Folder(out, overview)
    run = _Run(entries, files, folder, progress, partial(Job.of, company=company, for_=for_))
    if scheduler is not None:
        with cluster_crew(scheduler) as crew:
            run.work(crew)
    processes = jobs or min(os.cpu_count() or 1, _MOST_PROCESSES)
    while run.waiting or run.suspects:  # a process that dies takes its pool with it
        with local_crew(processes) as crew:
            run.work(crew)
    lines = [run.lines[at] for at in range(len(entries))]
    notes = folder.finish(lines, files, season.name, notes)
    return Batch(entries, lines, run.reused, out / overview, notes)


class _Run:
    """Only a few jobs are made ahead, so that memory does not grow with the season."""

    def __init__(
        self,
        entries: list[Entry],
        files: list[str],
        folder: Folder,
        progress: Progress,
        job_of: Callable[[Entry], Job],
    ) -> None:
        self._job_of = job_of
        self._entries, self._files, self._folder, self._progress = entries, files, folder, progress
        self.lines: dict[int, Line] = {}
        self.reused: set[int] = set()
        self.waiting = deque(range(len(entries)))
        self.suspects: deque[int] = deque()
        """Were under way when a process died. Each is tried again on its own."""

    def work(self, crew: Crew) -> None:
        """Until all is done, or the crew is broken."""
        running: dict[Future[tuple[Line, bytes]], tuple[int, str]] = {}
        queue = self.suspects or self.waiting
        alone = queue is self.suspects
        try:
            while queue or running:
                hands = crew.hands()
                while queue and len(running) < (1 if alone else 2 * hands + 1):
                    if job := self._job(queue[0]):
                        running[crew.executor.submit(Job.run, job)] = queue[0], job.fingerprint
                    queue.popleft()
                done = wait(running, 1.0, FIRST_COMPLETED).done
                if not crew.is_there():
                    raise InputError("The scheduler is gone. Run this again to go on from here.")
                for future in done:
                    self._finish(*running[future], *self._answer(future, running[future][0]))
                    del running[future]
                self._report("" if hands else ", waiting for a worker")
        except BrokenExecutor:
            for at, _ in running.values():
                if alone:
                    self._fail(at, "its process died, perhaps for lack of memory.")
                else:
                    self.suspects.append(at)

    def _job(self, at: int) -> Job | None:
        """None if there is nothing to plan."""
        try:
            job = self._job_of(self._entries[at])
        except InputError as error:
            self._fail(at, error)
            return None
        if line := self._folder.recall(self._files[at], job.fingerprint):
            self.lines[at] = line
            self.reused.add(at)
            return None
        return job

    def _answer(self, future: Future[tuple[Line, bytes]], at: int) -> tuple[Line, bytes]:
        try:
            return future.result()
        except BrokenExecutor:
            raise
        except Exception as error:  # one article must not cost the others
            entry = self._entries[at]
            return Line(
                entry.details.name, FAILED, entry.explain(f"planning failed: {error!r}")
            ), b""

    def _fail(self, at: int, error: object) -> None:
        entry = self._entries[at]
        self._finish(at, "", Line(entry.details.name, FAILED, entry.explain(error)), b"")

    def _finish(self, at: int, fingerprint: str, line: Line, book: bytes) -> None:
        self.lines[at] = self._folder.keep(self._files[at], fingerprint, line, book)

    def _report(self, remark: str) -> None:
        done, count = len(self.lines), len(self._entries)
        self._progress(f"{done:,} of {count:,} articles{remark}", done / count)
