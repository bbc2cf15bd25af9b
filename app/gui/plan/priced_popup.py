"""A pop-up whose every change is planned at once and priced. Cancel takes it all back."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QLayout, QWidget

from ...errors import InputError
from ...planning.results.result import Result
from ...planning.results.wording import counts_pieces, objective_name
from ...planning.terms.declared import Terms
from ..state.live_plan import LivePlan
from ..state.workspace import Workspace
from ..widgets.messages import error_text
from ..widgets.numerals import amount, localized, money_text
from ..widgets.parts import button, column, label, restyle, row
from .charts import level_of


class PricedPopup(QFrame):
    def __init__(
        self, step: str, prompt: str, workspace: Workspace, live: LivePlan, parent: QWidget
    ) -> None:
        """Make the pop-up.

        `step` names it in the undo menu, and `prompt` stands in it until something changes.
        """
        super().__init__(parent, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setProperty("role", "popup")
        self._workspace, self._live, self._step, self._prompt = workspace, live, step, prompt
        self._terms, self._before = workspace.terms, live.current
        self._run = object()
        self._refusal = ""
        self.cost = label(prompt, wrap=True)
        self.cost.setMinimumSize(300, 3 * self.fontMetrics().lineSpacing() + 4)
        live.changed.connect(self._show_cost)

    def open_at(self, corner: QPoint) -> None:
        """Open it as near to the corner as the window allows. Call it again when it has grown."""
        self.adjustSize()
        window = self.parentWidget()
        assert window is not None
        end = window.mapToGlobal(QPoint(window.width() - 16, window.height() - 16))
        self.move(min(corner.x(), end.x() - self.width()), min(corner.y(), end.y() - self.height()))
        if self.isHidden():
            self.show()
            self.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._cancel()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._finish()
        else:
            super().keyPressEvent(event)

    def _arrange(self, title: str, inputs: QLayout) -> None:
        cancel, done = button("Cancel"), button("Done", "primary")
        cancel.clicked.connect(self._cancel)
        done.clicked.connect(self._finish)
        parts = (label(title, "heading", wrap=True), inputs, self.cost, row(None, cancel, done))
        self.setLayout(column(*parts, spacing=8, margins=(14,) * 4))

    def _try(self, terms: Terms) -> None:
        self._refusal = ""
        try:
            with self._live.starting_from(self._before):
                self._workspace.edit(self._step, terms, run=self._run)
        except InputError as error:
            self._refusal = error_text(error)
        self._show_cost()

    def _remark(self, result: Result) -> str:
        """Return what a subclass has to add to the cost of this plan."""
        return ""

    def _finish(self) -> None:
        self.close()

    def _cancel(self) -> None:
        self._try(self._terms)
        self.close()

    def _show_cost(self) -> None:
        now, before = self._live.current, self._before
        if self._refusal:
            text = self._refusal
        elif self._workspace.terms == self._terms:
            text = self._prompt
        elif now is None:
            text = "Planning…"
        elif (level := level_of(now)) is None:
            text = localized(now.conflict) or "No plan was found."
        else:
            text = f"{objective_name(now.terms)} {amount(level)}"
            if now.terms.aim.counts_money:
                text = f"Expected profit {money_text(level)}"
            elif counts_pieces(now.terms):
                text = f"{amount(level)} pieces off demand"
            if before is not None and (earlier := level_of(before)) is not None:
                more = level - earlier
                text += (
                    ", as before"
                    if abs(more) < 0.05
                    else f": {amount(abs(more))} {'more' if more > 0 else 'less'} than before"
                )
            text = f"{text}. {self._remark(now)}".strip()
        self.cost.setText(text)
        restyle(self.cost, "tone", "warn" if self._refusal or (now and now.conflict) else "")
