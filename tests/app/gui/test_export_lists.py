"""Codes, warehouses and the ERP table in the export dialog."""

import pytest
from PySide6.QtWidgets import QLabel, QLineEdit

from lotsmith.gui.filing import export_options
from lotsmith.gui.filing.export_dialog import ExportDialog, Sending
from lotsmith.project import settings

FOLD = "Article codes and warehouses"


@pytest.fixture
def listed(tmp_path, monkeypatch):
    path = tmp_path / "depots.csv"
    path.write_text("Branch,Warehouse\n" + "".join(f"{n},W{n % 2}\n" for n in range(1, 41)))
    monkeypatch.setattr(export_options, "ask_sources", lambda *_: [path])
    return path


def test_warehouses_are_chosen_once_and_undone_like_any_edit(buyer, listed, tmp_path):
    buyer.result()
    target = tmp_path / "erp.csv"
    assert "erp-bom.csv" in buyer.export(target, "For the ERP system", FOLD, "Choose warehouses…")
    assert '"W1","001"' in target.read_text("utf-8")
    assert "Exported" in buyer.export(tmp_path / "labels.pdf", "Carton labels")
    assert "2 warehouses for 40 branches" in buyer.asked
    buyer.window.workspace.undo()
    assert buyer.window.workspace.article.details.warehouses is None


def test_a_faulty_format_keeps_the_dialog_open_and_a_sound_one_is_kept(newcomer, tmp_path):
    dialog = ExportDialog(newcomer.window, "Export", Sending("erp"), None, "", tmp_path)
    columns = next(e for e in dialog.findChildren(QLineEdit) if e.accessibleName() == "Columns")
    columns.setText("Shop")
    dialog.accept()
    assert not dialog.result()
    assert any('no column "Shop"' in each.text() for each in dialog.findChildren(QLabel))
    columns.setText("Branch=Shop")
    dialog.accept()
    assert (dialog.result(), settings.erp_format()["columns"]) == (1, "Branch=Shop")
