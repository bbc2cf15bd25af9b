"""`lotsmith batch`: every article of a season sheet or a project to a workbook, and an overview."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..project.file import fingerprint
from ..project.model import Article, Project
from ..project.season import Season
from .articles import Sending, order_book, with_money
from .budget.summary import Summary
from .entries import Entry
from .folder import Folder
from .overview import Line, file_names, season_to_dict
from .packed_row import VERSION, PackedRow, digest
from .planning import as_it_is, plan_articles
from .runners import Runner
from .sources import Sources

Written = tuple[Line, bytes, Article | None]


@dataclass(frozen=True)
class Batch:
    lines: list[Line]
    reused: set[int]
    """The places of the articles that an earlier run had planned."""
    overview: Path
    notes: list[str]
    budget: Summary | None
    project: Project | None
    """The season as it is to be saved, if that was asked for and any row is sound."""

    def to_dict(self) -> dict[str, Any]:
        return season_to_dict(self.lines, self.notes, self.budget, self.overview.name, self.reused)


def run_batch(
    sources: Sources,
    out: Path,
    runner: Runner,
    sending: Sending,
    *,
    time_limit: float | None = None,
    saving: bool = False,
) -> Batch:
    """Plan and write what an earlier run has not. For `saving`, all plans are needed, and made."""
    overview, files = file_names(sources.names, out, sources.inputs)
    folder = Folder(out, out / overview)
    run = _Run(sources, files, folder, runner, sending, saving)
    summary = run.plan_each() if sources.season == Season() else run.plan_together(time_limit)
    lines = [run.lines[at] for at in range(len(files))]
    notes = folder.finish(lines, files, sources.path.name, sources.notes, summary)
    project = sources.project_with(run.articles) if saving else None
    return Batch(lines, run.reused, out / overview, notes, summary, project)


class _Run:
    """One run over a folder. It knows which workbooks of an earlier run still hold."""

    def __init__(
        self,
        sources: Sources,
        files: list[str],
        folder: Folder,
        runner: Runner,
        sending: Sending,
        saving: bool,
    ) -> None:
        self._sources, self._files, self._folder, self._runner = sources, files, folder, runner
        self._sending, self._saving = sending, saving
        self._fingerprints: dict[int, str] = {}
        self.lines: dict[int, Line] = {}
        self.articles: dict[int, Article] = {}
        self.reused: set[int] = set()

    def plan_each(self) -> Summary | None:
        """Write each workbook as soon as it is planned, so that an interruption loses little."""

        def source_at(at: int) -> Article | PackedRow | None:
            source = self._packed(at)
            if isinstance(source, InputError):
                self._keep(at, source)
            return None if isinstance(source, InputError) or self._recall(at) else source

        finish, places = partial(_written, self._sending, self._saving), range(len(self._files))
        return plan_articles(
            places, source_at, Season(), self._runner, finish=finish, take=self._keep
        )

    def plan_together(self, time_limit: float | None) -> Summary | None:
        """Plan under the season's constraints, and write nothing before they are shared out.

        Each order depends on all rows, so an earlier run counts only if none has changed.
        """
        season, rows = self._sources.season, [*map(self._packed, range(len(self._files)))]
        sound = {at: row for at, row in enumerate(rows) if not isinstance(row, InputError)}
        whole = digest(repr([season, time_limit, *self._fingerprints.values()]).encode())
        self._fingerprints = {at: f"{own} {whole}" for at, own in self._fingerprints.items()}
        summary = self._folder.recall_budget(whole)
        if not (summary and self._still_fail([at for at in sound if not self._recall(at)], sound)):
            self.reused.clear()
            finish = partial(_written, self._sending, self._saving)
            summary = plan_articles(
                [*sound], sound.get, season, self._runner,
                finish=finish, take=self._keep, time_limit=time_limit,
            )  # fmt: skip
        for at, row in enumerate(rows):
            if isinstance(row, InputError):
                self._keep(at, row)
        assert summary is not None
        self._folder.keep_budget(whole, summary)
        return summary

    def _still_fail(self, places: Sequence[int], sound: dict[int, Article | PackedRow]) -> bool:
        """Tell whether the rows that an earlier run has no workbook for fail again."""
        found: dict[int, Article | InputError] = {}
        if not self._saving:
            take = found.__setitem__
            plan_articles(places, sound.get, Season(), self._runner, finish=as_it_is, take=take)
        errors = {at: each for at, each in found.items() if isinstance(each, InputError)}
        for at, error in errors.items():
            self._keep(at, error)
        return len(errors) == len(places)

    def _packed(self, at: int) -> Article | PackedRow | InputError:
        """Return the row ready to be sent to a worker, and note what its workbook depends on."""
        row = self._sources.rows[at]
        try:
            source = PackedRow.of(row) if isinstance(row, Entry) else row
        except InputError as error:
            return error
        own = source.fingerprint if isinstance(source, PackedRow) else fingerprint(source)
        self._fingerprints[at] = digest(repr([own, VERSION, self._sending]).encode())
        return source

    def _recall(self, at: int) -> bool:
        """Take over an earlier run's line, and tell whether there is one that still holds."""
        if not self._saving and (
            line := self._folder.recall(self._files[at], self._fingerprints[at])
        ):
            self.lines[at] = line
            self.reused.add(at)
        return at in self.reused

    def _keep(self, at: int, answer: Written | InputError) -> None:
        """Store an article's answer, or its failure, in the run and in the folder."""
        if isinstance(answer, InputError):
            answer = self._sources.failure(at, answer), b"", None
        line, book, article = answer
        self._folder.forget_budget()
        self.lines[at] = self._folder.keep(
            self._files[at], self._fingerprints.get(at, ""), line, book
        )
        if article:
            self.articles[at] = article


def _written(sending: Sending, saving: bool, article: Article) -> Written:
    line, book = order_book(article, sending)
    return with_money(line, article), book, article if saving else None
