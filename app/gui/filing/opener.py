"""Opening a file off the window's thread, with a preview where anything is in doubt."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ...demand.marks import read_marks
from ...demand.table import Demand
from ...errors import InputError
from ...planning.terms.declared import Terms
from ...project.file import is_project
from ...project.merging import Seen
from ...project.model import Origin
from ...project.settings import note_recent
from ...tables import remembered
from ...tables.formats import Pasted, Source
from ...tables.options import Reading
from ...tables.preview import Preview, Previewer
from ...tables.recognition import holds_sales
from ...tables.refusal import Question
from ..demand.sentence import accepted_with
from ..state.quantity import NEAR
from ..state.tasks import Task, Worker
from ..state.workspace import Workspace
from ..widgets.dialogs import folder_to_offer
from ..widgets.messages import error_text
from .keeper import Keeper

Taker = Callable[[Demand, Origin, Terms | None], None]
"""What becomes of a demand once it is read. By default it is `Workspace.open`."""


class Opener(QObject):
    activity_changed = Signal()
    opened = Signal()
    failed = Signal(str)
    in_doubt = Signal(object, object, object, object)
    """A file needs the buyer's word. It carries the arguments of `PreviewPage.ask`."""
    sales_found = Signal(object, object, object)
    """A file holds sales. It carries the file, its `Reading`, and the estimate's `Taker`."""

    def __init__(self, workspace: Workspace, keeper: Keeper, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace, self._keeper = workspace, keeper
        self.activity = ""
        self.folder = folder_to_offer()
        """Where the last file came from."""
        self._taker: Taker = workspace.open
        self._pasted: tuple[Demand, Source, Reading] | None = None
        self._worker = Worker("open", self)
        self._worker.finished.connect(self._arrived)
        self._worker.failed.connect(self._fail)

    @property
    def last(self) -> tuple[Source, Reading] | None:
        """Return what the current article was read from, and how."""
        if self._workspace.project is None:
            return None
        article = self._workspace.article
        if self._pasted and self._pasted[0] is article.demand:
            return self._pasted[1:]
        origin = article.origin
        return (Path(origin.files[0]), origin.reading) if origin.reading else None

    def open(self, path: Path, taker: Taker | None = None) -> None:
        """Open a project, or read a table in the background and hand it to `taker`."""
        self.folder = path.absolute().parent
        try:
            project = is_project(path)
        except InputError as error:
            self._fail(error_text(error))
            return
        if not project:
            self._start(path, None, taker)
        elif self._keeper.may_leave():
            self._begin(path.name, lambda _: partial(self._take_project, path, Seen.read(path)))

    def open_pasted(self, text: str, taker: Taker | None = None) -> None:
        self._start(Pasted(text), None, taker)

    def review(self) -> None:
        """Show the preview of the current article's file, in doubt or not."""
        if self.last:
            self._start(*self.last, self._workspace.replace_demand)

    def open_as_demand(self, path: Path, reading: Reading, taker: Taker | None) -> None:
        """Show the preview of a file that was taken for sales."""
        self._start(path, reading, taker)

    def open_sample(self, *, in_colours: bool = False) -> None:
        self._taker = self._workspace.open
        self._begin("the sample", lambda _: partial(self._open, *_read_sample(in_colours)))

    def open_estimate(
        self,
        demand: Demand,
        files: list[Path],
        closed: tuple[str, ...],
        taker: Taker | None,
        uncertainty: float | None = None,
        products: tuple[str, ...] = (),
    ) -> None:
        """Hand an estimated demand to `taker`, or else open it as an article."""
        self._taker = taker or self._workspace.open
        names = tuple(str(file.absolute()) for file in files)
        self._open(demand, Origin(names, from_sales=True, closed=closed, products=products))
        landed = self._workspace.project and self._workspace.article.demand is demand
        if landed and uncertainty is not None:
            self._workspace.change("assume the estimate's uncertainty", uncertainty=uncertainty)

    def _start(self, source: Source, reviewed: Reading | None, taker: Taker | None) -> None:
        self._taker, previewer = taker or self._workspace.open, Previewer(source)
        self._begin(source.name, lambda _: self._look_at(previewer, reviewed))

    def _look_at(self, previewer: Previewer, reviewed: Reading | None) -> Callable[[], None]:
        """Read as the user chose last time. This runs off the window's thread."""
        source, reading, accepted = previewer.source, Reading(), set[str]()
        if isinstance(source, Path) and not reviewed:
            (reading, accepted), sales = remembered.recall(source), remembered.recall_kind(source)
            if holds_sales(previewer, reading) if sales is None else sales:
                return partial(self._hand_over, source, reading)
        preview = previewer.preview(reviewed or reading)
        sure = not (reviewed or preview.error or set(accepted_with(preview)) - accepted)
        return partial(self._previewed, previewer, preview, sure)

    def _begin(self, name: str, work: Callable[[Task], Callable[[], None]]) -> None:
        """Start reading a file. `work` returns what is left to do on the window's thread."""
        self._set_activity(f"Reading {name}…")
        self._worker.start(work)

    def _arrived(self, rest: Callable[[], None]) -> None:
        rest()

    def _previewed(self, previewer: Previewer, preview: Preview, sure: bool) -> None:
        """Open a file that was read without doubt, or else ask about it or say its error."""
        if sure:
            self._take(preview)
        elif isinstance(preview.error, Question) or (preview.sheet and preview.sheet.rows):
            self._set_activity("")
            switch = self._take_for_sales if isinstance(preview.source, Path) else None
            self.in_doubt.emit(previewer, preview, self._accepted, switch)
        else:
            assert preview.error is not None
            self._fail(error_text(preview.error))

    def _accepted(self, preview: Preview) -> None:
        if isinstance(preview.source, Path):
            remembered.remember(
                preview.source, preview.reading, accepted_with(preview), sales=False
            )
        self._take(preview)

    def _take_for_sales(self, preview: Preview) -> None:
        assert isinstance(preview.source, Path)
        remembered.remember(preview.source, preview.reading, (), sales=True)
        self._hand_over(preview.source, preview.reading)

    def _hand_over(self, path: Path, reading: Reading) -> None:
        note_recent(path)
        self.sales_found.emit(path, reading, self._taker)
        self._set_activity("")

    def _take(self, preview: Preview) -> None:
        """Open the preview's demand, and remember where it came from."""
        demand, source = preview.demand, preview.source
        assert demand is not None
        if isinstance(source, Path):
            note_recent(source)
            files, marks = (str(source.absolute()),), read_marks(source)
            self._open(demand, Origin(files, preview.reading, **marks._asdict()))
        else:
            self._pasted = demand, source, preview.reading
            self._open(demand, Origin())

    def _take_project(self, path: Path, seen: Seen) -> None:
        self._finish(path.name, partial(self._keeper.start, seen, path))

    def _open(self, demand: Demand, origin: Origin, terms: Terms | None = None) -> None:
        self._finish(demand.source, partial(self._taker, demand, origin, terms))

    def _finish(self, name: str, take: Callable[[], None]) -> None:
        try:
            take()
        except InputError as error:
            self._fail(f"{name}: {error_text(error)}")
        else:
            self._set_activity("")
            self.opened.emit()

    def _fail(self, message: str) -> None:
        self._set_activity("")
        self.failed.emit(message)

    def _set_activity(self, activity: str) -> None:
        self.activity = activity
        self.activity_changed.emit()


def _read_sample(in_colours: bool) -> tuple[Demand, Origin, Terms]:
    from ...sample import sample_article
    from ...tables.readers.demand import read_demand

    path, terms = sample_article(in_colours=in_colours)
    return read_demand(path), Origin((str(path),), Reading()), replace(terms, near=NEAR)
