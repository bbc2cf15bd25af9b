"""The files of sales and deliveries, read off the window's thread."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from ...errors import InputError
from ...tables import remembered
from ...tables.options import Reading
from ...tables.preview import Preview, Previewer
from ...tables.refusal import Question, TableError
from ..demand.sentence import accepted_with, is_unconfirmed
from ..state.tasks import Task, Worker
from ..widgets.messages import error_text

if TYPE_CHECKING:
    from ...demand.ledger import Ledger

_MOST_KEPT_ROWS = 5_000_000
"""So many rows of earlier readings of the sales are kept, so that going back takes no time."""
_UNCONFIRMED = "You have not yet accepted how the file is read."


@dataclass(frozen=True)
class Files:
    sales: tuple[Path, ...] = ()
    deliveries: tuple[Path, ...] = ()


class Sources(QObject):
    changed = Signal()
    in_doubt = Signal(object, object, object, object)
    """A file needs the buyer's word. It carries the arguments of `PreviewPage.ask`."""

    def __init__(self, parent: QObject, as_demand: Callable[[], None] | None = None) -> None:
        """Start without files.

        `as_demand` opens the one file of sales as a demand sheet instead.
        """
        super().__init__(parent)
        self._as_demand = as_demand
        self.files = Files()
        self.ledgers: tuple[Ledger, Ledger | None] | None = None
        """The sales and the deliveries that `files` hold, once they are read."""
        self.error = ""
        self._readings: dict[Path, Reading] = {}
        self._kept: dict[Reading, Ledger] = {}
        self.worker = Worker("sales", self)
        self.worker.finished.connect(self._done)
        self.worker.failed.connect(self._fail)

    @property
    def reading(self) -> Reading:
        """Return the choices with which the files of sales are read."""
        return self._reading(self.files.sales)

    def open(self, path: Path, reading: Reading) -> None:
        self._readings[path] = reading
        self.read(Files((path,)))

    def read(self, files: Files) -> None:
        self.files, self._kept = files, {}
        self._start()

    def filter(self, where: tuple[tuple[str, str], ...]) -> None:
        self._choose(self.files.sales, replace(self.reading, where=where))
        self._start()

    def _start(self) -> None:
        self.ledgers, self.error = None, ""
        self.worker.cancel()
        if self.files.sales:
            chosen = self.reading, self._reading(self.files.deliveries)
            self.worker.start(partial(_read, self.files, *chosen, self._kept.get(chosen[0])))
        self.changed.emit()

    def review(self, deliveries: bool) -> None:
        """Start a preview of how the first file of deliveries, or else of sales, is read."""
        if paths := self.files.deliveries if deliveries else self.files.sales:
            self.worker.start(partial(_preview, paths[0], paths, self._reading(paths), deliveries))
            self.changed.emit()

    def _reading(self, paths: tuple[Path, ...]) -> Reading:
        known = (self._readings.get(path) or remembered.recall(path)[0] for path in paths)
        return next((reading for reading in known if reading != Reading()), Reading())

    def _done(self, answer: tuple[Ledger, Ledger | None] | tuple[Previewer, Preview]) -> None:
        """Take the worker's answer: the ledgers, or a preview of a file that is in doubt."""
        first, second = answer
        if isinstance(second, Preview):
            if self.ledgers is None:
                self.error = error_text(second.error) if second.error else _UNCONFIRMED
            if isinstance(second.error, Question) or (second.sheet and second.sheet.rows):
                alone = self._as_demand and self.files.sales == (second.source,)
                self.in_doubt.emit(first, second, self._accepted, self._switch if alone else None)
        elif not isinstance(first, Previewer):
            self.ledgers = first, second
            if sum(len(each.day) for each in self._kept.values()) > _MOST_KEPT_ROWS:
                self._kept = {}
            self._kept[self.reading] = first
        self.changed.emit()

    def _switch(self, _: Preview) -> None:
        assert self._as_demand is not None
        self._as_demand()

    def _accepted(self, preview: Preview) -> None:
        for paths in (self.files.sales, self.files.deliveries):
            if preview.source in paths:
                self._choose(paths, preview.reading, accepted_with(preview))
        whole = (
            self.files.sales == (preview.source,) and preview.source not in self.files.deliveries
        )
        self._kept = {preview.reading: preview.ledger} if whole and preview.ledger else {}
        self._start()

    def _choose(self, paths: tuple[Path, ...], reading: Reading, seen: Sequence[str] = ()) -> None:
        """Remember this reading for all these files, since files of one kind are exported alike."""
        for path in paths:
            self._readings[path] = reading
            remembered.remember(path, reading, sorted({*remembered.recall(path)[1], *seen}))

    def _fail(self, error: str) -> None:
        self.error = error
        self.changed.emit()


def _read(
    files: Files, of_sales: Reading, of_deliveries: Reading, sales: Ledger | None, task: Task
) -> tuple[Ledger, Ledger | None] | tuple[Previewer, Preview]:
    """Return the sales and the deliveries, or else the preview of a file that is in doubt.

    `sales` are given if they have been read already.
    """
    from ...estimating import read_deliveries
    from ...tables.readers.sales.files import read_ledger

    try:
        if not sales and (shown := _to_confirm(files.sales, of_sales, False, task)):
            return shown
        sales = sales or read_ledger(files.sales, of_sales, task.step)
        inherits = of_deliveries == Reading()
        reading = of_sales if inherits else of_deliveries
        if shown := _to_confirm(files.deliveries, reading, True, task, lenient=inherits):
            return shown
        if inherits:
            return sales, read_deliveries(list(files.deliveries), of_sales, task.step)
        return sales, read_ledger(files.deliveries, of_deliveries, task.step, holds="deliveries")
    except TableError as error:
        paths, reading = (files.deliveries, of_deliveries) if sales else (files.sales, of_sales)
        blamed = next((path for path in paths if path.name == error.file), paths[0])
        previewer, preview = _preview(blamed, paths, reading, sales is not None, task)
        if not preview.error:  # the files clash, though each is sound
            raise
        return previewer, replace(preview, error=error if not sales else preview.error)


def _to_confirm(
    paths: tuple[Path, ...], reading: Reading, deliveries: bool, task: Task, lenient: bool = False
) -> tuple[Previewer, Preview] | None:
    """Preview the first file whose sentence the buyer has yet to see. Its first rows tell."""
    from ...tables.readers.sales.files import lay_out, tables_of

    reading = replace(reading, holds="deliveries" if deliveries else "sales")
    for path in paths:
        with suppress(InputError):  # reading the file says what is wrong
            table, layout, used = lay_out(tables_of(path, reading, lenient), reading, lenient)[0]
            if is_unconfirmed(Preview(path, used).showing(table.head, layout)):
                used = replace(used, holds="demand", sheet=None if lenient else used.sheet)
                return _preview(path, paths, used, deliveries, task)
    return None


def _preview(
    path: Path, among: tuple[Path, ...], reading: Reading, deliveries: bool, task: Task
) -> tuple[Previewer, Preview]:
    from ...tables.readers.sales.preview import SalesPreviewer

    previewer = SalesPreviewer(path, "deliveries" if deliveries else "sales", among)
    return previewer, previewer.preview(reading, task.step)
