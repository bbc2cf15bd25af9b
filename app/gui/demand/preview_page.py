"""The page that shows how a file is read, and lets the buyer overrule each guess."""

from collections.abc import Callable

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QTextEdit, QWidget

from ...tables.options import Reading
from ...tables.preview import Preview, Previewer
from ..messages import for_the_window, notes_text
from ..numerals import localized
from ..tables import Grid
from ..tasks import Worker
from ..widgets import Line, button, card, column, named, restyle, row
from .choices import Choices
from .raw_model import RawModel

_HINT = "The choices above can settle this."


class PreviewPage(QWidget):
    closed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.preview: Preview | None = None
        self._previewer: Previewer | None = None
        self._on_accept: Callable[[Preview], object] | None = None
        self._worker = Worker("preview", self)
        self._worker.finished.connect(self._show)
        self._worker.failed.connect(self._fail)
        self._title, self.verdict = Line(role="figure"), Line(role="heading")
        self.choices, self.model = Choices(), RawModel()
        self.view = Grid("The file's cells", self.model)
        self.view.verticalHeader().show()
        self.notes = named(QTextEdit(readOnly=True, tabChangesFocus=True), "Notes on the file")
        self.notes.setObjectName("clear")
        self.notes.setFixedHeight(96)
        self._accept = button("Use this table", "primary")
        cancel, reset = button("Cancel"), button("Forget my choices", "link")
        again = button("Read the file again", "link", "After mending it in Excel")
        top = row(self._title, None, again, reset, cancel, self._accept, spacing=12)
        choices = card(column(self.choices, margins=(12, 9, 12, 12)))
        result = card(column(self.verdict, self.notes, spacing=2, margins=(12, 9, 8, 4)))
        page = column(top, choices, spacing=10, margins=(0, 6, 0, 0))
        page.addWidget(card(column(self.view, margins=(3, 3, 3, 3))), 1)
        page.addWidget(result)
        self.setLayout(page)

        self.choices.chosen.connect(self._read)
        self.view.selectionModel().currentChanged.connect(self._point_at)
        self.view.horizontalHeader().sectionClicked.connect(self.choices.show_column)
        self._accept.clicked.connect(self._use)
        cancel.clicked.connect(self.dismiss)
        reset.clicked.connect(lambda: self._read(Reading()))
        again.clicked.connect(self._read_again)
        QShortcut("Esc", self).activated.connect(self.dismiss)

    @property
    def busy(self) -> bool:
        return self._worker.busy

    def ask(
        self, previewer: Previewer, preview: Preview, on_accept: Callable[[Preview], object]
    ) -> None:
        self._worker.cancel()
        self._previewer, self._on_accept = previewer, on_accept
        self._title.setText(f"How {preview.source.name} is read")
        self._show(preview)
        (self._accept if preview.summary else self.view).setFocus()

    def dismiss(self) -> None:
        self._worker.cancel()
        self.preview = self._previewer = self._on_accept = None
        self.closed.emit()

    def _use(self) -> None:
        preview, on_accept = self.preview, self._on_accept
        if preview and on_accept:
            self.dismiss()
            on_accept(preview)

    def _point_at(self, index: QModelIndex) -> None:
        if index.isValid():
            self.choices.show_column(index.column())

    def _read_again(self) -> None:
        if self.preview and self._previewer:
            self._previewer.forget()
            self._read(self.preview.reading)

    def _read(self, reading: Reading) -> None:
        if previewer := self._previewer:
            self._accept.setEnabled(False)
            self._say("Reading…", "")
            self._worker.start(lambda task: previewer.preview(reading, task.step))

    def _fail(self, message: str) -> None:
        self._say("✗ This cannot be read yet", "bad")
        self.notes.setPlainText(message)

    def _say(self, text: str, tone: str) -> None:
        self.verdict.setText(text)
        restyle(self.verdict, "tone", tone)

    def _show(self, preview: Preview) -> None:
        self.preview = preview
        self.model.show(preview)
        self.choices.show_preview(preview)
        self.view.fit_columns(stretch=False)
        self._accept.setEnabled(bool(preview.summary))
        if preview.error:
            self._fail(for_the_window(str(preview.error), _HINT))
            if self.model.blamed:
                row, at = self.model.blamed
                self.view.scrollTo(self.model.index(row, at), Grid.ScrollHint.PositionAtCenter)
                self.choices.show_column(at)
            return
        self._say(f"✓ {localized(preview.summary)}", "good")
        notes = notes_text(preview.notes, _HINT)
        self.notes.setPlainText(notes or "Nothing was skipped, repaired or guessed.")
