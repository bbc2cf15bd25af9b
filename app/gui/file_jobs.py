"""Opening a demand file and exporting the order, both off the window's thread."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from ..demand.table import Demand
from ..errors import InputError
from ..planning.result import Result
from ..planning.terms import Terms
from .live_plan import LivePlan
from .numerals import counted, percent_at_most
from .tasks import Task, Worker
from .workspace import Workspace

PROOF_GRACE_MS = 2000
"""An export waits this long for a running search, then takes its best plan."""


class Opener(QObject):
    activity_changed = Signal()
    opened = Signal()
    failed = Signal(str)

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self.activity = ""
        self.folder = Path.cwd()
        """Where the last file came from."""
        self._read: list[Path] = []
        self._worker = Worker("open", self)
        self._worker.finished.connect(self._arrived)
        self._worker.failed.connect(self._fail)

    def open(self, path: Path) -> None:
        self.folder = path.absolute().parent
        self._set_activity(f"Reading {path.name}…")
        self._worker.start(partial(_read, path))

    def open_sample(self) -> None:
        self._set_activity("Reading the sample…")
        self._worker.start(_read_sample)

    def has_read(self, path: Path) -> bool:
        return path.exists() and any(read.exists() and read.samefile(path) for read in self._read)

    def _arrived(self, read: tuple[Path, Demand, Terms | None]) -> None:
        path, demand, terms = read
        try:
            self._workspace.open(demand, terms)
        except InputError as error:
            self._fail(f"{path.name}: {error}")
        else:
            self._read.append(path)
            self._set_activity("")
            self.opened.emit()

    def _fail(self, message: str) -> None:
        self._set_activity("")
        self.failed.emit(message)

    def _set_activity(self, activity: str) -> None:
        self.activity = activity
        self.activity_changed.emit()


class Exporter(QObject):
    """Writes the plan for the terms on screen, never an earlier one."""

    said = Signal(str, str)
    """A message and its tone."""

    def __init__(self, workspace: Workspace, live: LivePlan, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace, self._live = workspace, live
        self._waiting: Path | None = None
        self._article = workspace.article
        self._grace = QTimer(self, singleShot=True, interval=PROOF_GRACE_MS)
        self._grace.timeout.connect(self._proceed)
        self._worker = Worker("export", self)
        self._worker.finished.connect(self._written)
        self._worker.failed.connect(self._fail)
        live.changed.connect(self._proceed)

    @property
    def possible(self) -> bool:
        """Whether there is a plan for the terms on screen, or may be in a moment."""
        result = self._live.current
        if self._workspace.article is None or self._workspace.typo or self._live.error:
            return False
        return not self._worker.busy and (result is None or result.objective is not None)

    def export(self, path: Path) -> None:
        self._waiting, self._article = path, self._workspace.article
        self.said.emit(f"{path.name} will be written as soon as the plan is ready…", "plain")
        self._grace.start()
        self._proceed()

    def _proceed(self) -> None:
        path, result = self._waiting, self._live.current
        if path is None:
            return
        if self._workspace.article is not self._article or self._workspace.typo:
            self._waiting = None
            self._fail(f"{path.name} was not written, since the terms changed. Export again.")
        elif not self.possible:
            self._waiting = None
            self._fail(f"{path.name} was not written: there is no plan for these terms.")
        elif result is not None and not self._live.searching:
            self._waiting = None
            self._worker.start(partial(_write, result, path))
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


# Readers and writers are imported in the workers, so that the window need not wait for them.


def _read(path: Path, task: Task) -> tuple[Path, Demand, None]:
    from ..tables.demand import read_demand

    return path, read_demand(path), None


def _read_sample(task: Task) -> tuple[Path, Demand, Terms]:
    from ..sample import SAMPLE_TERMS, sample_demand, sample_path

    return sample_path(), sample_demand(), SAMPLE_TERMS


def _write(result: Result, path: Path, task: Task) -> tuple[Result, Path]:
    from ..order.export import write_order

    write_order(result, path)
    return result, path
