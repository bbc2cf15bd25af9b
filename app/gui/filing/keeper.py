"""Keeping the project: in its file when asked, on the side meanwhile, and back after a crash."""

import time
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from ...errors import InputError, OutputError
from ...files import safe_name
from ...project.file import SUFFIX, write_project
from ...project.model import Project
from ...project.recovery import Leftover, SideFile, newest_leftover
from ...project.settings import note_recent
from ..state.live_plan import LivePlan
from ..state.tasks import Task, Worker
from ..state.workspace import Workspace
from ..widgets.dialogs import PROJECT, ask, ask_target, folder_to_offer

SIDE_MS = 500
"""The most work that a crash can cost, unless the project takes long to write."""


class Keeper(QObject):
    said = Signal(str, str)
    """A message and its tone."""
    found = Signal(object)
    """The `Leftover` of a crash to offer, or None."""

    def __init__(self, workspace: Workspace, live: LivePlan, window: QWidget) -> None:
        super().__init__(window)
        self._workspace, self._live, self._window = workspace, live, window
        self._stamp: object = None
        """Of the project's file when it was last read or written."""
        self._side, self._warned = SideFile(), False
        self._recovered: list[Leftover] = []
        self._timer = QTimer(self, singleShot=True, interval=SIDE_MS)
        self._timer.timeout.connect(self.save_on_the_side)
        self._writer, self._finder = Worker("side", self), Worker("leftover", self)
        self._writer.finished.connect(self._side_saved)
        self._writer.failed.connect(self._side_failed)
        self._finder.finished.connect(self.found)
        workspace.project_changed.connect(self._schedule)
        workspace.history.marked.connect(self._schedule)
        self._look_for_leftover()

    @property
    def title(self) -> str:
        workspace = self._workspace
        return workspace.home.stem if workspace.home else workspace.article.name

    def start(self, project: Project, home: Path) -> None:
        self._workspace.start(project, home.absolute())
        self._stamp = _stamp(home)
        note_recent(home)

    def save(self) -> bool:
        home = self._workspace.home
        if home is None:
            return self.save_as()
        if _stamp(home) not in (self._stamp, None):
            text = f"{home.name} has changed on the disk since it was opened here."
            answer = ask(self._window, text, "Save under another name…", "Replace it")
            if answer != 1:
                return answer == 0 and self.save_as()
        return self._write(home)

    def save_as(self) -> bool:
        folder = folder_to_offer(self._workspace.article.origin.files)
        offer = self._workspace.home or folder / f"{safe_name(self.title)}{SUFFIX}"
        target = ask_target(self._window, "Save the project", offer, PROJECT)
        if target is not None and target.suffix.lower() != SUFFIX:
            self.said.emit(f"A project's name must end in {SUFFIX}. Nothing was saved.", "bad")
            return False
        return target is not None and self._write(target)

    def may_leave(self) -> bool:
        """Offers to save what is not saved. False if the user would rather stay."""
        if not self._workspace.modified:
            return True
        answer = ask(self._window, f"Save the changes to {self.title}?", "Save", "Don't save")
        return answer == 1 or (answer == 0 and self.save())

    def close(self) -> None:
        """The user has saved, or has chosen not to."""
        self._timer.stop()
        self._writer.join()
        self._keep(None, None, self._recovered)

    def recover(self, leftover: Leftover) -> None:
        if not self.may_leave():
            return
        home = leftover.home
        try:
            self._workspace.start(leftover.project, home, saved=False)
        except InputError as error:
            self.said.emit(f"The work cannot be recovered: {error}", "bad")
            return
        self._stamp = home and _stamp(home)
        with suppress(OSError):
            if home and home.stat().st_mtime > leftover.saved.timestamp():
                self._stamp = None  # saved since, perhaps by someone else
        self._recovered = [*self._recovered, leftover]
        self.found.emit(None)
        self.save_on_the_side()

    def discard(self, leftover: Leftover) -> None:
        leftover.remove()
        self._look_for_leftover()

    def save_on_the_side(self) -> None:
        project = self._live.snapshot() if self._workspace.modified else None
        self._writer.start(partial(self._keep, project, self._workspace.home, self._recovered))

    def _write(self, path: Path) -> bool:
        project = self._live.snapshot()
        assert project is not None
        try:
            write_project(project, path)
        except OutputError as error:
            self.said.emit(f"{error} Your work is still here.", "bad")
            return False
        self._workspace.home, self._stamp = path.absolute(), _stamp(path)
        self._workspace.history.setClean()
        note_recent(path)
        typo = " The term that is marked was saved with its last accepted value."
        self.said.emit(f"✓ Saved {path}.{typo * bool(self._workspace.typo)}", "good")
        return True

    def _look_for_leftover(self) -> None:
        self._finder.start(lambda _: newest_leftover())

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _keep(
        self,
        project: Project | None,
        home: Path | None,
        recovered: list[Leftover],
        task: Task | None = None,
    ) -> float:
        """The seconds it took. What was recovered goes only once it is safe elsewhere."""
        began = time.monotonic()
        if project is None:
            self._side.remove()
        else:
            self._side.write(project, home)
        for leftover in recovered:
            leftover.remove()
        return time.monotonic() - began

    def _side_saved(self, seconds: float) -> None:
        self._warned = False
        if not self._timer.isActive():
            self._timer.setInterval(max(SIDE_MS, round(10_000 * seconds)))

    def _side_failed(self, error: str) -> None:
        if not self._warned:
            self.said.emit(f"Your work cannot be kept on the side, so save it. {error}", "warn")
        self._warned = True


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        facts = path.stat()
    except OSError:
        return None
    return facts.st_mtime_ns, facts.st_size
