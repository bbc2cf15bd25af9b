"""Keeps a plan, and the curve over the number of lot-types, in step with the workspace."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QEventLoop, QObject, QTimer, Signal

from ...planning.results.result import Result
from ...project.model import Article, Project
from .tasks import Task, Worker
from .workspace import Draft, Workspace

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


class LivePlan(QObject):
    changed = Signal()
    curve_changed = Signal()

    def __init__(self, workspace: Workspace, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self.result: Result | None = None
        """The last one that landed, which may be for earlier terms: see `current`."""
        self.draft: Draft | None = None
        """What `result` answers."""
        self.error = ""
        self.compiling: tuple[int, int] | None = (0, 0)
        """Steps done and steps in all, until the search is ready."""
        self.trace: list[Result] = []
        """The progress of the running search."""
        self.curve: dict[int, Result] = {}
        self.lead: Result | None = None
        """A plan that was shown for the terms about to be set. The next search does no worse."""
        self._shown: Result | None = None
        """The article's last plan on screen. One that is only as good does not replace it."""
        self._favoured: Result | None = None
        """The plan that the last search was to keep, unless it found a better one."""
        self._article_at = 0
        self._curve_for: object = None
        self._followed: tuple[Draft | None, Result | None] = (None, None)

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
        self._curve_timer = QTimer(self, singleShot=True)
        self._curve_timer.timeout.connect(self._start_curve)
        workspace.project_changed.connect(self._follow)
        workspace.typo_changed.connect(self._tell)
        # Not before the window stands: importing numba meanwhile makes that take twice as long.
        QTimer.singleShot(0, self, partial(self._compiler.start, _compile))

    @property
    def current(self) -> Result | None:
        """The result, if it is for the terms on screen."""
        fresh = self.draft is self._workspace.draft and not self._workspace.typo
        return self.result if fresh else None

    @property
    def article(self) -> Article:
        """The current one, with the plan on screen as its plan even while the search goes on."""
        result = self.current
        plan = result if result and result.objective is not None else None
        return replace(self._workspace.article, plan=plan)

    def keep(self, name: str = "") -> None:
        """The plan on screen becomes a scenario."""
        if self.article.plan is not None:
            name = name or self.article.usual_name
            self._take_scenarios(f"keep {name}", self.article.keeping_screen(name))

    def accept(self, name: str = "") -> None:
        """The plan on screen becomes the order."""
        if self.article.delivery:
            self._workspace.refused.emit(NO_ORDER)
        elif self.article.plan is not None:
            self._take_scenarios("accept", self.article.accepting_screen(name))

    def _take_scenarios(self, step: str, article: Article) -> None:
        """The plan of a search that goes on is not the article's yet."""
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
        """The result's place on the curve."""
        assert self.draft is not None
        assert self.result is not None
        return place_on_curve(self.draft, self.result)

    @property
    def curve_counts(self) -> range:
        last = max(CURVE_POINTS, self.chosen + 2)
        if self.draft and self.draft.terms.given_lots:
            return range(self.chosen, self.chosen + 1)
        if self.draft and self.draft.terms.cover is not None and last <= COVER_POINTS:
            return range(1, COVER_POINTS + 1)
        return range(max(1, last - CURVE_POINTS - 2), last + 1)

    def snapshot(self) -> Project | None:
        """The project, with the best plan so far of a search that is still running."""
        project, result = self._workspace.project, self.result
        if project and result and self.searching and self.draft is self._workspace.draft:
            return project.with_article(replace(project.article, plan=result))
        return project

    def adopt(self, result: Result) -> None:
        """Take a better answer to the terms on screen than the search has found."""
        self._search.cancel()
        self._finished(result, quick=False)

    def plan_again(self) -> None:
        self._drop_curve_work()
        self.error, self.trace = "", []
        draft = self._workspace.draft
        if draft and self.compiling is None:
            self._favoured = self.lead or self._shown
            last, self.lead = self.lead or self.result, None
            start = last if last and last.status == "feasible" else None
            self._search.start(partial(_plan, draft, start, self._favoured))
            self._curve_timer.start(LONG_SEARCH_MS)
        self.changed.emit()

    def _tell(self) -> None:
        self.changed.emit()

    def _follow(self) -> None:
        """A plan that the project holds is shown as it is."""
        draft, stored = now = self._workspace.draft, self._workspace.article.plan
        last, self._followed = self._followed, now
        if now == last or (stored is not None and stored is self.result and draft is self.draft):
            return
        if (project := self._workspace.project) and project.current != self._article_at:
            self._article_at, self._shown = project.current, None
        if draft and self.draft and draft.demand is not self.draft.demand:
            self.result = self.draft = None
        if stored is None and draft is self.draft and self.result and not self.searching:
            self._finished(self.result)  # undoing something other than a term
        elif stored is None:
            self.plan_again()
        else:
            self._search.cancel()
            self._drop_curve_work()
            self.error, self.trace = "", []
            self._curve_timer.start(CURVE_DELAY_MS)
            self._land(stored)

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
            self._land(result)

    def _finished(self, result: Result, quick: bool = True) -> None:
        self.trace = []
        if result.objective is not None and result.outcome.ending != "stop":
            self._curve_timer.start(CURVE_DELAY_MS)
        else:
            self._drop_curve_work()
        self._land(result)
        if result.objective is not None and (project := self._workspace.project):
            quick = quick and result.status == "optimal" and result.seconds < QUICK_SECONDS
            if self._favoured and np.array_equal(self._favoured.supply, result.supply):
                quick = False  # another search might find another plan that is as good
            self._workspace.hold({project.current: result}, quick=result if quick else None)

    def _failed(self, error: str) -> None:
        self.error = error
        self.result = self.draft = None
        self.changed.emit()

    def _land(self, result: Result) -> None:
        self.result, self.draft = result, self._workspace.draft
        assert self.draft is not None
        if result.objective is not None:
            self._shown = result
        key = (self.draft.demand, replace(result.terms, lot_types=None, usual=None, cover=None))
        if key != self._curve_for:
            self.curve, self._curve_for = {}, key
        self.curve[self.chosen] = result
        self.changed.emit()

    def _start_curve(self) -> None:
        if self.compiling is not None or not self.draft or self.draft is not self._workspace.draft:
            return  # no first plan yet
        missing = [count for count in self.curve_counts if count not in self.curve]
        self._sweeper.start(partial(_sweep, self.draft, missing))

    def _drop_curve_work(self) -> None:
        self._curve_timer.stop()
        self._sweeper.cancel()

    def _extend_curve(self, points: dict[int, Result]) -> None:
        self.curve.update(points)
        self.curve_changed.emit()


