"""Opening a demand file off the window's thread, with a preview where anything is in doubt."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ..demand.table import Demand
from ..errors import InputError
from ..planning.terms import Terms
from ..tables import remembered
from ..tables.formats import Pasted, Source
from ..tables.options import Reading
from ..tables.preview import Preview, Previewer
from .tasks import Task, Worker
from .workspace import Workspace


class Opener(QObject):
    activity_changed = Signal()
    opened = Signal()
    failed = Signal(str)
    in_doubt = Signal(object, object, object)
    """The arguments of `PreviewPage.ask`."""

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self.activity = ""
        self.folder = Path.cwd()
        """Where the last file came from."""
        self.last: tuple[Source, Reading] | None = None
        self._read: list[Path] = []
        self._worker, self._sample = Worker("open", self), Worker("sample", self)
        self._worker.finished.connect(self._previewed)
        self._sample.finished.connect(self._take_sample)
        for worker in (self._worker, self._sample):
            worker.failed.connect(self._fail)

    def open(self, path: Path) -> None:
        self.folder = path.absolute().parent
        self._start(path, None)

    def open_pasted(self, text: str) -> None:
        self._start(Pasted(text), None)

    def review(self) -> None:
        """Show the preview of the last file, in doubt or not."""
        if self.last:
            self._start(*self.last)

    def open_sample(self) -> None:
        self._worker.cancel()
        self._set_activity("Reading the sample…")
        self._sample.start(_read_sample)

    def open_estimate(self, demand: Demand, files: list[Path]) -> None:
        try:
            self._workspace.open(demand)
        except InputError as error:
            self._fail(str(error))
        else:
            self.last = None
            self._read += files
            self.opened.emit()

    def has_read(self, path: Path) -> bool:
        return path.exists() and any(read.exists() and read.samefile(path) for read in self._read)

    def _start(self, source: Source, reviewed: Reading | None) -> None:
        self._sample.cancel()
        self._set_activity(f"Reading {source.name}…")
        self._worker.start(partial(look_at, Previewer(source), reviewed))

    def _previewed(self, seen: tuple[Previewer, Preview, bool]) -> None:
        previewer, preview, sure = seen
        if sure:
            self._take(preview)
        elif preview.sheet and preview.sheet.rows:
            self._set_activity("")
            self.in_doubt.emit(previewer, preview, self._accepted)
        else:
            self._fail(str(preview.error))

    def _accepted(self, preview: Preview) -> None:
        if isinstance(preview.source, Path):
            remembered.remember(preview.source, preview.reading, preview.doubts)
        self._take(preview)

    def _take(self, preview: Preview) -> None:
        assert preview.demand is not None
        self._open(preview.source, preview.reading, preview.demand, None)

    def _take_sample(self, sample: tuple[Path, Demand, Terms]) -> None:
        self._open(sample[0], Reading(), *sample[1:])

    def _open(self, source: Source, reading: Reading, demand: Demand, terms: Terms | None) -> None:
        try:
            self._workspace.open(demand, terms)
        except InputError as error:
            self._fail(f"{source.name}: {error}")
        else:
            self.last = source, reading
            self._read += [source] if isinstance(source, Path) else []
            self._set_activity("")
            self.opened.emit()

    def _fail(self, message: str) -> None:
        self._set_activity("")
        self.failed.emit(message)

    def _set_activity(self, activity: str) -> None:
        self.activity = activity
        self.activity_changed.emit()


def look_at(
    previewer: Previewer, reviewed: Reading | None, task: Task
) -> tuple[Previewer, Preview, bool]:
    """Read as the user chose last time. The flag says whether that needs no second look."""
    source = previewer.source
    reading, accepted = (
        remembered.recall(source) if isinstance(source, Path) else (Reading(), set())
    )
    preview = previewer.preview(reviewed or reading)
    return previewer, preview, not (reviewed or preview.error or set(preview.doubts) - accepted)


def _read_sample(task: Task) -> tuple[Path, Demand, Terms]:
    from ..sample import SAMPLE_TERMS, sample_demand, sample_path

    return sample_path(), sample_demand(), SAMPLE_TERMS
