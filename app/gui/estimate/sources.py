"""The files of sales and deliveries, read off the window's thread."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from ...errors import InputError
from ...tables import remembered
from ...tables.options import Reading
from ...tables.preview import Preview, Previewer
from ...tables.refusal import TableError
from ..tasks import Task, Worker

if TYPE_CHECKING:
    from ...demand.ledger import Ledger


@dataclass(frozen=True)
class Files:
    sales: tuple[Path, ...] = ()
    deliveries: tuple[Path, ...] = ()


class Sources(QObject):
    changed = Signal()
    in_doubt = Signal(object, object, object)
    """The arguments of `PreviewPage.ask`."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.files = Files()
        self.ledgers: tuple[Ledger, Ledger | None] | None = None
        """Of `files`, once they are read."""
        self.error = ""
        self._readings: dict[Path, Reading] = {}
        self.worker = Worker("sales", self)
        self.worker.finished.connect(self._done)
        self.worker.failed.connect(self._fail)

    def read(self, files: Files) -> None:
        self.files, self.ledgers, self.error = files, None, ""
        self.worker.cancel()
        if files.sales:
            chosen = self._reading(files.sales), self._reading(files.deliveries)
            self.worker.start(partial(_read, files, *chosen))
        self.changed.emit()

    def review(self, deliveries: bool) -> None:
        if paths := self.files.deliveries if deliveries else self.files.sales:
            self.worker.start(partial(_preview, paths[0], self._reading(paths), deliveries))
            self.changed.emit()

    def _reading(self, paths: tuple[Path, ...]) -> Reading:
        known = (self._readings.get(path) or remembered.recall(path)[0] for path in paths)
        return next((reading for reading in known if reading != Reading()), Reading())

    def _done(self, answer: tuple[Ledger, Ledger | None] | tuple[Previewer, Preview]) -> None:
        first, second = answer
        if isinstance(second, Preview):
            if self.ledgers is None:
                self.error = str(second.error or "")
            if second.sheet and second.sheet.rows:
                self.in_doubt.emit(first, second, self._accepted)
        elif not isinstance(first, Previewer):
            self.ledgers = first, second
        self.changed.emit()

    def _accepted(self, preview: Preview) -> None:
        """The files of one kind are exported alike, so the choices hold for them all."""
        for paths in (self.files.sales, self.files.deliveries):
            for path in paths if preview.source in paths else ():
                self._readings[path] = preview.reading
                remembered.remember(path, preview.reading, preview.doubts)
        self.read(self.files)

    def _fail(self, error: str) -> None:
        self.error = error
        self.changed.emit()


def _read(
    files: Files, of_sales: Reading, of_deliveries: Reading, task: Task
) -> tuple[Ledger, Ledger | None] | tuple[Previewer, Preview]:
    from ...estimating import read_deliveries
    from ...tables.readers.sales.files import read_ledger

    sales = None
    try:
        sales = read_ledger(files.sales, of_sales, task.step)
        if of_deliveries == Reading():
            return sales, read_deliveries(list(files.deliveries), of_sales, task.step)
        return sales, read_ledger(files.deliveries, of_deliveries, task.step, deliveries=True)
    except TableError as error:
        paths, reading = (files.deliveries, of_deliveries) if sales else (files.sales, of_sales)
        blamed = next((path for path in paths if path.name == error.file), paths[0])
        previewer, preview = _preview(blamed, reading, sales is not None, task)
        if not preview.error:  # the files clash, though each is sound
            raise InputError(str(error)) from None
        return previewer, replace(preview, error=error if not sales else preview.error)


def _preview(
    path: Path, reading: Reading, deliveries: bool, task: Task
) -> tuple[Previewer, Preview]:
    from ...tables.readers.sales.preview import SalesPreviewer

    previewer = SalesPreviewer(path, deliveries)
    return previewer, previewer.preview(reading, task.step)
