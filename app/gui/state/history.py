"""The steps that can be undone, and the place among them at which the project was saved."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ...project.model import Project
from .observers import Alive, Observers


@dataclass
class _Step:
    """One edit. Each side is taken anew when it is left, with the plans found meanwhile."""

    label: str
    before: Project
    after: Project
    run: object


class History:
    """The undo stack. `take` gives the project as it is now, and `restore` puts another there."""

    def __init__(
        self, take: Callable[[], Project], restore: Callable[[Project], None], alive: Alive
    ) -> None:
        self._take, self._restore = take, restore
        self._done: list[_Step] = []
        self._undone: list[_Step] = []
        self._clean: int | None = 0
        self.marked = Observers(alive)
        """Tells that the project now counts as saved, or no longer, though it is unchanged."""

    def record(self, label: str, after: Project, run: object) -> None:
        """Note a step, before `after` takes the project's place. Steps of one `run` become one."""
        self._undone.clear()
        if self._clean is not None and self._clean > self.index():
            self._clean = None
        last = self._done[-1] if self._done and run is not None and not self.isClean() else None
        if last and last.run is run and last.after.current == after.current:
            last.after, was, now = after, last.before.article, after.article
            if (was.terms, was.details) == (now.terms, now.details):
                self._done.pop()
        else:
            self._done.append(_Step(label, self._take(), after, run))

    def undo(self) -> None:
        if self._done:
            self._undone.append(step := self._done.pop())
            step.after = replace(self._take(), current=step.after.current)
            self._restore(step.before)

    def redo(self) -> None:
        if self._undone:
            self._done.append(step := self._undone.pop())
            step.before = replace(self._take(), current=step.before.current)
            self._restore(step.after)

    def clear(self) -> None:
        self._done, self._undone = [], []
        self.setClean()

    def index(self) -> int:
        return len(self._done)

    def count(self) -> int:
        return len(self._done) + len(self._undone)

    def canUndo(self) -> bool:
        return bool(self._done)

    def canRedo(self) -> bool:
        return bool(self._undone)

    def undoText(self) -> str:
        return self._done[-1].label if self._done else ""

    def redoText(self) -> str:
        return self._undone[-1].label if self._undone else ""

    def isClean(self) -> bool:
        return self._clean == self.index()

    def setClean(self, clean: bool = True) -> None:
        """Note that the file holds the project as it is now or, if not `clean`, as at no step."""
        self._clean = self.index() if clean else None
        self.marked.emit()
