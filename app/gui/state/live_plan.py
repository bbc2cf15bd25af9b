"""Keeps a plan, and the curve over the number of lot-types, in step with the workspace."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEventLoop, QObject, QTimer, Signal

from ...planning.results.result import Result
from ...project.model import Article, Project
from .tasks import Task, Worker
from .workspace import ArticleDraft, Workspace

CURVE_POINTS = 7
CURVE_SECONDS = 3.0
"""The longest search for one point of the curve."""
CURVE_DELAY_MS = 150
"""The curve waits until the plan is painted and the typing has paused."""
COVER_POINTS = 12
QUICK_SECONDS = 1.0
"""A plan that was proved sooner is found again after an undo, in place of being kept."""
LONG_SEARCH_MS = 2000
"""After this long the curve no longer waits for the search, which may never end in a proof."""
NO_ORDER = "This plan shares out lots that were ordered already, so it cannot become the order."


class Planned(NamedTuple):
    """A result with the demand and terms that it answers."""

    draft: ArticleDraft
    result: Result


class LivePlan(QObject):
    """Searches whenever the terms change. A finished plan is kept by its article, and not here."""

    changed = Signal()
    curve_changed = Signal()

    def __init__(self, workspace: Workspace, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._interim: Planned | None = None
        """An answer that no article keeps: a running search's best, or one without a plan."""
        self.last_answer: Result | None = None
        """The last answer for this demand, whatever its terms. The next search starts from it."""
        self.error = ""
        self.compiling: tuple[int, int] | None = (0, 0)
        """The compiler's steps done and steps in all, or None once the search is ready."""
        self.trace: list[Result] = []
        """The progress of the running search."""
        self.curve: dict[int, Result] = {}
        self._lead: Result | None = None
        """A plan that was shown for the terms about to be set. The next search does no worse."""
        self._shown: Result | None = None
        """The article's last plan on screen. One that is only as good does not replace it."""
        self._favoured: Result | None = None
        """The plan that the last search was to keep, unless it found a better one."""
        self._article_at = 0
        self._curve_for: object = None
        self._followed: tuple[ArticleDraft | None, Result | None] = (None, None)

        self._compiler = Worker("compile", self)
        self._compiler.progressed.connect(self._compiled_some)
        self._compiler.finished.connect(self._compiled)
        self._compiler.failed.connect(self._compiled)  # the first search will say what is wrong
        self._search = Worker("search", self)
        self._search.progressed.connect(self._improved)
        self._search.finished.connect(self._finished)
        self._search.failed.connect(self._failed)
        self._sweeper = Worker("curve", self)
        self._sweeper.progressed.connect(self._extend_curve)
        self._sweeper.finished.connect(self._extend_curve)
        self._sweeper.failed.connect(self.curve_changed)
        self._curve_timer = QTimer(self, singleShot=True)
        self._curve_timer.timeout.connect(self._start_curve)
        workspace.project_changed.connect(self._follow)
        workspace.typo_changed.connect(self._tell)
        # Not before the window stands: importing numba meanwhile makes that take twice as long.
        QTimer.singleShot(0, self, partial(self._compiler.start, _compile))

    @property
    def planned(self) -> Planned | None:
        """Return the answer to the last accepted terms, even while a field holds a typo."""
        draft = self._workspace.draft
        if draft is None or self.error:
            return None
        if self._interim and self._interim.draft is draft:
            return self._interim
        plan = self._workspace.article.plan
        return Planned(draft, plan) if plan else None

    @property
    def current(self) -> Result | None:
        """Return the answer to the terms on screen, if any. It may say that no plan fits."""
        planned = self.planned
        return planned.result if planned and not self._workspace.typo else None

    @property
    def article(self) -> Article:
        """Return the current article with the plan on screen, even during the search."""
        result = self.current
        plan = result if result and result.objective is not None else None
        return replace(self._workspace.article, plan=plan)

    def keep(self, name: str = "") -> None:
        """Keep the plan on screen as a scenario, under this name or the usual one."""
        if self.article.plan is not None:
            name = name or self.article.usual_name
            self._take_scenarios(f"keep {name}", self.article.keeping_screen(name))

    def accept(self, name: str = "") -> None:
        """Make the plan on screen the order, and keep it as a scenario if it is none yet."""
        if self.article.delivery:
            self._workspace.refused.emit(NO_ORDER)
        elif self.article.plan is not None:
            self._take_scenarios("accept", self.article.accepting_screen(name))

    def _take_scenarios(self, step: str, article: Article) -> None:
        """Give the current article only the scenarios of this one, whose plan may be unfinished."""
        self._workspace.revise(step, replace(self._workspace.article, scenarios=article.scenarios))

    @property
    def searching(self) -> bool:
        return self._search.busy

    @property
    def filling_curve(self) -> bool:
        return self._sweeper.busy or self._curve_timer.isActive()

    def stop(self) -> None:
        self._search.stop()

    def await_plan(self, most_ms: int) -> None:
        """Hold the buyer's input back for a moment, until the terms on screen have an answer."""
        loop = QEventLoop(self)
        patience = QTimer(loop, singleShot=True, interval=most_ms)
        for signal in (patience.timeout, self.changed):
            signal.connect(loop.quit)
        patience.start()
        while self.searching and self.current is None and patience.isActive():
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        loop.deleteLater()

    def rest(self) -> None:
        """End a search that goes on from the article's plan, with what is on screen as its end."""
        if self.searching and self._workspace.article.plan and (plan := self.article.plan):
            self.adopt(replace(plan, outcome=replace(plan.outcome, ending="stop")))

    @property
    def chosen(self) -> int:
        """Return the number of lot-types at which the plan on screen stands on the curve."""
        assert self.planned is not None
        return place_on_curve(*self.planned)

    @property
    def curve_counts(self) -> range:
        """Return the numbers of lot-types that the curve shows."""
        terms, chosen = self._workspace.terms, self.chosen
        last = max(CURVE_POINTS, chosen + 2)
        if terms.given_lots:
            return range(chosen, chosen + 1)
        if terms.cover is not None and last <= COVER_POINTS:
            return range(1, COVER_POINTS + 1)
        return range(max(1, last - CURVE_POINTS - 2), last + 1)

    def snapshot(self) -> Project | None:
        """Return the project, with the best plan so far of a search that is still running."""
        project, planned = self._workspace.project, self.planned
        if project and planned and self.searching and planned.result.objective is not None:
            return project.with_article(replace(project.article, plan=planned.result))
        return project

    @contextmanager
    def starting_from(self, plan: Result | None) -> Iterator[None]:
        """Let the search that an edit in this block sets off do no worse than this plan."""
        self._lead = plan
        try:
            yield
        finally:
            self._lead = None

    def adopt(self, result: Result) -> None:
        """Take a better answer to the terms on screen than the search has found."""
        self._search.cancel()
        self._finished(result, quick=False)

    def plan_again(self) -> None:
        """Start a new search for the terms on screen, from the last plan if it is unproved."""
        self._drop_curve_work()
        self.error, self.trace = "", []
        draft = self._workspace.draft
        if draft and self.compiling is None:
            self._favoured = self._lead or self._shown
            last = self._lead or self.last_answer
            start = last if last and last.status == "feasible" else None
            self._search.start(partial(_plan, draft, start, self._favoured))
            self._curve_timer.start(LONG_SEARCH_MS)
        self.changed.emit()

    def _tell(self) -> None:
        self.changed.emit()

    def _follow(self) -> None:
        """Show the plan that the current article keeps, or search for one if it keeps none."""
        draft, stored = now = self._workspace.draft, self._workspace.article.plan
        last, self._followed = self._followed, now
        if now == last or self._interim == now:  # saving may hand the article the best so far
            return
        self._interim = None
        if (project := self._workspace.project) and project.current != self._article_at:
            self._article_at, self._shown = project.current, None
        if draft and last[0] and draft.demand is not last[0].demand:
            self.last_answer = None
        if stored is None:
            self.plan_again()
        else:
            self._search.cancel()
            self._drop_curve_work()
            self.error, self.trace = "", []
            self._curve_timer.start(CURVE_DELAY_MS)
            self._remember(stored)
            self.changed.emit()

    def _compiled_some(self, steps: tuple[int, int]) -> None:
        self.compiling = steps
        self.changed.emit()

    def _compiled(self) -> None:
        self.compiling = None
        if self.current is None:
            self.plan_again()
        else:
            self._curve_timer.start(0)
            self.changed.emit()

    def _improved(self, result: Result) -> None:
        if result.objective is not None:
            self.trace = [*self.trace[:: 2 if len(self.trace) > 100 else 1], result]
            self._show_interim(result)

    def _finished(self, result: Result, quick: bool = True) -> None:
        self.trace = []
        if result.objective is not None and result.outcome.ending != "stop":
            self._curve_timer.start(CURVE_DELAY_MS)
        else:
            self._drop_curve_work()
        project = self._workspace.project
        if project is None or result.objective is None:
            self._show_interim(result)
            return
        quick = quick and result.status == "optimal" and result.seconds < QUICK_SECONDS
        if self._favoured and np.array_equal(self._favoured.supply, result.supply):
            quick = False  # another search might find another plan that is as good
        self._remember(result)
        self._interim, self._followed = None, (self._workspace.draft, result)
        self._workspace.hold({project.current: result}, quick=result if quick else None)
        self.changed.emit()

    def _failed(self, error: str) -> None:
        self.error, self._interim, self.last_answer = error, None, None
        self.changed.emit()

    def _show_interim(self, result: Result) -> None:
        assert self._workspace.draft is not None
        self._interim = Planned(self._workspace.draft, result)
        self._remember(result)
        self.changed.emit()

    def _remember(self, result: Result) -> None:
        """Note a new answer as the start of the next search, and as a point of the curve."""
        draft, self.last_answer = self._workspace.draft, result
        assert draft is not None
        if result.objective is not None:
            self._shown = result
        key = (draft.demand, replace(result.terms, lot_types=None, usual=None, cover=None))
        if key != self._curve_for:
            self.curve, self._curve_for = {}, key
        self.curve[place_on_curve(draft, result)] = result

    def _start_curve(self) -> None:
        if self.compiling is not None or self.planned is None:
            return  # no first plan yet
        missing = [count for count in self.curve_counts if count not in self.curve]
        self._sweeper.start(partial(_sweep, self.planned.draft, missing))

    def _drop_curve_work(self) -> None:
        self._curve_timer.stop()
        self._sweeper.cancel()

    def _extend_curve(self, points: dict[int, Result]) -> None:
        self.curve.update(points)
        self.curve_changed.emit()


