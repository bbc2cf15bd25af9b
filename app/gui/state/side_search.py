"""A search beside the plan on screen, which waits its turn and is dropped when that plan goes."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from ...planning.results.result import Result
from .live_plan import LivePlan
from .tasks import Task, Worker
from .workspace import Draft

PAUSE_MS = 400
"""It waits for the typing to pause, and then for the search and the curve."""

Work = Callable[[Draft, Result, Task], object]


class SideSearch(QObject):
    found = Signal(object)
    """What the work returned. Work that the terms do not allow fails silently."""

    def __init__(self, name: str, live: LivePlan, work: Work, parent: QObject) -> None:
        super().__init__(parent)
        self._live, self._work = live, work
        self.about: Result | None = None
        """The plan that the search, or what it found, is about."""
        self._worker = Worker(name, self)
        self._worker.finished.connect(self.found)
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._pause.timeout.connect(self._start)

    @property
    def busy(self) -> bool:
        return self._worker.busy or self._pause.isActive()

    def follow(self, result: Result | None) -> bool:
        """Search beside this plan, or with None beside none. Tell whether that is a change."""
        if result is self.about:
            return False
        self.about = result
        self._worker.cancel()
        self._pause.stop()
        if result is not None:
            self._pause.start()
        return True

    def _start(self) -> None:
        live = self._live
        if live.searching or live.filling_curve or live.compiling is not None:
            self._pause.start()
        elif self.about and live.draft:
            self._worker.start(partial(self._work, live.draft, self.about))
