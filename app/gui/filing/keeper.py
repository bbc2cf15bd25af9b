"""Keeping the project: in its file when asked, on the side meanwhile, and back after a crash."""

import time
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from ...errors import InputError, OutputError
from ...files import check_not_an_input, is_one_of, locked, safe_name, stamp_of
from ...project.file import SUFFIX, read_project, write_project
from ...project.merging import Seen, merged
from ...project.model import Project
from ...project.recovery import Leftover, SideFile, newest_leftover
from ...project.settings import note_recent
from ..state.live_plan import LivePlan
from ..state.tasks import Task, Worker
from ..state.workspace import Workspace
from ..widgets.dialogs import PROJECT, ask, ask_target, folder_to_offer

SIDE_MS = 500
"""Work is saved on the side this long after a change, or later if the project is slow to write."""


class Keeper(QObject):
    said = Signal(str, str)
    """Carries a message for the banner, and its tone."""
    found = Signal(object)
    """Carries the `Leftover` of a crash that is to be offered, or None."""

    def __init__(self, workspace: Workspace, live: LivePlan, window: QWidget) -> None:
        super().__init__(window)
        self._workspace, self._live, self._window = workspace, live, window
        self._seen = Seen()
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

    def start(self, seen: Seen, home: Path) -> None:
        """Make the project that was read from `home` the open one, and a recent file."""
        assert seen.project is not None
        self._workspace.start(seen.project, home.absolute())
        self._seen = seen
        note_recent(home)

    def save(self) -> bool:
        home = self._workspace.home
        if home is None:
            return self.save_as()
        if not self._seen.is_outdated(home):
            return self._write(home, self._seen)
        text = f"{home.name} has changed on the disk since it was opened here."
        given_up = Seen(stamp=stamp_of(home))
        answer = ask(self._window, text, "Keep both", "Replace it")
        return answer is not None and self._write(home, given_up if answer else self._seen)

    def save_as(self) -> bool:
        folder = folder_to_offer(self._workspace.article.origin.files)
        offer = self._workspace.home or folder / f"{safe_name(self.title)}{SUFFIX}"
        target = ask_target(self._window, "Save the project", offer, PROJECT)
        if target is not None and target.suffix.lower() != SUFFIX:
            self.said.emit(f"A project's name must end in {SUFFIX}. Nothing was saved.", "bad")
            return False
        if target is None:
            return False
        if is_one_of(target, filter(None, [self._workspace.home])):
            return self.save()
        return self._write(target, Seen(stamp=stamp_of(target)))

    def may_leave(self) -> bool:
        """Offer to save what is not saved, and return False if the user would rather stay."""
        if not self._workspace.modified:
            return True
        answer = ask(self._window, f"Save the changes to {self.title}?", "Save", "Don't save")
        return answer == 1 or (answer == 0 and self.save())

    def close(self) -> None:
        """Remove the work on the side, once the user has saved or has chosen not to."""
        self._timer.stop()
        self._writer.join()
        self._keep(None, None, self._recovered)

    def recover(self, leftover: Leftover) -> None:
        """Open the work that an earlier run left unsaved, once the open one may be left."""
        if not self.may_leave():
            return
        home = leftover.home
        try:
            self._workspace.start(leftover.project, home, saved=False)
        except InputError as error:
            self.said.emit(f"The work cannot be recovered: {error}", "bad")
            return
        self._seen = Seen(stamp=stamp_of(home) if home else None)
        with suppress(OSError):
            if home and home.stat().st_mtime > leftover.saved.timestamp():
                self._seen = Seen()  # saved since, perhaps by someone else
        self._recovered = [*self._recovered, leftover]
        self.found.emit(None)
        self.save_on_the_side()

    def discard(self, leftover: Leftover) -> None:
        leftover.remove()
        self._look_for_leftover()

    def save_on_the_side(self) -> None:
        project = self._live.snapshot() if self._workspace.modified else None
        self._writer.start(partial(self._keep, project, self._workspace.home, self._recovered))

    def _write(self, path: Path, seen: Seen) -> bool:
        """Save the project, together with whatever the file has gained since it was `seen`."""
        project, remarks = self._live.snapshot(), list[str]()
        assert project is not None
        try:
            check_not_an_input(path, *project.files)
            with locked(path):
                if seen.is_outdated(path):
                    project, clashes = merged(seen.project, project, read_project(path))
                    self._workspace.commit(f"taking in the changes to {path.name}", project)
                    remarks = ["It keeps the changes that were on the disk.", *clashes]
                write_project(project, path)
                self._seen = Seen(project, stamp_of(path))
        except InputError as error:
            self.said.emit(f"{error} Your work is still here: save it under another name.", "bad")
            return False
        except OutputError as error:
            self.said.emit(f"{error} Your work is still here.", "bad")
            return False
        self._workspace.home = path.absolute()
        self._workspace.history.setClean()
        note_recent(path)
        if self._workspace.typo:
            remarks.append("The term that is marked was saved with its last accepted value.")
        self.said.emit(" ".join([f"✓ Saved {path}.", *remarks]), "good")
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
        """Write the project on the side, or with None remove it, and return the seconds taken.

        The `recovered` files go only then, when their work is safe elsewhere.
        """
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
