"""The parts of the export dialog that most buyers never open."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from ...errors import InputError
from ...order.erp_format import COLUMNS, DECIMALS, SEPARATORS, ErpFormat
from ...phrases import finding_of
from ...project import settings
from ...project.details import Details
from ...tables.readers.lists import read_list
from ..widgets.dialogs import ask_sources
from ..widgets.numerals import counted
from ..widgets.parts import Choice, Line, captioned, clicking, column, named, row


class CodesAndWarehouses(QWidget):
    """The article's codes and warehouses, each chosen from a file."""

    said = Signal(str)
    """Carries why a file cannot be used, or "" when it can."""

    def __init__(self, details: Details, folder: Path) -> None:
        super().__init__()
        self.chosen: dict[str, Any] = {"codes": details.codes, "warehouses": details.warehouses}
        self.files: list[Path] = []
        self._folder, self._article = folder, details.article
        self._lines = {key: Line("", "muted") for key in self.chosen}
        self._removers = {
            key: clicking(f"Remove {key}", "", partial(self._take, key, ())) for key in self.chosen
        }
        rows = []
        for key in self.chosen:
            choose = clicking(f"Choose {key}…", "", partial(self._choose, key))
            for each in (choose, self._removers[key]):
                each.setAutoDefault(False)
            rows.append(row(self._lines[key], None, self._removers[key], choose))
        self.setLayout(column(*rows))
        for key, rows_read in self.chosen.items():
            self._take(key, rows_read)

    def _choose(self, key: str) -> None:
        for path in ask_sources(self, f"Choose the list of {key}", self._folder):
            try:
                self._take(key, read_list(key, path, self._article))
                self.files.append(path)
            except InputError as error:
                self.said.emit(finding_of(error.args[0]))

    def _take(self, key: str, rows: Any) -> None:
        """Keep these rows as the list of codes or of warehouses, and say what it holds."""
        self.chosen[key] = rows
        if key == "codes":
            text = counted(len(rows), "code") if rows else "A list of Colour, Size and Code"
        elif rows:
            names = counted(len({name for _, name in rows}), "warehouse")
            text = f"{names} for {counted(len(rows), 'branch', 'branches')}"
        else:
            text = "A list of Branch and Warehouse"
        self._lines[key].setText(text)
        self._removers[key].setVisible(bool(rows))
        self.said.emit("")


class ErpFields(QWidget):
    """The form of the ERP table, which is kept for every later order."""

    def __init__(self) -> None:
        super().__init__()
        self._kept, kept = settings.erp_format(), ErpFormat()
        with suppress(InputError):
            kept = ErpFormat.of(self._kept)
        self._columns = named(QLineEdit(self._kept.get("columns", "")), "Columns")
        self._columns.setPlaceholderText("All, or such as Branch=Store, Code")
        self._columns.setToolTip(", ".join(COLUMNS))
        self._separator, self._decimal = Choice("Separator"), Choice("Decimal mark")
        self._separator.offer(list(SEPARATORS.items()), kept.separator)
        self._decimal.offer(list(DECIMALS.items()), kept.decimal)
        self._separator.setMinimumContentsLength(9)
        fields = row(
            captioned("Columns and their headings", self._columns),
            captioned("Separator", self._separator),
            captioned("Decimal mark", self._decimal),
            margins=(20, 0, 0, 0),
        )
        fields.setStretch(0, 1)
        self.setLayout(fields)

    def keep(self) -> None:
        """Store the format in the settings if it was changed. Raises InputError or OutputError."""
        marks = {"separator": self._separator.value, "decimal": self._decimal.value}
        said = {"columns": self._columns.text().strip(), **marks}
        ErpFormat.of(said)
        if said != {"columns": "", "separator": ",", "decimal": "."} | self._kept:
            settings.keep_erp_format(said)
