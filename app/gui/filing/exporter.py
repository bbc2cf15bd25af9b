"""Writing the order and other files, off the window's thread."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from ...order.readers import files_for
from ...project import settings
from ...project.model import Article, Scenario
from ..plan.order_notice import describe_order
from ..state.live_plan import LivePlan
from ..state.tasks import Task, Worker
from ..state.workspace import Workspace
from ..widgets.numerals import counted, percent_at_most
from .export_dialog import Sending

PROOF_GRACE_MS = 2000
"""An export waits this long for a running search, then takes its best plan."""


class Exporter(QObject):
    """Writes the article's order: the accepted plan, or else the one for the terms on screen.

    While the screen shares out a delivery, it writes that, and leaves the order alone.
    """

    said = Signal(str, str)
    """Carries a message for the banner, and its tone."""

    def __init__(self, workspace: Workspace, live: LivePlan, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace, self._live = workspace, live
        self._waiting: tuple[Path, Sending, Article] | None = None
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
        """Tell whether there is an order to export, or may be in a moment."""
        space, result = self._workspace, self._live.current
        if space.project is None or space.typo or self._worker.busy:
            return False
        plannable = not self._live.error and (result is None or result.objective is not None)
        return plannable or _writes_accepted_order(space.article)

    def export(self, path: Path, sending: Sending, seen: Article) -> None:
        """Write the order to this path as soon as its plan is ready.

        `seen` is the article as the buyer saw it when choosing which plan is meant.
        """
        if sending.screen_meant and seen.asks_as(self._workspace.article):
            seen = seen.accepting_screen()
            article = replace(self._workspace.article, scenarios=seen.scenarios)
            self._workspace.revise("accept", article)
        self._waiting = path, sending, seen
        self.said.emit(f"{path.name} will be written as soon as the plan is ready…", "plain")
        self._grace.start()
        self._proceed()

    def write(self, path: Path, writer: Callable[[Path], object]) -> None:
        """Write a file other than the order by calling `writer`, and say when it is done."""

        def work(task: Task) -> Path:
            writer(path)
            return path

        self.said.emit(f"Writing {path.name}…", "plain")
        self._others.start(work)

    def _wrote(self, path: Path) -> None:
        self.said.emit(f"✓ Wrote {path}.", "good")

    def _proceed(self) -> None:
        """Write the export that waits once its plan is there, or drop it with the reason."""
        if self._waiting is None:
            return
        (path, sending, seen), article = self._waiting, self._live.article
        if self._workspace.typo or not seen.asks_as(article):
            self._waiting = None
            self._fail(f"{path.name} was not written, since the terms changed. Export again.")
        elif not self.possible:
            self._waiting = None
            self._fail(f"{path.name} was not written: there is no plan for these terms.")
        elif _writes_accepted_order(article) or (article.plan and not self._live.searching):
            self._waiting = None
            self._worker.start(partial(_write, article, sending, path))
            self.said.emit(f"Writing {path.name}…", "plain")
        elif article.plan and not self._grace.isActive():
            self._live.stop()

    def _written(self, written: tuple[Scenario, str]) -> None:
        """Say what was exported and where, and warn if its plan is not proved."""
        order, path = written
        result = order.plan
        which = f", as accepted in “{order.name}”," if order.accepted else ""
        what = describe_order(order)
        if order.terms.available:
            what = f"the delivery of {counted(result.total, 'piece')}"
        text = f"Exported {what}{which} to {path}."
        if result.status == "optimal":
            self.said.emit(f"✓ {text}", "good")
        elif not result.bound:
            self.said.emit(f"{text} The plan is not proved.", "warn")
        else:
            gap = percent_at_most(result.gap or 0)
            self.said.emit(f"{text} The plan is not proved: at most {gap} from the best.", "warn")

    def _fail(self, message: str) -> None:
        self.said.emit(message, "bad")


def _writes_accepted_order(article: Article) -> bool:
    """Tell whether an export writes the accepted order, and so need not wait for the search."""
    return article.accepted is not None and not article.delivery


def _write(article: Article, sending: Sending, path: Path, task: Task) -> tuple[Scenario, str]:
    """Write the article's order. Return it, and the names of the files as one text."""
    from ...order.export import write_order  # here, so that the window need not wait for it

    order = article.on_screen if article.delivery else article.order
    assert order is not None
    write_order(
        order.plan,
        path,
        **vars(article.details_of(order)),
        company=sending.company,
        for_=sending.reader,
        erp=settings.erp_format(),
        against=article.ordered_before(order.plan),
    )
    return order, " and ".join([str(path), *(f.name for f in files_for(path, sending.reader)[1:])])