def place_on_curve(draft: ArticleDraft, result: Result) -> int:
    """Return the number of lot-types that the result stands for."""
    if draft.terms.lot_type_cost and draft.terms.lot_types is None:
        used = tuple(line.lot for line in result.lot_types)
        return max(1, replace(result.terms, require=(*result.terms.require, *used)).places_held)
    return draft.brief.problem.lot_types


# The search is imported in the workers, since importing numba takes longer than opening the window.


def _compile(task: Task) -> None:
    from solver_core.warmup import compile_kernels

    compile_kernels(task.step)


def _plan(draft: ArticleDraft, start: Result | None, shown: Result | None, task: Task) -> Result:
    from ...planning.planner import plan_terms

    terms = replace(draft.terms, sweep=None, cover=None)  # the curve answers those
    result = plan_terms(
        draft.demand, terms, start=start, shown=shown, stop=task.stopped, on_progress=task.report
    )
    _ = result.money and result.money.profit_range  # here, and not where it is shown
    return result


def _sweep(draft: ArticleDraft, counts: list[int], task: Task) -> dict[int, Result]:
    """Map each number of lot-types to its plan, and report the map as it grows."""
    from ...planning.planner import sweep

    terms = replace(draft.terms, usual=None, time_limit=min(draft.terms.time_limit, CURVE_SECONDS))
    points: dict[int, Result] = {}
    for count, result in zip(
        counts, sweep(draft.demand, terms, counts, stop=task.stopped), strict=False
    ):
        points = {**points, count: result}
        task.report(points)
    return points
