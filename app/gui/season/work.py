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
from ...errors import InputError, OutputError
from ...phrases import listed
from ...planning.results.result import Result
from ...planning.terms.declared import Terms
from ...project.model import Article, Project
from ...project.season import Season
from ..filing.commands import Filing
from ..state.live_plan import LivePlan
from ..state.tasks import Task, Worker
from ..state.workspace import Workspace
from ..widgets.dialogs import ask, ask_folder
from ..widgets.messages import error_text
from ..widgets.numerals import counted, localized, number

if TYPE_CHECKING:
    from ...season.budget.summary import Summary
    from ...season.destination import Destination
    from ...season.overview import Line

Found = list[tuple[Article, Result | str]]
Answers = dict[int, Article | InputError]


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
        self._shared: tuple[Sequence[Article], Summary] | None = None
        self._worker = Worker("season", self)
        self._worker.progressed.connect(self._progressed)
        self._worker.finished.connect(self._ended)
        self._worker.failed.connect(self._failed)

    def lines(self) -> list[Line]:
        """Return each article's line of the overview, with any failure to plan it."""
        from ...season.articles import line_of
        from ...season.overview import Line

        lines = []
        for article in self.articles:
            line = line_of(article)
            failure = self._failures.get(article.demand, {}).get(article.terms)
            if isinstance(failure, str) and not line.status:
                line = Line.failed(article.details, failure)
            elif isinstance(failure, Result) and not line.status:
                line = Line.of(article.details, failure)
            lines.append(replace(line, article=article.name))
        return lines

    def import_sheet(self) -> None:
        if path := self._filing.source("Import a season sheet"):
            self._start("Reading", partial(self._read, path))

    def plan_all(self) -> None:
        self._plan_then(self._planned)

    @property
    def season(self) -> Season:
        return self._workspace.project.season if self._workspace.project else Season()

    @property
    def budget(self) -> Summary | None:
        """Return what the last budget came to, while all articles ask what it left them."""
        articles, summary = self._shared or ((), None)
        is_current = summary and summary.budget == self.season.budget and self._still(articles)
        return summary if is_current else None

    def plan_within(self, budget: float) -> None:
        """Plan all articles in the background, and share this budget among them."""
        if self._workspace.typo:
            self.said.emit(f"Nothing was planned. {self._workspace.typo}", "bad")
            return
        season, seen = replace(self.season, budget=budget), self.articles
        self._plan(seen, season, partial(self._share, seen, season))

    def lift_budget(self) -> None:
        season, articles = replace(self.season, budget=None), [a.lifted() for a in self.articles]
        if self._commit("lift the budget", articles, season):
            self.said.emit("The budget is lifted. Accepted orders stay as they are.", "good")

    def export_all(self) -> None:
        from ...season.destination import Destination

        if self._workspace.typo:
            self.said.emit(f"Nothing was exported. {self._workspace.typo}", "bad")
            return
        strays = [f"“{each.name}”" for each in self.articles if each.strays and not each.delivery]
        remark = f"Changed since they were accepted, and exported as accepted: {listed(strays)}."
        sending = self._filing.ask_sending("Export all orders", remark=remark if strays else "")
        folder = sending and ask_folder(self._window, "Export all orders to", self._filing.folder)
        if not (sending and folder):
            return
        try:
            to = Destination.of(self.articles, folder, sending.reader, self._workspace.home)
            agreed = self._may_export(to)
        except (InputError, OutputError) as error:
            self.said.emit(f"Nothing was exported. {error_text(error)}", "bad")
            return
        if agreed:
            self._live.rest()
            self._plan_then(partial(self._export, to, sending.company, self.articles))
        else:
            self.said.emit("Nothing was exported.", "warn")

    def _may_export(self, to: Destination) -> bool:
        """Ask before any file is replaced, or moved out of a reader's folder."""
        there, others, said = to.existing(), to.others(to.files), []
        if there:
            names = listed([each.name for each in there], 3)
            said.append(
                f"The export to {to.folder} replaces {counted(len(there), 'file')}: {names}."
            )
        if others:
            said.append(
                f"All else in {to.folder} may be private, and is moved to a folder beside it: "
                f"{listed([each.name for each in others])}."
            )
        drastic = "Replace them" if there else "Move them"
        return not said or bool(ask(self._window, "\n\n".join(said), "Leave them", drastic))

    def stop(self) -> None:
        self._worker.stop()

    @property
    def articles(self) -> Sequence[Article]:
        return self._workspace.project.articles if self._workspace.project else ()

    def _start(self, verb: str, work: Callable[[Task], Callable[[], None]]) -> None:
        """Run the work in the background. It returns what is left to do on the window's thread."""
        self._verb = self.activity = verb
        self.share = 0.0
        self._worker.start(work)
        self.changed.emit()

    def _progressed(self, progress: tuple[int, int] | tuple[int, int, str]) -> None:
        verb = progress[2] if len(progress) == 3 else self._verb
        self.activity = f"{verb} {number(progress[0] + 1)} of {number(progress[1])}"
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
        """Add the articles of a season sheet to the project, and report what happened."""
        from ...season.reimport import imported

        space, remarks = self._workspace, list[str]()
        if articles and space.project and not space.untouched:
            project, remarks = imported(space.project, articles)
            space.commit(f"import {path.name}", project)
        elif articles:
            space.start(Project.of(articles, Season()), None, saved=False)
        if articles:
            self.imported.emit()
        text = f"Imported {counted(len(articles), 'article')}"
        text += f", but not {counted(len(faults), 'row')}:" if faults else "."
        said = [text, *faults, *map(localized, remarks), *notes]
        self.said.emit("\n".join(said), "warn" if faults or remarks else "good")

    def _plan_then(self, rest: Callable[[], None]) -> None:
        """Plan the articles that have no order, and then do the rest on the window's thread."""
        todo = [article for article in self.articles if article.order is None]
        self._plan(todo, Season(), lambda *_: rest())

    def _plan(
        self,
        articles: Sequence[Article],
        season: Season,
        rest: Callable[[Answers, Summary | None], None],
    ) -> None:
        from ...season.planning import as_it_is, plan_articles
        from ...season.runners import InThisThread

        self._found, self._taken = (found := Found()), 0
        answers = Answers()

        def hear(at: int, answer: Article | InputError) -> None:
            if isinstance(answer, InputError):
                found.append((articles[at], error_text(answer)))
            elif answer.plan:
                found.append((answer, answer.plan))

        def work(task: Task) -> Callable[[], None]:
            def step(done: int, count: int, doing: str) -> None:
                task.step(done, count, f"{doing}:" if doing else "Planning")

            summary = plan_articles(
                range(len(articles)),
                articles.__getitem__,
                season,
                InThisThread(step, task.stopped),
                finish=as_it_is,
                take=hear if season == Season() else answers.__setitem__,
                on_first_plan=hear,
                with_sweeps=False,
            )
            return partial(rest, answers, summary)

        self._start("Planning", work)

    def _take_plans(self) -> None:
        """Give the plans found so far to the articles that still ask what they answer."""
        fresh = self._found[self._taken :]
        self._taken += len(fresh)
        plans = {}
        for article, answer in fresh:
            if isinstance(answer, str) or answer.objective is None:
                self._failures.setdefault(article.demand, {})[article.terms] = answer
                continue
            for at, now in enumerate(self.articles):
                if now.plan is None and now.demand is article.demand and now.terms == article.terms:
                    plans[at] = answer
        if plans:
            self._workspace.hold(plans)
            self._workspace.history.setClean(False)

    def _planned(self) -> None:
        self._found, self._taken = [], 0
        self._sum_up("Planned", [line.objective is not None for line in self.lines()], "", [])

    def _still(self, seen: Sequence[Article]) -> bool:
        """Tell whether the project's articles ask the same as these do."""
        return len(seen) == len(self.articles) and all(map(Article.asks_as, seen, self.articles))

    def _share(
        self, seen: Sequence[Article], season: Season, answers: Answers, summary: Summary | None
    ) -> None:
        """Give the articles their allotments, unless one has changed or failed meanwhile."""
        assert summary is not None
        unplanned = [article for article, answer in self._found if isinstance(answer, str)]
        self._found, self._taken = [], 0
        articles, faults = [], []
        for at, old in enumerate(seen):
            answer = answers[at]
            articles.append(
                answer.without_failed_plan() if isinstance(answer, Article) else old.lifted()
            )
            faults += (
                [f"{old.name}: {error_text(answer)}"] if isinstance(answer, InputError) else []
            )
        kept = [each.scenarios for each in seen] == [each.scenarios for each in self.articles]
        if not (kept and self._still(seen)):
            self.said.emit("No order was changed, since an article changed. Plan again.", "bad")
        elif len(faults) > len(unplanned):  # an article has no order within its share
            self.said.emit("\n".join(["No order was changed.", *faults]), "bad")
        elif self._commit("plan within the budget", articles, season):
            self._shared, notes = (articles, summary), [*summary.notes, *faults]
            text = "\n".join([f"{'' if notes else '✓ '}The orders are within the budget.", *notes])
            self.said.emit(text, "warn" if notes else "good")

    def _commit(self, step: str, articles: Sequence[Article], season: Season) -> bool:
        """Make the change one step to undo, if it is any, and tell whether it was accepted."""
        project = self._workspace.project
        assert project is not None
        try:
            if season != project.season or not self._still(articles):
                changed = replace(project, articles=tuple(articles), season=season)
                self._workspace.commit(step, changed)
        except InputError as error:
            self.said.emit(f"No order was changed. {error_text(error)}", "bad")
            return False
        return True

    def _export(self, to: Destination, company: str, seen: Sequence[Article]) -> None:
        """Write every article's order in the background, unless the terms have changed."""
        from ...season.articles import export_all

        articles, lines, home = self.articles, self.lines(), self._workspace.home
        budget = self.budget
        if self._workspace.typo or not self._still(seen):
            self.said.emit("Nothing was exported, since the terms changed. Export again.", "bad")
            return

        def work(task: Task) -> Callable[[], None]:
            source = home.name if home else ""
            written, notes = export_all(articles, lines, to, source, task.step, company, budget)
            remark = f" to {to.folder}, with an overview for yourself"
            if to.reader:
                remark += " beside that folder"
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
