"""A folder that is named after a reader holds only what that reader may see."""

import shutil

import pytest

from lotsmith.errors import OutputError
from lotsmith.season import destination
from tests.app.cli.commands import run
from tests.app.gui.orders import export_all, import_season
from tests.app.order.audit import told_by
from tests.app.season.sheets import plain_season

SUPPLIER = "For the supplier"


@pytest.fixture
def seller(newcomer, tmp_path):
    import_season(newcomer, plain_season(tmp_path, 2, price=4.2, retail=19.93))
    newcomer.result()
    return newcomer


def names_in(folder):
    return sorted(each.name for each in folder.rglob("*"))


@pytest.mark.parametrize("reader", ["supplier", "warehouse", "ERP system"])
def test_the_overview_stands_beside_the_readers_folder(seller, tmp_path, reader):
    said = export_all(seller, out := tmp_path / "out", f"For the {reader}")
    assert said.startswith("✓ Exported 2 of 2 articles")
    folder = out / f"for the {reader}"
    assert names_in(folder) == ["A0.xlsx", "A1.xlsx"]
    assert not [word for word in ("profit", "demand", "19.93") if word in told_by(folder)]
    assert (out / f"private overview, {reader}.xlsx").exists()
    assert "expected profit" in told_by(out)


def test_what_was_written_there_before_is_moved_out_and_not_lost(seller, tmp_path):
    folder = tmp_path / "out" / "for the supplier"
    run("batch", tmp_path / "season.csv", "--out", folder)
    (folder / "outdated").mkdir()
    for name in "Gone.xlsx", "outdated/A1.xlsx":
        shutil.copy(folder / "A0.xlsx", folder / name)
    before = names_in(folder)
    asked = seller.answering("Leave them")
    seller.choose_file(seller.menu("Season", "Export all…"), folder.parent, SUPPLIER)
    assert ".lotsmith-batch, Gone.xlsx, outdated, overview.xlsx" in asked[0]
    assert names_in(folder) == before

    seller.go_to("Plan")
    seller.fill({"Lots per branch, at least": 1, "Pieces to order": 9})  # A0 has no plan now
    said = export_all(seller, folder, SUPPLIER)  # choosing the folder itself makes none within it
    assert names_in(folder) == ["A1.xlsx"]
    assert not [word for word in ("profit", "branch", "19.93") if word in told_by(folder)]
    assert "Moved out of the folder" in said
    before.remove("A1.xlsx")
    assert names_in(folder.parent / "taken out") == before


def test_a_file_that_cannot_be_moved_out_is_warned_of(seller, tmp_path, monkeypatch):
    def held(source, target, failure):
        raise OutputError(f"{failure}: it is in use.")

    folder = tmp_path / "out" / "for the supplier"
    folder.mkdir(parents=True)
    (folder / "overview.xlsx").write_text("profit")
    monkeypatch.setattr(destination, "move", held)
    seller.answering("Move them")
    seller.choose_file(seller.menu("Season", "Export all…"), folder.parent, SUPPLIER)
    seller.wait(lambda: not seller.window.season_work.activity, 60_000)
    assert "Do not send the folder yet, since overview.xlsx" in seller.message()
    assert seller.window.banner.tone == "warn"


def test_no_other_readers_file_is_exported_into_it(seller, tmp_path):
    (folder := tmp_path / "for the supplier").mkdir()
    for choice in "For your own records", "For the warehouse":
        seller.choose_file(seller.menu("Season", "Export all…"), folder, choice)
        assert "Nothing was exported" in seller.message()
        assert "nobody else's files" in seller.export(folder / "o.xlsx", choice)
    assert names_in(folder) == []
    assert "Exported" in seller.export(folder / "o.pdf", SUPPLIER)


def test_a_folder_that_holds_the_demand_is_refused(newcomer, tmp_path):
    (folder := tmp_path / "for the supplier").mkdir()
    import_season(newcomer, plain_season(folder, 1))
    before = names_in(folder)
    newcomer.choose_file(newcomer.menu("Season", "Export all…"), tmp_path, SUPPLIER)
    assert "holds 0.csv, which the project needs" in newcomer.message()
    assert names_in(folder) == before
