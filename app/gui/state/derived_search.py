"""A search beside the plan on screen, whose answer lasts only as long as what it depends on."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from ...planning.results.result import Result
from .live_plan import LivePlan
from .tasks import Task, Worker
from .workspace import ArticleDraft

PAUSE_MS = 400
"""A search waits this long for the typing to pause, unless it asks for another time."""
Subject = TypeVar("Subject")
Answer = TypeVar("Answer")


class After(IntEnum):
    """What a derived search lets go first. Each value includes those before it."""

    NOTHING = 0
    FIRST_PLAN = 1
    SEARCH = 2
    CURVE = 3


@dataclass(frozen=True)
class Keyed:
    """The subject of a search whose answer outlasts the plan on screen: only `key` is compared."""

    key: object
    draft: ArticleDraft = field(compare=False)
    start: Result | None = field(compare=False)
    """The answer on screen. There is one when the search starts, unless that waits for nothing."""


class DerivedSearch(QObject, Generic[Subject, Answer]):
    """Keeps `answer` equal to `compute(depends_on(), task)`, and computes off the window's thread.

    `depends_on` is asked after every change of the terms or the plan, so it must be quick. It
    returns None while no answer is wanted. When it returns something unequal, the work is
    cancelled and its answer is gone. `compute` may report partial answers to its task. With a
    `view`, the work does not start while that widget is hidden.
    """

    changed = Signal()
    """The answer has come, grown or gone."""

    def __init__(
        self,
        name: str,
        live: LivePlan,
        parent: QObject,
        *,
        depends_on: Callable[[], Subject | None],
        compute: Callable[[Subject, Task], Answer],
        after: After = After.CURVE,
        pause_ms: int = PAUSE_MS,
        view: QWidget | None = None,
    ) -> None:
        super().__init__(parent)
        self._live, self._depends_on, self._compute = live, depends_on, compute
        self._after, self._view = after, view
        self._subject: Subject | None = None
        self._answer: Answer | None = None
        self._error, self._is_due = "", False
        self._worker = Worker(name, self)
        self._worker.progressed.connect(self._take)
        self._worker.finished.connect(self._take)
        self._worker.failed.connect(self._fail)
        self._pause = QTimer(self, singleShot=True, interval=pause_ms)
        self._pause.timeout.connect(self._start)
        for signal in (live.changed, live.curve_changed):
            signal.connect(self.follow)
        if view is not None:
            view.installEventFilter(self)

    @property
    def answer(self) -> Answer | None:
        """Return what has been found so far. It is never stale, even just after a change."""
        return self._answer if self._is_fresh() else None

    @property
    def error(self) -> str:
        """Return why the work failed, or "" if it did not."""
        return self._error if self._is_fresh() else ""

    @property
    def busy(self) -> bool:
        """Tell whether the work is running or waits for its turn."""
        return self._worker.busy or self._is_due

    def follow(self) -> None:
        """Ask `depends_on` again. Call it when something other than terms or plan has changed."""
        if (subject := self._depends_on()) != self._subject:
            self._begin_anew(subject)
        elif self._is_due and not self._pause.isActive():
            self._pause.start()

    def postpone(self) -> None:
        """Cancel running work. It starts over when its turn next comes."""
        if self._worker.busy:
            self._begin_anew(self._subject)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            self.follow()
        return False

    def _is_fresh(self) -> bool:
        return self._depends_on() == self._subject

    def _begin_anew(self, subject: Subject | None) -> None:
        self._worker.cancel()
        self._subject, self._answer, self._error = subject, None, ""
        self._is_due = subject is not None
        if self._is_due:
            self._pause.start()
        self.changed.emit()

    def _has_turn(self) -> bool:
        live = self._live
        ahead = {
            After.FIRST_PLAN: live.compiling is not None or live.current is None,
            After.SEARCH: live.searching,
            After.CURVE: live.filling_curve,
        }
        is_hidden = self._view is not None and not self._view.isVisible()
        return not is_hidden and not any(ahead[each] for each in ahead if each <= self._after)

    def _start(self) -> None:
        if (subject := self._depends_on()) != self._subject:
            self._begin_anew(subject)
        elif subject is not None and self._is_due and self._has_turn():
            self._is_due = False
            self._worker.start(partial(self._compute, subject))

    def _take(self, answer: Answer) -> None:
        self._answer = answer
        self.changed.emit()

    def _fail(self, error: str) -> None:
        self._error = error
        self.changed.emit()
