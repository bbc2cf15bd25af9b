"""Importing a season sheet, planning all articles and exporting them, off the window's thread."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from ...demand.table import Demand
from ...errors import InputError
from ...phrases import listed
from ...planning.result import Result
from ...planning.terms.declared import Terms
from ...project.model import Article, Project
from ..filing.commands import Filing
from ..filing.export_dialog import Sending
from ..state.live_plan import LivePlan
from ..state.tasks import Cancelled, Task, Worker
from ..state.workspace import Workspace
from ..widgets.dialogs import ask, ask_folder
from ..widgets.numerals import counted, localized, number

if TYPE_CHECKING:
    from ...season.overview import Line

Found = list[tuple[Article, Result | str]]


class SeasonWork(QObject):
    changed = Signal()
    imported = Signal()
    said = Signal(str, str)
    """A message and its tone."""

    def __init__(
        self, workspace: Workspace, live: LivePlan, filing: Filing, window: QWidget
    ) -> None:
        super().__init__(window)
        self._workspace, self._filing, self._window = workspace, filing, window
        self._live = live
        self.activity, self.share = "", 0.0
        self._verb, self._taken = "", 0
        self._found: Found = []
        """The worker appends to it."""
        self._failures: WeakKeyDictionary[Demand, dict[Terms, Result | str]] = WeakKeyDictionary()
        self._worker = Worker("season", self)
        self._worker.progressed.connect(self._progressed)
        self._worker.finished.connect(self._ended)
        self._worker.failed.connect(self._failed)

    def lines(self) -> list[Line]:
        from ...season.articles import line_of
        from ...season.overview import FAILED, Line

        lines = []
        for article in self._articles:
            line = line_of(article)
            failure = self._failures.get(article.demand, {}).get(article.terms)
            if isinstance(failure, str) and not line.status:
                line = Line(article.name, FAILED, failure)
            elif isinstance(failure, Result) and not line.status:
                line = Line.of(article.name, failure, None)
            lines.append(line)
        return lines

    def import_sheet(self) -> None:
        if path := self._filing.source("Import a season sheet"):
            self._start("Reading", partial(self._read, path))

    def plan_all(self) -> None:
        self._plan_then(self._planned)

    def export_all(self) -> None:
        from ...season.articles import targets

        if self._workspace.typo:
            self.said.emit(f"Nothing was exported. {self._workspace.typo}", "bad")
            return
        strays = [f"“{article.name}”" for article in self._articles if article.strays]
        remark = f"Changed since they were accepted, and exported as accepted: {listed(strays)}."
        sending = self._filing.ask_sending("Export all orders", remark=remark if strays else "")
        folder = sending and ask_folder(self._window, "Export all orders to", self._filing.folder)
        if sending and folder:
            if sending.reader:  # so that one reader's workbooks never replace another's
                folder /= f"for the {sending.reader}"
            overview, files = targets(self._articles, folder)
            there = sum((folder / file).exists() for file in (overview, *files))
            question = f"{folder} already has {counted(there, 'file')} of these names."
            if not there or ask(self._window, question, "Leave them", "Replace them"):
                self._live.rest()
                self._plan_then(partial(self._export, folder, sending, self._articles))
            else:
                self.said.emit("Nothing was exported.", "warn")

    def stop(self) -> None:
        self._worker.stop()

    @property
    def _articles(self) -> Sequence[Article]:
        return self._workspace.project.articles if self._workspace.project else ()

    def _start(self, verb: str, work: Callable[[Task], Callable[[], None]]) -> None:
        """The work returns what is left to do on the window's thread."""
        self._verb = self.activity = verb
        self.share = 0.0
        self._worker.start(work)
        self.changed.emit()

    def _progressed(self, progress: tuple[int, int]) -> None:
        self.activity = f"{self._verb} {number(progress[0] + 1)} of {number(progress[1])}"
        self.share = progress[0] / progress[1]
        self._take_plans()
        self.changed.emit()

    def _ended(self, rest: Callable[[], None]) -> None:
        self.activity = ""
        self._take_plans()
        rest()
        self.changed.emit()

    def _failed(self, error: str) -> None:
        self._ended(partial(self.said.emit, error, "bad"))

    def _read(self, path: Path, task: Task) -> Callable[[], None]:
        from ...season.articles import load_season

        return partial(self._import, path, *load_season(path, task.step))

    def _import(
        self, path: Path, articles: list[Article], faults: list[str], notes: list[str]
    ) -> None:
        from ...season.reimport import imported

        space, remarks = self._workspace, list[str]()
        if articles and space.project and not space.untouched:
            project, remarks = imported(space.project, articles)
            space.commit(f"import {path.name}", project)
        elif articles:
            project = Project((articles[0],))
            for article in articles[1:]:
                project = project.adding(article)
            space.start(replace(project, current=0), None, saved=False)
        if articles:
            self.imported.emit()
        text = f"Imported {counted(len(articles), 'article')}"
        text += f", but not {counted(len(faults), 'row')}:" if faults else "."
        said = [text, *faults, *map(localized, remarks), *notes]
        self.said.emit("\n".join(said), "warn" if faults or remarks else "good")

    def _plan_then(self, rest: Callable[[], None]) -> None:
        self._found, self._taken = [], 0
        todo = [article for article in self._articles if article.order is None]
        self._start("Planning", partial(_plan, todo, self._found, rest))

    def _take_plans(self) -> None:
        """For the articles that still ask what was answered."""
        fresh = self._found[self._taken :]
        self._taken += len(fresh)
        plans = {}
        for article, answer in fresh:
            if isinstance(answer, str) or answer.objective is None:
                self._failures.setdefault(article.demand, {})[article.terms] = answer
                continue
            for at, now in enumerate(self._articles):
                if now.plan is None and now.demand is article.demand and now.terms == article.terms:
                    plans[at] = answer
        if plans:
            self._workspace.hold(plans)
            self._workspace.history.setClean(False)

    def _planned(self) -> None:
        self._found, self._taken = [], 0
        self._sum_up("Planned", [line.objective is not None for line in self.lines()], "", [])

    def _export(self, folder: Path, sending: Sending, seen: Sequence[Article]) -> None:
        from ...season.articles import export_all

        articles, lines, home = self._articles, self.lines(), self._workspace.home
        same = len(seen) == len(articles) and all(map(Article.asks_as, seen, articles))
        if self._workspace.typo or not same:
            self.said.emit("Nothing was exported, since the terms changed. Export again.", "bad")
            return

        def work(task: Task) -> Callable[[], None]:
            source, whose = home.name if home else "", (sending.company, sending.reader)
            written, notes = export_all(articles, lines, folder, source, task.step, *whose)
            remark = f" to {folder}, with an overview for yourself"
            if unproved := sum(line.status == "feasible" for line in written):
                remark += f"; not proved: {number(unproved)}"
            done = [bool(line.file) for line in written]
            return partial(self._sum_up, "Exported", done, remark, notes)

        self._start("Writing", work)

    def _sum_up(self, verb: str, done: list[bool], remark: str, notes: list[str]) -> None:
        text = f"{verb} {number(sum(done))} of {counted(len(done), 'article')}{remark}."
        if all(done) and not notes:
            self.said.emit(f"✓ {text}", "good")
        else:
            self.said.emit("\n".join([text, *map(localized, notes)]), "warn")


def _plan(
    todo: list[Article], found: Found, rest: Callable[[], None], task: Task
) -> Callable[[], None]:
    from ...planning.planner import plan_terms

    for done, article in enumerate(todo):
        task.step(done, len(todo))
        try:
            terms = replace(article.terms, sweep=None, cover=None)
            answer: Result | str = plan_terms(article.demand, terms, stop=task.stopped)
        except InputError as error:
            answer = str(error)
        if task.stopped():
            raise Cancelled
        found.append((article, answer))
    return rest
