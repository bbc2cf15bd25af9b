"""The few questions that the window asks in a dialog, always in answer to a click."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

TABLE_FILES = (
    "Tables (*.xlsx *.xlsm *.xls *.xlsb *.ods *.fods *.csv *.tsv *.txt *.gz *.zip *.parquet "
    "*.htm *.html *.mht *.xml);;All files (*)"
)
WORKBOOK = {"Excel workbook (*.xlsx)": ".xlsx"}
WORKBOOK_OR_CSV = WORKBOOK | {"CSV (*.csv)": ".csv"}


def ask_sources(
    parent: QWidget, title: str, folder: Path, kinds: str = TABLE_FILES, *, several: bool = False
) -> list[Path]:
    if several:
        return list(map(Path, QFileDialog.getOpenFileNames(parent, title, str(folder), kinds)[0]))
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), kinds)
    return [Path(name)] if name else []


def ask_target(parent: QWidget, title: str, offer: Path, kinds: Mapping[str, str]) -> Path | None:
    """`kinds` gives the suffix of each filter."""
    dialog = QFileDialog(parent, title, str(offer.parent))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(kinds))
    # The dialog adds the suffix itself, so that it asks before replacing the file meant.
    dialog.setDefaultSuffix(next(iter(kinds.values())))
    dialog.filterSelected.connect(lambda name: dialog.setDefaultSuffix(kinds[name]))
    dialog.selectFile(offer.name)
    target = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return target
