"""The page that shows how a file is read, and lets the buyer overrule each guess."""

from collections.abc import Callable

from PySide6.QtCore import QModelIndex, QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent, QShortcut
from PySide6.QtWidgets import QTextEdit, QWidget

from ...phrases import Doubt, Guess
from ...tables.options import Choice, Holding, Reading
from ...tables.preview import Preview, Previewer
from ...tables.refusal import Question
from ..state.tasks import Worker
from ..widgets.messages import accounts_text, for_the_window, notes_text
from ..widgets.numerals import localized
from ..widgets.parts import Line, button, card, column, label, named, restyle, row
from ..widgets.tables import Grid
from .choices import Choices
from .overrules import Overrules
from .question import QuestionCard
from .raw_model import RawModel
from .sentence import is_unconfirmed, sentence
from .type_meanings import TypeMeanings

Handler = Callable[[Preview], object]
_HINT = "The choices above can settle this."


class PreviewPage(QWidget):
    closed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.preview: Preview | None = None
        self._previewer: Previewer | None = None
        self._on_accept: Handler | None = None
        self._on_switch: Handler | None = None
        self._answering = False
        self._calm = False
        """Whether the sentence and the cells stand alone, without the choices."""
        self._holds: Holding = "demand"
        self._rows_with: dict[str, int] = {}
        """The types and statuses that were asked about, each with its number of rows."""
        self._worker = Worker("preview", self)
        self._worker.finished.connect(self._arrived)
        self._worker.failed.connect(self._fail)
        self._title, self.verdict = Line(role="figure"), Line(role="heading")
        self.choices, self.model = Choices(), RawModel()
        self._question, self._overrules = QuestionCard(), Overrules()
        self._account, self._switch = label(wrap=True), button("", "link")
        self.view = Grid("The file's cells", self.model)
        self.view.verticalHeader().show()
        self.notes = named(QTextEdit(readOnly=True, tabChangesFocus=True), "Notes on the file")
        self.notes.setObjectName("clear")
        self.notes.setFixedHeight(96)
        self._accept = button("Use this table", "primary")
        cancel, reset = button("Cancel"), button("Forget my choices", "link")
        again = button("Read the file again", "link", "After mending it in Excel")
        top = row(self._title, None, self._switch, again, reset, cancel, self._accept, spacing=12)
        self.sentence, self._more = label(role="section", wrap=True), button("More choices", "link")
        hint = row(
            Line("Click a heading to change what its column holds.", "muted"), self._more, None
        )
        self._summary = card(column(self.sentence, hint, margins=(12, 10, 12, 8)))
        self._meanings = TypeMeanings()
        self._choices = card(
            column(self.choices, self._meanings, spacing=8, margins=(12, 9, 12, 12))
        )
        result = row(spacing=16, margins=(12, 9, 8, 4))
        result.addLayout(column(self.verdict, self._account, self.notes, spacing=2), 1)
        result.addWidget(self._overrules)
        self._result = card(result)
        page = column(
            top, self._summary, self._question, self._choices, spacing=10, margins=(0, 6, 0, 0)
        )
        page.addWidget(card(column(self.view, margins=(3, 3, 3, 3))), 1)
        page.addWidget(self._result)
        self.setLayout(page)
        self._question.hide()

        self.choices.chosen.connect(self._read)
        self.view.selectionModel().currentChanged.connect(self._point_at)
        self.view.horizontalHeader().sectionClicked.connect(self._offer_roles)
        self.view.clicked.connect(self._cell_clicked)
        self._more.clicked.connect(self._show_choices)
        self._meanings.chosen.connect(
            lambda: self.choices.change(meanings=tuple(self._meanings.said.items()))
        )
        self._question.answered.connect(self._answer)
        self._overrules.chosen.connect(lambda reasons: self.choices.change(overruled=reasons))
        self._accept.clicked.connect(lambda: self._leave(self._on_accept))
        self._switch.clicked.connect(lambda: self._leave(self._on_switch))
        cancel.clicked.connect(self.dismiss)
        reset.clicked.connect(lambda: self._read(Reading()))
        again.clicked.connect(self._read_again)
        QShortcut("Esc", self).activated.connect(self.dismiss)

    @property
    def active(self) -> bool:
        return self.preview is not None

    @property
    def busy(self) -> bool:
        return self._worker.busy

    def ask(
        self, previewer: Previewer, preview: Preview, on_accept: Handler, on_switch: Handler | None
    ) -> None:
        """Show the preview of a file, and call `on_accept` once the buyer agrees with it.

        `on_switch` reads as demand what was taken for sales, or the other way round.
        """
        self._worker.cancel()
        self._previewer, self._on_accept, self._on_switch = previewer, on_accept, on_switch
        self._switch.setText(
            "This is a demand sheet" if preview.of_sales else "These are past sales"
        )
        self._switch.setVisible(on_switch is not None)
        self._title.setText(f"How {preview.source.name} is read")
        self._holds, self._rows_with = previewer.holds, {}
        self._calm = not preview.error and is_unconfirmed(preview)
        self._show(preview)
        (self._accept if preview.summary else self.view).setFocus()

    def dismiss(self) -> None:
        self._worker.cancel()
        self.preview = self._previewer = self._on_accept = self._on_switch = None
        self.closed.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._accept.click()
        else:
            super().keyPressEvent(event)

    def _show_choices(self) -> None:
        if self.preview:
            self._calm = False
            self._show(self.preview)
            self.choices.role.setFocus()

    def _cell_clicked(self, index: QModelIndex) -> None:
        if self.preview and index.row() == self.preview.header:
            self._offer_roles(index.column())

    def _offer_roles(self, at: int) -> None:
        corner = QPoint(max(0, self.view.columnViewportPosition(at)), 0)
        self.choices.offer_roles(at, self.view.viewport().mapToGlobal(corner))

    def _leave(self, then: Handler | None) -> None:
        if (preview := self.preview) and then:
            self.dismiss()
            then(preview)

    def _answer(self, choice: Choice) -> None:
        if self.preview:
            self._read(self.preview.reading.choosing(choice), answering=True)

    def _point_at(self, index: QModelIndex) -> None:
        if index.isValid():
            self.choices.show_column(index.column())

    def _read_again(self) -> None:
        if self.preview and self._previewer:
            self._previewer.forget()
            self._read(self.preview.reading)

    def _read(self, reading: Reading, *, answering: bool = False) -> None:
        if previewer := self._previewer:
            self._answering = answering
            self._question.setEnabled(False)
            self._accept.setEnabled(False)
            if not self._calm:
                self._say("Reading…", "")
            self._worker.start(lambda task: previewer.preview(reading, task.step))

    def _arrived(self, preview: Preview) -> None:
        """Show a new preview, or accept it at once if an answer has cleared every doubt."""
        if not self._answering or preview.error:
            self._show(preview)
        elif is_unconfirmed(preview):
            self._calm = True
            self._show(preview)
            self._accept.setFocus()
        else:
            self.preview = preview
            self._leave(self._on_accept)

    def _fail(self, message: str) -> None:
        self._question.setEnabled(True)
        self._say("✗ This cannot be read yet", "bad")
        self.notes.setPlainText(message)

    def _say(self, text: str, tone: str) -> None:
        self._result.show()
        self.verdict.setText(text)
        restyle(self.verdict, "tone", tone)

    def _show(self, preview: Preview) -> None:
        self.preview = preview
        self._calm = self._calm and not preview.error
        self._summary.setVisible(bool(preview.summary))
        self.sentence.setText(sentence(preview) if preview.summary else "")
        self._more.setVisible(self._calm)
        self._choices.setVisible(not self._calm)
        said = dict(preview.reading.meanings)
        self._meanings.offer({v: self._rows_with.get(v, 0) for v in said}, said, self._holds)
        self._meanings.setVisible(bool(said))
        self.model.show(preview)
        self.choices.show_preview(preview)
        self.view.fit_columns(stretch=False)
        self._accept.setEnabled(bool(preview.summary))
        self._overrules.show_preview(preview)
        self._account.setText(accounts_text(preview.accounts))
        self._account.setVisible(bool(preview.accounts))
        self._question.setVisible(isinstance(preview.error, Question))
        self._question.setEnabled(True)
        if isinstance(preview.error, Question):
            self._question.ask(preview.error, self._holds)
            self._rows_with |= preview.error.values
            self.notes.clear()
            self._result.hide()
        elif preview.error:
            self._fail(for_the_window(preview.error.message, _HINT))
        else:
            self._say(f"✓ {localized(preview.summary)}", "good")
            notes = notes_text(preview.notes, _HINT, preview.accounts)
            self.notes.setPlainText(notes or "Nothing else to note.")
            doubts = [n for n in preview.notes if isinstance(n, Doubt) and not isinstance(n, Guess)]
            self._result.setVisible(bool(doubts) or not self._calm)
        if self.model.named:
            row, at = self.model.named
            self.view.scrollTo(self.model.index(row, at), Grid.ScrollHint.PositionAtCenter)
            self.choices.show_column(at)