def place_on_curve(draft: Draft, result: Result) -> int:
    """Return the number of lot-types that the result stands for."""
    if draft.terms.lot_type_cost and draft.terms.lot_types is None:
        used = tuple(line.lot for line in result.lot_types)
        return max(1, replace(result.terms, require=(*result.terms.require, *used)).places_held)
    return draft.brief.problem.lot_types


# The search is imported in the workers, since importing numba takes longer than opening the window.


def _compile(task: Task) -> None:
    from solver_core.runtime.warmup import compile_kernels

    compile_kernels(task.step)


def _plan(draft: Draft, start: Result | None, shown: Result | None, task: Task) -> Result:
    from ...planning.planner import plan_terms

    terms = replace(draft.terms, sweep=None, cover=None)  # the curve answers those
    result = plan_terms(
        draft.demand, terms, start=start, shown=shown, stop=task.stopped, on_progress=task.report
    )
    _ = result.money and result.money.profit_range  # here, and not where it is shown
    return result


def _sweep(draft: Draft, counts: list[int], task: Task) -> dict[int, Result]:
    from ...planning.planner import sweep

    terms = replace(draft.terms, usual=None, time_limit=min(draft.terms.time_limit, CURVE_SECONDS))
    points: dict[int, Result] = {}
    for count, result in zip(
        counts, sweep(draft.demand, terms, counts, stop=task.stopped), strict=False
    ):
        points = {**points, count: result}
        task.report(points)
    return points
