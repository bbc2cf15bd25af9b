"""What is asked before an order leaves: which plan is meant, and whom the file is for."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QDialog, QLayout, QLineEdit, QRadioButton, QWidget

from ...errors import InputError, OutputError
from ...order.readers import ERP, LABELS, SUPPLIER, WAREHOUSE, check_is_order
from ...project import settings
from ...project.model import Article
from ..plan.order_notice import describe_delivery, describe_order
from ..widgets.messages import error_text
from ..widgets.parts import Fold, Line, captioned, clicking, column, holder, label, named, row
from .export_options import CodesAndWarehouses, ErpFields

_READERS = {
    SUPPLIER: ("For the supplier", "The lots to make and their price. No demand, no terms."),
    WAREHOUSE: ("For the warehouse", "What each branch gets, with picking lists. No price."),
    LABELS: ("Carton labels", "A label with a barcode for each lot, eight to a sheet."),
    None: ("For your own records", "The order, the allocation, your demand and your terms."),
    ERP: ("For the ERP system", "One flat table with the price, and what each lot-type holds."),
}
_CSV = "For the warehouse or your records, a CSV file holds the allocation alone."


@dataclass(frozen=True)
class Sending:
    reader: str | None = None
    company: str = ""
    screen_meant: bool = False
    """Whether the plan on screen is to take the accepted order's place."""
    lists: dict[str, Any] = field(default_factory=dict)
    """The article's codes and warehouses, as they now are."""
    files: tuple[Path, ...] = ()
    """The files from which `lists` were just read."""


class ExportDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        title: str,
        last: Sending,
        article: Article | None,
        remark: str,
        folder: Path,
    ) -> None:
        """Make the dialog.

        If the article strays from its accepted order, it asks which is meant.
        """
        super().__init__(parent)
        self.setWindowTitle(title)
        self._go = clicking("Continue…", "primary", self.accept)
        self._go.setDefault(True)
        self._on_screen = QRadioButton("The plan on screen")
        offered = [reader for reader in _READERS if article or reader != LABELS]
        self._readers = {reader: QRadioButton(_READERS[reader][0]) for reader in offered}
        usual = last.reader if last.reader in offered else None
        if article and article.delivery and usual in (None, SUPPLIER):
            usual = WAREHOUSE
        self._readers[usual].setChecked(True)
        self._erp, self._fault = ErpFields(), label("", "error", wrap=True)
        self._lists = CodesAndWarehouses(article.details, folder) if article else None
        self._company = named(QLineEdit(settings.company(), maxLength=200), "Your company")
        readers = [(choice, _READERS[reader][1]) for reader, choice in self._readers.items()]
        cancel = clicking("Cancel", "", self.reject)
        cancel.setAutoDefault(False)
        self._article = article
        in_doubt = article and article.strays and not article.delivery
        if article and article.delivery:
            remark = f"{describe_delivery(article)} This is written, and the order stays as it is."
        parts: list[QWidget | QLayout] = [
            *([self._which(article)] if article and in_doubt else []),
            *([label(remark, wrap=True)] if remark else []),
            _choices("Whom is it for?", readers),
            *([label(_CSV, "muted", wrap=True)] if article else []),
            self._erp,
            captioned("Your company, as it stands on every order", self._company),
            *([self._folded(self._lists)] if self._lists else []),
            self._fault,
            row(None, cancel, self._go),
        ]
        layout = column(*parts, spacing=12, margins=(20, 16, 20, 16))
        layout.addStrut(600)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)  # it follows what is folded
        self.setLayout(layout)
        self._erp.setVisible(last.reader == ERP)
        self._readers[ERP].toggled.connect(self._erp.setVisible)
        self._complain("")

    def accept(self) -> None:
        try:
            if self._article and self._readers[SUPPLIER].isChecked():
                check_is_order(self._article.terms, SUPPLIER)
            if self._readers[ERP].isChecked():
                self._erp.keep()
        except (InputError, OutputError) as error:
            self._complain(error_text(error))
        else:
            super().accept()

    def ask(self) -> Sending | None:
        """Show the dialog, and return what the buyer chose, or None for Cancel."""
        agreed = self.exec()
        self.deleteLater()
        if not agreed:
            return None
        reader = next(reader for reader, choice in self._readers.items() if choice.isChecked())
        lists, files = (self._lists.chosen, self._lists.files) if self._lists else ({}, [])
        company, screen_meant = self._company.text().strip(), self._on_screen.isChecked()
        return Sending(reader, company, screen_meant, lists, tuple(files))

    def _complain(self, fault: str) -> None:
        self._fault.setText(fault)
        self._fault.setVisible(bool(fault))

    def _folded(self, lists: CodesAndWarehouses) -> QLayout:
        fold = Fold("Article codes and warehouses", lists)
        fold.setAutoDefault(False)
        lists.said.connect(self._complain)
        layout = column(fold, holder(column(lists)))
        fold.setChecked(any(lists.chosen.values()))
        return layout

    def _which(self, article: Article) -> QWidget:
        """Build the choice between the accepted order and the plan on screen."""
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
    """Return a question with its radio buttons and their hints, as one exclusive group."""
    each = (
        column(choice, row(label(hint, "muted", wrap=True), margins=(20, 0, 0, 0)), spacing=0)
        for choice, hint in choices
    )
    return holder(column(Line(question, "section"), *each, spacing=8))
