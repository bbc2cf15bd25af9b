"""Writing the order and other files, off the window's thread."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from ..planning.result import Result
from ..project.details import Details
from .live_plan import LivePlan
from .numerals import counted, percent_at_most
from .tasks import Task, Worker
from .workspace import Workspace

PROOF_GRACE_MS = 2000
"""An export waits this long for a running search, then takes its best plan."""


class Exporter(QObject):
    """Writes the plan for the terms on screen, never an earlier one."""

    said = Signal(str, str)
    """A message and its tone."""

    def __init__(self, workspace: Workspace, live: LivePlan, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace, self._live = workspace, live
        self._waiting: Path | None = None
        self._draft = workspace.draft
        self._grace = QTimer(self, singleShot=True, interval=PROOF_GRACE_MS)
        self._grace.timeout.connect(self._proceed)
        self._worker = Worker("export", self)
        self._worker.finished.connect(self._written)
        self._worker.failed.connect(self._fail)
        self._others = Worker("write", self)
        self._others.finished.connect(self._wrote)
        self._others.failed.connect(self._fail)
        live.changed.connect(self._proceed)

    @property
    def possible(self) -> bool:
        """Whether there is a plan for the terms on screen, or may be in a moment."""
        result = self._live.current
        if self._workspace.draft is None or self._workspace.typo or self._live.error:
            return False
        return not self._worker.busy and (result is None or result.objective is not None)

    def export(self, path: Path) -> None:
        self._waiting, self._draft = path, self._workspace.draft
        self.said.emit(f"{path.name} will be written as soon as the plan is ready…", "plain")
        self._grace.start()
        self._proceed()

    def write(self, path: Path, writer: Callable[[Path], object]) -> None:
        """Any file other than the order."""

        def work(task: Task) -> Path:
            writer(path)
            return path

        self.said.emit(f"Writing {path.name}…", "plain")
        self._others.start(work)

    def _wrote(self, path: Path) -> None:
        self.said.emit(f"✓ Wrote {path}.", "good")

    def _proceed(self) -> None:
        path, result = self._waiting, self._live.current
        if path is None:
            return
        if self._workspace.draft is not self._draft or self._workspace.typo:
            self._waiting = None
            self._fail(f"{path.name} was not written, since the terms changed. Export again.")
        elif not self.possible:
            self._waiting = None
            self._fail(f"{path.name} was not written: there is no plan for these terms.")
        elif result is not None and not self._live.searching:
            self._waiting = None
            self._worker.start(partial(_write, result, self._workspace.article.details, path))
            self.said.emit(f"Writing {path.name}…", "plain")
        elif result is not None and not self._grace.isActive():
            self._live.stop()

    def _written(self, written: tuple[Result, Path]) -> None:
        result, path = written
        text = f"Exported {counted(result.total, 'piece')} to {path}."
        if result.status == "optimal":
            self.said.emit(f"✓ {text}", "good")
        elif not result.bound:
            self.said.emit(f"{text} The plan is not proved.", "warn")
        else:
            gap = percent_at_most(result.gap or 0)
            self.said.emit(f"{text} The plan is not proved: at most {gap} from the best.", "warn")

    def _fail(self, message: str) -> None:
        self.said.emit(message, "bad")


def _write(result: Result, details: Details, path: Path, task: Task) -> tuple[Result, Path]:
    from ..order.export import write_order  # here, so that the window need not wait for it

    write_order(result, path, **vars(details))
    return result, path
