"""The few questions that the window asks in a dialog, always in answer to a click."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from platformdirs import user_documents_path
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from .theme import RESOURCES

_TABLES = (
    "*.xlsx *.xlsm *.xls *.xlsb *.ods *.fods *.csv *.tsv *.txt *.gz *.zip *.parquet "
    "*.htm *.html *.mht *.xml"
)
TABLE_FILES = f"Tables ({_TABLES});;All files (*)"
ANY_FILES = f"Projects and tables (*.lotsmith {_TABLES});;All files (*)"
PROJECT = {"Lotsmith project (*.lotsmith)": ".lotsmith"}
WORKBOOK = {"Excel workbook (*.xlsx)": ".xlsx"}
WORKBOOK_OR_CSV = WORKBOOK | {"CSV (*.csv)": ".csv"}
ORDER = WORKBOOK_OR_CSV | {"PDF (*.pdf)": ".pdf"}


def message_box(parent: QWidget, text: str) -> QMessageBox:
    box = QMessageBox(parent, text=text, textFormat=Qt.TextFormat.PlainText)
    box.setWindowTitle("Lotsmith")
    return box


def ask(parent: QWidget, question: str, safe: str, drastic: str) -> int | None:
    """Ask a question. Return 0 for the safe answer, 1 for the drastic one, and None for Cancel."""
    box, role = message_box(parent, question), QMessageBox.ButtonRole
    answers = [box.addButton(safe, role.AcceptRole), box.addButton(drastic, role.DestructiveRole)]
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(answers[0])
    box.exec()
    box.deleteLater()
    return next((at for at, each in enumerate(answers) if each is box.clickedButton()), None)


def folder_to_offer(files: Sequence[str | Path] = ()) -> Path:
    """Return the folder in which a file dialog opens.

    That is the first file's unless it is a sample, or else the one that Lotsmith was started in. A
    double click starts it in its own folder or in the root, where nobody keeps their work, so then
    the user's documents are offered.
    """
    folders = [Path(file).parent for file in files[:1] if Path(file).parent != Path(str(RESOURCES))]
    if (here := Path.cwd()) not in (Path(sys.executable).parent, Path(here.anchor)):
        folders.append(here)
    return next(filter(Path.is_dir, [*folders, user_documents_path()]), Path.home())


def ask_sources(
    parent: QWidget, title: str, folder: Path, kinds: str = TABLE_FILES, *, several: bool = False
) -> list[Path]:
    """Ask for one file to open, or for several. The list is empty on Cancel."""
    dialog, modes = QFileDialog(parent, title, str(folder), kinds), QFileDialog.FileMode
    dialog.setFileMode(modes.ExistingFiles if several else modes.ExistingFile)
    return _chosen(dialog)


def ask_folder(parent: QWidget, title: str, folder: Path) -> Path | None:
    dialog = QFileDialog(parent, title, str(folder))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    return next(iter(_chosen(dialog)), None)


def ask_target(parent: QWidget, title: str, offer: Path, kinds: Mapping[str, str]) -> Path | None:
    """Ask where to write a file, and return None for Cancel. `kinds` maps filters to suffixes."""
    dialog = QFileDialog(parent, title, str(offer.parent))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(kinds))
    # The dialog adds the suffix itself, so that it asks before replacing the file meant.
    dialog.setDefaultSuffix(next(iter(kinds.values())))
    dialog.filterSelected.connect(lambda name: dialog.setDefaultSuffix(kinds[name]))
    dialog.selectFile(offer.name)
    return next(iter(_chosen(dialog)), None)


def _chosen(dialog: QFileDialog) -> list[Path]:
    paths = list(map(Path, dialog.selectedFiles())) if dialog.exec() else []
    dialog.deleteLater()
    return paths
