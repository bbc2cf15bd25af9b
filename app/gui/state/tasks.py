"""Work off the window's thread, with progress, Stop, and no stale results."""

import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from threading import Event

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from ...errors import InputError, OutputError
from ...stores import log_path
from ..widgets.messages import error_text

PROGRESS_MS = 80
"""Progress is shown at most this often, and work that ends sooner is painted only once."""


class Cancelled(Exception):
    """Unwinds work that has no partial result."""


class Task:
    """What a piece of work sees of the window. The work touches no widget."""

    def __init__(self) -> None:
        self._stop = Event()
        self.progress: object = None

    def stop(self) -> None:
        self._stop.set()

    def stopped(self) -> bool:
        return self._stop.is_set()

    def report(self, progress: object) -> None:
        self.progress = progress

    def step(self, *progress: object) -> None:
        """Report progress, and raise `Cancelled` if the work was asked to stop."""
        if self.stopped():
            raise Cancelled
        self.report(progress)


class Worker(QObject):
    """Runs one task at a time. Signals come on the window's thread, for the newest task only."""

    progressed = Signal(object)
    finished = Signal(object)
    failed = Signal(str)
    _ended = Signal(object, object, str)

    def __init__(self, name: str, parent: QObject) -> None:
        super().__init__(parent)
        self._pool = ThreadPoolExecutor(1, f"lotsmith-{name}")
        self._task: Task | None = None
        self._delivered: object = None
        self._closed = False
        self._timer = QTimer(self, interval=PROGRESS_MS)
        self._timer.timeout.connect(self._deliver_progress)
        self._ended.connect(self._deliver_end, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._task is not None

    def start(self, work: Callable[[Task], object]) -> None:
        """Cancel the last task, and run this one as soon as that has returned."""
        self.cancel()
        if not self._closed:
            self._task = Task()
            self._timer.start()
            self._pool.submit(self._run, work, self._task)

    def stop(self) -> None:
        """Ask the task to end early. What it returns still lands."""
        if self._task:
            self._task.stop()

    def cancel(self) -> None:
        """Ask the task to end, and hear no more of it."""
        self.stop()
        self._task = self._delivered = None
        self._timer.stop()

    def close(self) -> None:
        """Cancel for good, without waiting."""
        self._closed = True
        self.cancel()
        self._pool.shutdown(wait=False)

    def join(self) -> None:
        """Close and wait for the thread, which must not outlive this object."""
        self.close()
        self._pool.shutdown()

    def _run(self, work: Callable[[Task], object], task: Task) -> None:
        """Do the work unless a newer task has replaced it, and emit its answer or error."""
        if task is not self._task:
            return
        try:
            self._ended.emit(task, work(task), "")
        except Cancelled:
            self._ended.emit(task, None, "Cancelled.")
        except (InputError, OutputError) as error:
            self._ended.emit(task, None, error_text(error))
        except Exception as error:  # or the window would wait for this task for ever
            logging.getLogger(__name__).exception("A background task failed")
            fault = f"Lotsmith ran into a fault of its own: {error!r}. See {log_path()}."
            self._ended.emit(task, None, fault)

    def _deliver_progress(self) -> None:
        progress = self._task.progress if self._task else None
        if progress is not self._delivered:
            self._delivered = progress
            self.progressed.emit(progress)

    def _deliver_end(self, task: Task, value: object, error: str) -> None:
        if task is not self._task:
            return
        self.cancel()
        if error:
            self.failed.emit(error)
        else:
            self.finished.emit(value)
