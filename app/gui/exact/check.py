"""One check of a plan, and what it found. It holds for one set of terms and ends with them."""

import math
import time
from dataclasses import dataclass, field, replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from ...phrases import capitalized, finding_of
from ...planning.results.result import Result
from ...planning.terms.declared import Terms
from ...planning.terms.refusal import TermError
from ..state.tasks import Task, Worker
from ..state.workspace import ArticleDraft, Workspace

HEURISTIC_SECONDS = 1.0
MOST_MOMENTS = 400


@dataclass(frozen=True)
class Moment:
    seconds: float
    objective: float | None
    bound: float


@dataclass
class Run:
    """What a solver has said so far."""

    running: bool = True
    result: Result | None = None
    error: str = ""
    seconds: float = 0.0


@dataclass
class Findings:
    method: str
    ours: Result
    """The plan that is checked."""
    highs: Run = field(default_factory=Run)
    heuristic: Run = field(default_factory=Run)
    trace: list[Moment] = field(default_factory=list)


class Check(QObject):
    changed = Signal()

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self.findings: Findings | None = None
        """What the last check has found. It is dropped as soon as the terms change."""
        self.outdated = False
        """Whether the last check was dropped because the terms changed."""
        self._began = 0.0
        self._clock = QTimer(self, interval=500)
        self._clock.timeout.connect(self._tick)
        self._highs, self._heuristic = Worker("check", self), Worker("heuristic", self)
        self._highs.progressed.connect(self._heard)
        self._highs.finished.connect(self._heard)
        self._highs.failed.connect(self._failed)
        self._heuristic.finished.connect(self._heuristic_ended)
        self._heuristic.failed.connect(self._heuristic_ended)
        workspace.changed.connect(self._drop)

    @property
    def running(self) -> bool:
        return self._highs.busy or self._heuristic.busy

    def start(self, method: str, ours: Result) -> None:
        """Check our plan with this method of HiGHS, and run the quick method beside it."""
        draft = self._workspace.draft
        assert draft is not None
        self.findings, self.outdated = Findings(method, ours), False
        self._began = time.monotonic()
        self._highs.start(partial(_solve, draft, method, math.inf, ours))
        self._heuristic.start(partial(_solve_quickly, draft))
        self._clock.start()
        self.changed.emit()

    def stop(self) -> None:
        self._highs.stop()
        self._heuristic.stop()

    def _drop(self) -> None:
        self._highs.cancel()
        self._heuristic.cancel()
        self._clock.stop()
        if self.findings is not None:
            self.findings, self.outdated = None, True
            self.changed.emit()

    def _heard(self, result: Result) -> None:
        assert self.findings is not None
        trace = self.findings.trace
        if len(trace) >= MOST_MOMENTS:
            del trace[1::2]
        trace.append(Moment(time.monotonic() - self._began, result.objective, result.bound))
        self.findings.highs.result = result
        self._tick()

    def _failed(self, error: str) -> None:
        assert self.findings is not None
        self.findings.highs.error = error
        self._tick()

    def _tick(self) -> None:
        assert self.findings is not None
        run = self.findings.highs
        run.running, run.seconds = self._highs.busy, time.monotonic() - self._began
        if not run.running:
            self._clock.stop()
        self.changed.emit()

    def _heuristic_ended(self, answer: Result | str) -> None:
        assert self.findings is not None
        if isinstance(answer, str):
            self.findings.heuristic = Run(False, error=answer)
        else:
            self.findings.heuristic = Run(False, answer, seconds=answer.seconds)
        self.changed.emit()


def terms_to_check(draft: ArticleDraft, method: str) -> Terms:
    """Return the terms for a check by this method, which seeks a proof whatever gap they allow."""
    return replace(draft.terms.alone(), method=method, gap=0.0)


def _solve(
    draft: ArticleDraft, method: str, seconds: float, start: Result | None, task: Task
) -> Result:
    """Plan the draft with this method for at most `seconds`, and report each better plan."""
    from ...planning.planner import plan_terms

    terms = replace(terms_to_check(draft, method), time_limit=seconds)
    return plan_terms(draft.demand, terms, start=start, stop=task.stopped, on_progress=task.report)


def _solve_quickly(draft: ArticleDraft, task: Task) -> Result | str:
    try:
        return _solve(draft, "sfa", HEURISTIC_SECONDS, None, task)
    except TermError as error:
        return capitalized(finding_of(error.problem))
