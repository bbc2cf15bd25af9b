import openpyxl

import lotsmith
from lotsmith.planning.building.feasible_brief import brief_for
from lotsmith.planning.terms.declared import parse_terms
from lotsmith.project.sets import LotSet, store_set
from tests.app.cli.commands import run
from tests.app.season.sheets import write_demand, write_season


def test_a_season_sheet_gives_colours_and_mixes(tmp_path):
    demand = lotsmith.read_demand(write_demand(tmp_path / "d.csv", 0, 8))
    row = {"demand": "d.csv", "total": 300, "lot_types": 1, "colour_split": "Navy=60,Red=40"}
    mixed = parse_terms({"colour_split": row["colour_split"], "colour_lots": "mixed", "total": 300})
    store_set("Assorted", LotSet.of(brief_for(demand, mixed)))
    rows = [
        row | {"article": "Polo", "colour": "Spring", "require": "1-2-2-1"},
        row | {"article": "Tee", "colour_lots": "separate", "require": "Red:1-1-1-1"},
        row | {"article": "Top", "colour_lots": "mixed", "set": "Assorted"},
        row | {"article": "Vest", "colour_split": "Navy=60;Red=40", "mix": 2, "lot_types": 2},
    ]
    season = write_season(tmp_path / "season.csv", rows)
    done = run("batch", season, "--out", tmp_path / "out", "--jobs", 1)
    sheet = openpyxl.load_workbook(tmp_path / "out" / "overview.xlsx")["Overview"]
    packs = {line[0]: line[8] for line in sheet.values}
    assert done.exit_code == 0, packs
    assert packs["Polo, Spring"] == "1-2-2-1 in Navy, Red"
    assert "1-1-1-1 in Red" in packs["Tee"]
    assert packs["Top"].startswith("(Navy:")
    assert "Red" in packs["Vest"]
