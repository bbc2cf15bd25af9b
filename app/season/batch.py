"""`lotsmith batch`: every article of a season sheet to a workbook, and one overview."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..project.model import Article
from .budget.sharing import currency_of, within_budget
from .budget.summary import Summary
from .entries import Entry, read_season
from .folder import Folder
from .job import Job, digest, failed
from .overview import Line, file_names
from .team import Progress, Team


@dataclass(frozen=True)
class Batch:
    entries: list[Entry]
    lines: list[Line]
    reused: set[int]
    """The places of the articles that an earlier run had planned."""
    overview: Path
    notes: list[str]
    budget: Summary | None = None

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
            | ({"money": line.money} if line.money or self.budget else {})
            for at, (entry, line) in enumerate(zip(self.entries, self.lines, strict=True))
        ]
        answer = {"articles": articles, "overview": self.overview.name, "notes": self.notes}
        return answer | ({"budget": self.budget.to_dict()} if self.budget else {})


def run_batch(
    season: Path,
    out: Path,
    jobs: int | None,
    scheduler: str | None,
    progress: Progress,
    company: str = "",
    for_: str | None = None,
    budget: float | None = None,
) -> Batch:
    entries, notes = read_season(season)
    if budget is not None:
        currency_of(entry.details for entry in entries if not entry.error)
    inputs = [season, *(path for entry in entries for path in entry.paths.values())]
    inputs += [path for entry in entries for path in entry.inputs]
    overview, files = file_names((entry.details.name for entry in entries), out, inputs)
    folder, summary = Folder(out, out / overview), None
    with Team(jobs, scheduler, progress) as team:
        run = _Run(entries, files, folder, team, partial(Job.of, company=company, for_=for_))
        if budget is None:
            run.plan_each()
        else:
            summary = run.share(budget)
    lines = [run.lines[at] for at in range(len(entries))]
    notes = folder.finish(lines, files, season.name, notes, summary)
    return Batch(entries, lines, run.reused, out / overview, notes, summary)


class _Run:
    def __init__(
        self,
        entries: list[Entry],
        files: list[str],
        folder: Folder,
        team: Team,
        job_of: Callable[[Entry], Job],
    ) -> None:
        self._job_of, self._team = job_of, team
        self._entries, self._files, self._folder = entries, files, folder
        self.lines: dict[int, Line] = {}
        self.reused: set[int] = set()

    def plan_each(self) -> None:
        fingerprints = {}

        def work_for(at: int) -> Callable[[], tuple[Line, bytes]] | None:
            if isinstance(job := self._job(at), Line):
                self._keep(at, "", (job, b""))
                return None
            fingerprints[at] = job.fingerprint
            return None if self._recall(at, fingerprints[at]) else job.run

        for at, answer in self._team.each(range(len(self._entries)), work_for):
            self._keep(at, fingerprints[at], answer)

    def share(self, budget: float) -> Summary:
        """Each order depends on all rows, so an earlier run counts only if none has changed.

        Nothing is written before the budget is shared out.
        """
        every = [self._job(at) for at in range(len(self._entries))]
        jobs = {at: job for at, job in enumerate(every) if isinstance(job, Job)}
        whole = digest(repr([budget, *(job.fingerprint for job in jobs.values())]).encode())
        fingerprints = {at: f"{job.fingerprint} {whole}" for at, job in jobs.items()}
        summary = self._folder.recall_budget(whole)
        found: dict[int, Article | Line | str] = {
            at: line for at, line in enumerate(every) if isinstance(line, Line)
        }
        missing = [at for at in jobs if not (summary and self._recall(at, fingerprints[at]))]
        found.update(self._team.each(missing, lambda at: jobs[at].plan))
        if summary is None or any(isinstance(each, Article) for each in found.values()):
            found.update(self._team.each(sorted(self.reused), lambda at: jobs[at].plan))
            self.reused.clear()
            planned = {at: a for at, a in sorted(found.items()) if isinstance(a, Article)}
            articles, failures, summary = within_budget([*planned.values()], budget, self._team.run)
            for place, at in enumerate(planned):
                found[at] = failures.get(place, articles[place])
            self._folder.keep_budget("", summary)  # until the workbooks are its own

        def work_for(at: int) -> Callable[[], tuple[Line, bytes]] | None:
            if isinstance(own := found[at], Article) and own.plan:
                return partial(replace(jobs[at], files={}).write, own.plan)
            assert not isinstance(own, Article)
            self._keep(at, "", own if isinstance(own, str) else (own, b""))
            return None

        for at, answer in self._team.each(sorted(found), work_for, "Writing"):
            self._keep(at, fingerprints[at], answer)
        self._folder.keep_budget(whole, summary)
        return summary

    def _job(self, at: int) -> Job | Line:
        try:
            return self._job_of(self._entries[at])
        except InputError as error:
            return failed(self._entries[at], error)

    def _recall(self, at: int, fingerprint: str) -> bool:
        if line := self._folder.recall(self._files[at], fingerprint):
            self.lines[at] = line
            self.reused.add(at)
        return line is not None

    def _keep(self, at: int, fingerprint: str, answer: tuple[Line, bytes] | str) -> None:
        line, book = (failed(self._entries[at], answer), b"") if isinstance(answer, str) else answer
        self.lines[at] = self._folder.keep(self._files[at], fingerprint, line, book)
