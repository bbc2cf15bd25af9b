"""Keeps a plan, and the curve over the number of lot-types, in step with the workspace."""

from dataclasses import replace
from functools import partial
from weakref import WeakKeyDictionary

from PySide6.QtCore import QObject, QTimer, Signal

from ..planning.result import Result
from .tasks import Task, Worker
from .workspace import Article, Workspace

CURVE_POINTS = 7
CURVE_SECONDS = 3.0
"""The longest search for one point of the curve."""
CURVE_DELAY_MS = 150
"""The curve waits until the plan is painted and the typing has paused."""
LONG_SEARCH_MS = 2000
"""After this long the curve no longer waits for the search, which may never end in a proof."""


class LivePlan(QObject):
    changed = Signal()
    curve_changed = Signal()

    def __init__(self, workspace: Workspace, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self.result: Result | None = None
        """The last one that landed, which may be for earlier terms: see `current`."""
        self.article: Article | None = None
        """What `result` answers."""
        self.error = ""
        self.compiling: tuple[int, int] | None = (0, 0)
        """Steps done and steps in all, until the search is ready."""
        self.trace: list[Result] = []
        """The progress of the running search."""
        self.curve: dict[int, Result] = {}
        self._curve_for: object = None
        self._adopted: WeakKeyDictionary[Article, Result] = WeakKeyDictionary()
        """It may have taken hours to find, so Undo must bring it back with its terms."""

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
        workspace.changed.connect(self.plan_again)
        workspace.typo_changed.connect(self.changed)
        self._compiler.start(_compile)

    @property
    def current(self) -> Result | None:
        """The result, if it is for the terms on screen."""
        fresh = self.article is self._workspace.article and not self._workspace.typo
        return self.result if fresh else None

    @property
    def searching(self) -> bool:
        return self._search.busy

    @property
    def filling_curve(self) -> bool:
        return self._sweeper.busy or self._curve_timer.isActive()

    def stop(self) -> None:
        self._search.stop()

    def adopt(self, result: Result) -> None:
        """Take a better answer to the terms on screen than the search has found."""
        assert self._workspace.article is not None
        self._search.cancel()
        self._adopted[self._workspace.article] = result
        self._finished(result)

    def plan_again(self) -> None:
        self._drop_curve_work()
        self.error, self.trace = "", []
        article = self._workspace.article
        if article and self.article and article.demand is not self.article.demand:
            self.result = self.article = None
        adopted = self._adopted.get(article) if article else None
        if adopted and adopted.status == "optimal":
            self.adopt(adopted)
        elif article and self.compiling is None:
            # A quick proof starts afresh, so that among equal plans it finds the command line's.
            unproved = self.result if self.result and self.result.status == "feasible" else None
            start = unproved if unproved and self.article is article else adopted or unproved
            self._search.start(partial(_plan, article, start))
            self._curve_timer.start(LONG_SEARCH_MS)
        self.changed.emit()

    def _compiled_some(self, steps: tuple[int, int]) -> None:
        self.compiling = steps
        self.changed.emit()

    def _compiled(self) -> None:
        self.compiling = None
        self.plan_again()

    def _improved(self, result: Result) -> None:
        if result.objective is not None:
            self.trace = [*self.trace[:: 2 if len(self.trace) > 100 else 1], result]
            self._land(result)

    def _finished(self, result: Result) -> None:
        self.trace = []
        if result.objective is not None and result.outcome.ending != "stop":
            self._curve_timer.start(CURVE_DELAY_MS)
        else:
            self._drop_curve_work()
        self._land(result)

    def _failed(self, error: str) -> None:
        self.error = error
        self.result = self.article = None
        self.changed.emit()

    def _land(self, result: Result) -> None:
        self.result, self.article = result, self._workspace.article
        assert self.article is not None
        key = (self.article.demand, replace(result.terms, lot_types=None, usual=None))
        if key != self._curve_for:
            self.curve, self._curve_for = {}, key
        self.curve[self.article.brief.problem.lot_types] = result
        self.changed.emit()

    def _start_curve(self) -> None:
        if self.article is None or self.article is not self._workspace.article:
            return  # no first plan yet
        chosen = self.article.brief.problem.lot_types
        missing = [count for count in curve_counts(chosen) if count not in self.curve]
        self._sweeper.start(partial(_sweep, self.article, missing))

    def _drop_curve_work(self) -> None:
        self._curve_timer.stop()
        self._sweeper.cancel()

    def _extend_curve(self, points: dict[int, Result]) -> None:
        self.curve.update(points)
        self.curve_changed.emit()


def curve_counts(chosen: int) -> range:
    last = max(CURVE_POINTS, chosen + 2)
    return range(max(1, last - CURVE_POINTS - 2), last + 1)


# The search is imported in the workers, since importing numba takes longer than opening the window.


def _compile(task: Task) -> None:
    from solver_core.warmup import compile_kernels

    compile_kernels(task.step)


def _plan(article: Article, start: Result | None, task: Task) -> Result:
    from ..planning.planner import plan_terms

    return plan_terms(
        article.demand, article.terms, start=start, stop=task.stopped, on_progress=task.report
    )


def _sweep(article: Article, counts: list[int], task: Task) -> dict[int, Result]:
    from ..planning.planner import sweep

    terms = replace(
        article.terms, usual=None, time_limit=min(article.terms.time_limit, CURVE_SECONDS)
    )
    points: dict[int, Result] = {}
    for count, result in zip(
        counts, sweep(article.demand, terms, counts, stop=task.stopped), strict=False
    ):
        points = {**points, count: result}
        task.report(points)
    return points
