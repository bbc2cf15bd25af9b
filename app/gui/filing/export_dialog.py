"""What is asked before an order leaves: which plan is meant, and whom the file is for."""

from dataclasses import dataclass

from PySide6.QtWidgets import QDialog, QLineEdit, QRadioButton, QWidget

from ...order.readers import SUPPLIER, WAREHOUSE
from ...project import settings
from ...project.model import Article
from ..plan.order_line import describe_order
from ..widgets.parts import Line, captioned, clicking, column, holder, label, named, row

_READERS = {
    SUPPLIER: ("For the supplier", "The lots to make and their price. No demand, no terms."),
    WAREHOUSE: ("For the warehouse", "What each branch gets, with picking lists. No price."),
    None: ("For your own records", "The order, the allocation, your demand and your terms."),
}


@dataclass(frozen=True)
class Sending:
    reader: str | None = None
    company: str = ""
    screen_meant: bool = False
    """Whether the plan on screen is to take the accepted order's place."""


class ExportDialog(QDialog):
    def __init__(
        self, parent: QWidget, title: str, last: Sending, article: Article | None, remark: str
    ) -> None:
        """If the `article` strays from its accepted order, the buyer has to choose one."""
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(560)
        self._go = clicking("Continue…", "primary", self.accept)
        self._go.setDefault(True)
        self._on_screen = QRadioButton("The plan on screen")
        self._readers = {reader: QRadioButton(name) for reader, (name, _) in _READERS.items()}
        self._readers[last.reader].setChecked(True)
        self._company = named(QLineEdit(settings.company(), maxLength=200), "Your company")
        readers = [(self._readers[reader], hint) for reader, (_, hint) in _READERS.items()]
        cancel = clicking("Cancel", "", self.reject)
        cancel.setAutoDefault(False)
        parts = (
            *([self._which(article)] if article and article.strays else []),
            *([label(remark, wrap=True)] if remark else []),
            _choices("Whom is it for?", readers),
            captioned("Your company, as it stands on every order", self._company),
            None,
            row(None, cancel, self._go),
        )
        self.setLayout(column(*parts, spacing=16, margins=(20, 16, 20, 16)))

    def ask(self) -> Sending | None:
        """None if the buyer cancels."""
        agreed = self.exec()
        self.deleteLater()
        if not agreed:
            return None
        reader = next(reader for reader, choice in self._readers.items() if choice.isChecked())
        return Sending(reader, self._company.text().strip(), self._on_screen.isChecked())

    def _which(self, article: Article) -> QWidget:
        order, on_screen = article.accepted, article.on_screen
        assert order is not None
        accepted = QRadioButton("The accepted order")
        if on_screen is None:
            about = "The terms on screen have no plan, or none yet."
            self._on_screen.setEnabled(False)
            accepted.setChecked(True)
        else:
            about = f"{describe_order(on_screen)}. It is then accepted in the other one's place."
            self._go.setEnabled(False)  # neither is the safe guess, so Enter must not choose
            for choice in (accepted, self._on_screen):
                choice.toggled.connect(lambda: self._go.setEnabled(True))
        kept = f"“{order.name}”, {describe_order(order)}."
        return _choices("Which is the order?", [(accepted, kept), (self._on_screen, about)])


def _choices(question: str, choices: list[tuple[QRadioButton, str]]) -> QWidget:
    """In a widget of their own, within which one choice excludes the others."""
    each = (
        column(choice, row(label(hint, "muted", wrap=True), margins=(20, 0, 0, 0)), spacing=0)
        for choice, hint in choices
    )
    return holder(column(Line(question, "section"), *each, spacing=8))
