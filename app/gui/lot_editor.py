"""The pop-up in which a lot-type's pieces are changed, with the cost shown at once."""

from dataclasses import replace

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QSpinBox, QWidget

from ..errors import InputError
from ..planning.result import OrderLine
from .live_plan import LivePlan
from .numerals import amount, localized
from .widgets import Align, Line, button, column, label, named, restyle, row
from .workspace import Workspace, without

PER_ROW = 15


class LotEditor(QFrame):
    """Each change locks the edited lot-type and plans the rest around it. Cancel takes it back."""

    def __init__(
        self, line: OrderLine, workspace: Workspace, live: LivePlan, parent: QWidget
    ) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setProperty("role", "popup")
        self.setAccessibleName(f"Edit lot-type {line.name}")
        assert workspace.article is not None
        self._workspace, self._live, self._original = workspace, live, line.pieces
        self._terms, self._before = workspace.terms, live.current
        self._run = object()
        self._refusal = ""
        self._boxes: list[QSpinBox] = []
        grid = QGridLayout()
        grid.setSpacing(4)
        for at, size in enumerate(workspace.article.brief.demand.sizes):
            grid.addWidget(self._stepper(size, line.pieces[at]), *divmod(at, PER_ROW))
        grid.setColumnStretch(PER_ROW, 1)
        self.cost = label(wrap=True)
        self.cost.setMinimumSize(300, 2 * self.fontMetrics().lineSpacing() + 4)
        cancel, done = button("Cancel"), button("Done", "primary")
        cancel.clicked.connect(self._cancel)
        done.clicked.connect(self.close)
        title = label(f"Pieces in lot-type {line.name}", "heading")
        buttons = row(None, cancel, done)
        self.setLayout(column(title, grid, self.cost, buttons, spacing=8, margins=(14,) * 4))
        live.changed.connect(self._show_cost)
        self._show_cost()

    def open_at(self, corner: QPoint) -> None:
        self.adjustSize()
        window = self.parentWidget()
        assert window is not None
        right = window.mapToGlobal(QPoint(window.width() - 16, 0)).x()
        self.move(min(corner.x(), right - self.width()), corner.y())
        self.show()
        self._boxes[0].setFocus()
        self._boxes[0].selectAll()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._cancel()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.close()
        else:
            super().keyPressEvent(event)

    def _stepper(self, size: str, pieces: int) -> QWidget:
        box = named(QSpinBox(), f"Pieces of size {size}")
        box.setAlignment(Align.AlignCenter)
        box.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        box.setRange(0, max(9999, pieces))
        box.setValue(pieces)
        box.valueChanged.connect(self._changed)
        self._boxes.append(box)
        more, fewer = button("+", "step"), button("−", "step")
        for step, word, slot in ((more, "more", box.stepUp), (fewer, "fewer", box.stepDown)):
            step.setAccessibleName(f"One {word} of size {size}")
            step.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            step.clicked.connect(slot)
        stepper = QWidget()
        stepper.setLayout(column(Line(size, "caption", Align.AlignCenter), more, box, fewer))
        stepper.setFixedWidth(56)
        return stepper

    def _changed(self) -> None:
        lot, terms = tuple(box.value() for box in self._boxes), self._terms
        if lot != self._original:
            locked = (*without(terms.require, self._original, lot), lot)
            terms = replace(terms, require=locked, forbid=without(terms.forbid, lot))
        self._refusal = ""
        try:
            self._workspace.edit("edit of a lot-type", terms, run=self._run)
        except InputError as error:
            self._refusal = str(error)
        self._show_cost()

    def _cancel(self) -> None:
        self._workspace.edit("edit of a lot-type", self._terms, run=self._run)
        self.close()

    def _show_cost(self) -> None:
        now, before = self._live.current, self._before
        if self._refusal:
            text = self._refusal
        elif self._workspace.terms == self._terms:
            text = "Change a size. The lot-type is then locked, and the rest is planned around it."
        elif now is None:
            text = "Planning…"
        elif now.objective is None:
            text = localized(now.conflict) or "No plan was found."
        else:
            off = now.short + now.over
            text = f"{amount(off)} pieces off demand"
            if before is not None and before.objective is not None:
                more = off - before.short - before.over
                text += (
                    ", as before"
                    if abs(more) < 0.05
                    else f": {amount(abs(more))} {'more' if more > 0 else 'fewer'} than before"
                )
            lot = tuple(box.value() for box in self._boxes)
            used = any(line.pieces == lot for line in now.lot_types)
            text += "." if used else ". No branch gets this lot-type."
        self.cost.setText(text)
        restyle(self.cost, "tone", "warn" if self._refusal or (now and now.conflict) else "")
