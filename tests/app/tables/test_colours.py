"""Demand, stock and lot-types in colours, and sizes in two halves."""

import numpy as np
import pandas as pd
import pytest

import lotsmith
from lotsmith.demand.lot_text import Lot
from lotsmith.demand.variants import Variant
from lotsmith.phrases import Doubt
from lotsmith.planning.selecting.selection import select
from lotsmith.planning.terms.declared import Terms
from lotsmith.planning.terms.stock import parse_stock
from lotsmith.tables.options import Reading
from lotsmith.tables.preview import Previewer
from lotsmith.tables.readers.demand import read_file
from lotsmith.tables.readers.frames import demand_from_frame
from lotsmith.tables.readers.lots import read_lots
from lotsmith.tables.recognition import holds_sales
from lotsmith.tables.refusal import Question
from tests.app.cli.commands import answer, run

# Red lacks L, and Bonn lacks Red.
COLUMNS = tuple(Variant(*name.split()) for name in ("Navy S", "Navy M", "Navy L", "Red S", "Red M"))
VALUES = [[1, 2, 3, 4, 5], [6, 7, 8, 0, 0]]
DEMAND = lotsmith.Demand(("Ulm", "Bonn"), COLUMNS, np.array(VALUES, float))
FIGURES = "Ulm,1,2,3,4,5|Bonn,6,7,8,,"
LAYOUTS = {
    "long": "Branch,Colour,Size,Quantity|Ulm,Navy,M,2|Ulm,Navy,S,1|Ulm,Navy,L,3|Ulm,Red,S,4|"
    "Ulm,RED,M,5|Bonn,Navy,S,6|Bonn,Navy,M,7|Bonn,Navy,L,8",
    "variants": "Branch,Variant,Quantity|Ulm,Navy / S,1|Ulm,Navy / M,2|Ulm,Navy / L,3|"
    "Ulm,Red / S,4|Ulm,Red / M,5|Bonn,Navy / S,6|Bonn,Navy / M,7|Bonn,Navy / L,8",
    "wide": "Branch,Colour,S,M,L|Ulm,Navy,1,2,3|Ulm,Red,4,5,|Bonn,Navy,6,7,8",
    "pivot": "Farbe,Filiale,S,M,L,Total|Navy,Ulm,1,2,3,6|,Bonn,6,7,8,21|Navy Total,,7,9,11,27|"
    "Red,Ulm,4,5,,9|Red Total,,4,5,,9|Grand Total,,11,14,11,36",
    "turned": "Colour,Size,Ulm,Bonn|Navy,S,1,6|,M,2,7|,L,3,8|Red,S,4,|,M,5,",
    "turned variants": "Variant,Ulm,Bonn|Navy / S,1,6|Navy / M,2,7|Navy / L,3,8|Red / S,4,|"
    "Red / M,5,",
    "above": f",Navy,,,Red,|Branch,S,M,L,S,M|{FIGURES}",
    "above each": f"Colour,Navy,Navy,Navy,Red,Red|Branch,S,M,L,S,M|{FIGURES}",
    "above, with totals": ",Navy,,,,Red,,|Branch,S,M,L,Total,S,M,Total|Ulm,1,2,3,6,4,5,9|"
    "Bonn,6,7,8,21,0,0,0",
    "below": ",S,,M,,L|Branch,Navy,Red,Navy,Red,Navy|Ulm,1,4,2,5,3|Bonn,6,,7,,8",
    "across": "Branch,Size,Navy,Red,Total|Ulm,S,1,4,5|Ulm,M,2,5,7|Ulm,L,3,,3|Bonn,S,6,,6|"
    "Bonn,M,7,,7|Bonn,L,8,-,8|Total,,27,9,36",
    "headings": f"Branch,Navy / S,Navy / M,Navy / L,Red / S,Red / M|{FIGURES}",
    "size first": f"Branch,S Navy,M Navy,L Navy,S Red,M Red|{FIGURES}",
}
NAVY = [["Branch", "S", "M", "L"], ["Ulm", 1, 2, 3], ["Bonn", 6, 7, 8]]
RED = [["Branch", "S", "M"], ["ULM", 4, 5]]


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "table.csv").write_text(text.replace("|", "\n") + "\n")
        return tmp_path / "table.csv"

    return write


def check(demand):
    assert (demand.branches, demand.variants) == (DEMAND.branches, COLUMNS)
    assert demand.values.tolist() == VALUES


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_demand_and_skips_nothing(table, layout):
    demand = lotsmith.read_demand(table(LAYOUTS[layout]))
    check(demand)
    assert not [n for n in demand.notes if isinstance(n, Doubt) or "above the header" in n]


@pytest.mark.parametrize("layout", ["long", "across"])
def test_a_forecast_in_colours_is_not_taken_for_past_sales(table, layout):
    path = table(LAYOUTS[layout].replace("Quantity", "Sales"))
    assert not holds_sales(Previewer(path), Reading())


def test_colours_in_merged_cells(workbook):
    def merge(sheet):
        for cells in ("A1:A2", "B1:D1", "E1:F1"):
            sheet.merge_cells(cells)

    header = [["Branch", "Navy", None, None, "Red"], [None, *"SMLSM"]]
    check(lotsmith.read_demand(workbook(merge, X=[*header, ["Ulm", *VALUES[0]], NAVY[2]])))


@pytest.mark.parametrize(
    "text",
    [
        "Branch,Colour,S,M|Ulm,Navy,1,2|Bonn,Navy,3,4",
        "Branch,Navy / S,Navy / M|Ulm,1,2|Bonn,3,4",
        ",Navy,|Branch,S,M|Ulm,1,2|Bonn,3,4",
        "Branch,S,M|Orange,1,2|Green Bay,3,4",
    ],
)
def test_one_colour_or_none_gives_plain_sizes(table, text):
    shown = answer("show", table(text))
    assert (shown["sizes"], list(shown["demand"].values())) == (["S", "M"], [[1, 2], [3, 4]])
    assert "variants" not in shown


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        ("Branch,Waist,Length,Qty|A,30,32,1|A,30,34,2|A,32,32,3|A,32,34,4", "30/32 30/34 32/32"),
        ("Branch,Length,30,32|A,32,1,3|A,34,2,4", "30/32 30/34 32/32"),
        ("Branch,Waist,32,34|A,30,1,2|A,31,3,4", "30/32 30/34 31/32"),
        ("Filiale,Weite,32,34|A,30,1,2|A,31,3,4", "30/32 30/34 31/32"),
        ("Waist,30,,32,|Length,32,34,32,34|A,1,2,3,4", "30/32 30/34 32/32"),
        ("Branch,Band,Cup,Qty|A,75,B,1|A,75,C,2|A,80,B,3|A,80,C,4", "75B 75C 80B"),
        ("Branch,Cup,75,80|A,B,1,3|A,C,2,4", "75B 75C 80B"),
        ("Branch,Band,B,C|A,75,1,2|A,80,3,4", "75B 75C 80B"),
        (",75,,80,|Branch,B,C,B,C|A,1,2,3,4", "75B 75C 80B"),
    ],
)
def test_two_halves_make_one_size(table, text, sizes):
    demand = lotsmith.read_demand(table(text))
    assert (list(demand.sizes[:3]), demand.values.tolist()) == (sizes.split(), [[1, 2, 3, 4]])


def test_a_double_cup_is_not_lost(table):
    assert lotsmith.read_demand(table("Branch,Band,B,C,DD/E|A,75,1,2,3|A,80,4,5,6")).total == 21


@pytest.mark.parametrize(
    "text",
    [
        "Branch,Wash,Size,Quantity|A,Fjord,S,1|A,Fjord,M,2|A,Ember,S,3|A,Ember,M,4|"
        "B,Fjord,S,0|C,Ember,M,0",
        ",Fjord,,Ember,|Branch,S,M,S,M|A,1,2,3,4",
        "Branch,Fjord / S,Fjord / M,Ember / S,Ember / M|A,1,2,3,4",
    ],
)
def test_unknown_names_are_colours_only_once_the_user_says_so(table, text):
    with pytest.raises(Question, match="--column colour=") as asked:
        lotsmith.read_demand(table(text))
    demand = read_file(table(text), Reading().choosing(asked.value.choices[-1]))
    assert (demand.colours, demand.values[0].tolist()) == (("Fjord", "Ember"), [1, 2, 3, 4])


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("Branch,Colour,S,M|A,Navy,1,2|A,Red,4,5|A,navy,6,7", 'A4: .*"Navy" is listed twice'),
        ("Branch,Navy / S,Navy / M,S,M|A,1,2,3,4", 'size "S" has no colour'),
        (",Navy,,,Red,|Branch,M,L,S,M,L|A,1,2,3,4,5", 'D1: "S" .* "Navy" or to "Red". Type'),
        (",Navy,,,,Red,|Branch,M,L,Total,S,M,L|A,1,2,3,3,4,5", 'E1: "S" under'),
        (",30,,,32,|Branch,32,34,30,32,34|A,1,2,3,4,5", 'D1: "30" .* "30" or to "32"'),
        (",,Navy,,,Red,|Branch,S,M,L,S,M,L|A,1,2,3,4,5,6", "name over its first size"),
        ("Branch,Size,Navy,Red|A,S,1,2|A,M,3,x|B,S,1,2|B,M,1,2", 'D3: .*"Red / M"'),
        (
            "Branch,Size,Navy,Fjord|A,S,1,2|A,M,3,4|B,S,1,2|B,M,1,2",
            "no column is known to hold pieces",
        ),
        ("Branch,S,M|Navy,,|A,1,2|B,1,2|Red,,|C,3,4", 'A5: .*blocks.*headed "Colour"'),
        ("Colour: Navy|Branch,S,M|A,1,2||Colour: Red|Branch,S,M|A,3,4", "A5: .*blocks"),
        ("Branch,S,M|Fjord,,|A,1,2|Ember,,|A,3,4", 'listed twice.*headed "Colour"'),
        (",Week 1,,Week 2,|Branch,S,M,S,M|A,1,2,3,4", 'size "S" is already in B2'),
        ("Branch,Colour,S,M,L|" + "|".join(f"A,C{n},1,2,3" for n in range(41)), "123 .* is 120"),
    ],
)
def test_what_is_refused(table, text, problem):
    with pytest.raises(lotsmith.InputError, match=problem):
        lotsmith.read_demand(table(text))


@pytest.mark.parametrize(
    ("header", "last"),
    [
        (",Navy,,Navy,Red,|Branch,M,L,S,M,L", "Navy / S"),
        (",Navy,,,Red,|Branch,L,M,S,L,M", "Navy / S"),
        (",Navy,,,Red,|Branch,L,M,S,M,S", "Navy / S"),
        (",Navy,,,Red,|Branch,XS,S,M,L,XL", "Navy / M"),
    ],
)
def test_names_over_their_first_size_hold_in_any_order_of_sizes(table, header, last):
    demand = lotsmith.read_demand(table(f"{header}|A,1,2,3,4,5"))
    assert demand.values[0, demand.sizes.index(last)] == 3


@pytest.mark.parametrize("nothing", ["NULL", "n/a", "-", "(blank)"])
@pytest.mark.parametrize(
    ("layout", "row"), [("long", "Ulm,{},S,9"), ("wide", "Ulm,{},9,,"), ("turned", "{},S,9,")]
)
def test_a_placeholder_is_no_colour(table, layout, row, nothing):
    path = table(f"{LAYOUTS[layout]}|{row.format(nothing)}")
    check(demand := lotsmith.read_demand(path))
    assert "1 without a colour set aside" in demand.notes[0]
    assert any(isinstance(note, Doubt) and "no colour" in note for note in demand.notes)
    assert lotsmith.read_demand(path, overrule="no-colour").colours == ("Navy", "Red", nothing)


def test_a_placeholder_in_a_variant_is_no_colour(table):
    check(lotsmith.read_demand(table(LAYOUTS["variants"] + "|Ulm,NULL / S,9")))


def test_a_total_may_have_a_dash_for_its_colour(table):
    check(lotsmith.read_demand(table(LAYOUTS["wide"] + "|Total,-,11,14,11")))


def test_an_unknown_name_among_colours_across_is_kept_and_pointed_out(table):
    demand = lotsmith.read_demand(table("Branch,Size,Navy,Red,Fjord|A,S,1,2,3|A,M,4,5,6"))
    assert (demand.colours, demand.total) == (("Navy", "Red", "Fjord"), 21)
    assert any(isinstance(note, Doubt) and "Fjord" in note for note in demand.notes)


def test_colours_are_branches_only_once_the_user_says_so(table):
    path = table("Size,Navy,Red,Total|S,1,2,3|M,3,4,7")
    with pytest.raises(Question, match="B1: colours stand where the branches should") as asked:
        lotsmith.read_demand(path)
    assert read_file(path, Reading().choosing(asked.value.choices[0])).branches == ("Navy", "Red")
    assert lotsmith.read_demand(table("Size,Orange,Lyon,Nice|S,1,2,3|M,3,4,5")).total == 18


def test_a_sheet_for_each_colour(workbook):
    path = workbook(Navy=NAVY, Red=RED, Total=NAVY)
    demand = lotsmith.read_demand(path)
    check(demand)
    assert demand.notes[0] == 'Read the sheets "Navy", "Red" as colours, and not "Total".'
    assert [account.pieces for account in demand.accounts] == [27, 9]
    assert lotsmith.read_demand(path, sheet="Red").sizes == ("S", "M")


def test_no_colours_sheet_is_passed_over_in_silence(workbook):
    with pytest.raises(lotsmith.InputError, match='sheet "Red", cell C2'):
        lotsmith.read_demand(workbook(Navy=NAVY, Red=[RED[0], ["Ulm", 4, "#N/A"]]))
    note = lotsmith.read_demand(workbook(Navy=NAVY, Red=RED, White=[["to come"]])).notes[0]
    assert isinstance(note, Doubt)
    assert 'and not "White"' in note


def test_sheets_with_other_names_are_asked_about(workbook):
    path = workbook(Navy=NAVY, Fjord=RED, Summary=NAVY)
    with pytest.raises(Question, match="--column colour=Navy --column colour=Fjord"):
        lotsmith.read_demand(path)
    demand = lotsmith.read_demand(path, column={"colour": ["Navy", "Fjord"]})
    assert (demand.colours, demand.values.tolist()) == (("Navy", "Fjord"), VALUES)
    with pytest.raises(Question):
        lotsmith.read_demand(workbook(Navy=NAVY, Red=RED, Fjord=[["Branch", "K1", "K2"], RED[1]]))


def test_frames_in_colours(table):
    long = pd.read_csv(table(LAYOUTS["long"].replace("RED", "Red")))
    levels = pd.MultiIndex.from_tuples([(each.colour, each.size) for each in COLUMNS])
    wide = pd.DataFrame(VALUES, DEMAND.branches, levels)
    by_row = pd.read_csv(table(LAYOUTS["wide"])).set_index(["Branch", "Colour"]).fillna(0)
    for frame in (long, wide, wide.swaplevel(axis=1), wide.rename_axis("Branch").reset_index()):
        check(demand_from_frame(frame))
    assert demand_from_frame(by_row).values[:, :5].tolist() == VALUES
    named = wide.rename(columns={"Navy": "410", "Red": "Fjord"})
    with pytest.raises(lotsmith.InputError, match="already"):
        demand_from_frame(named)
    assert demand_from_frame(named.rename_axis(columns=["Colour", ""])).colours == ("410", "Fjord")
    halves = pd.MultiIndex.from_product([[32, 34], [30]], names=["Length", "Waist"])
    halves = halves.append(pd.MultiIndex.from_tuples([(32, 31)], names=halves.names))
    jeans = demand_from_frame(pd.DataFrame([[1, 2, 3]], ["Ulm"], halves))
    assert jeans.sizes == ("30/32", "30/34", "31/32")


def test_stock_in_colours_meets_its_columns_in_any_order(table):
    stock = table("Branch,Colour,Size,Stock|Ulm,red,M,5|Ulm,Navy,S,1")
    result = lotsmith.plan(DEMAND, on_hand=stock, between=(1, 99), per_size=(0, 3))
    there = result.supply + np.array([[1, 0, 0, 0, 5], [0] * 5])
    assert result.objective == np.abs(there - VALUES).sum()


@pytest.mark.parametrize(
    "text",
    [
        "Branch,Colour,Size,Stock|Ulm,red,M,5|Ulm,Red,S,1",
        "Branch,Colour,S,M|Ulm,Red,1,5|Total,,1,5",
        "Branch,Red / S,Red / M|Ulm,1,5",
        ",Red,|Branch,S,M|Ulm,1,5",
    ],
)
def test_a_stock_of_one_colour_is_that_colours(table, text):
    stock = parse_stock(table(text))
    assert parse_stock(stock.to_json()) == stock
    plain = lotsmith.Demand(("Ulm",), ("S", "M"), np.ones((1, 2)))
    for demand, pieces in (DEMAND, [0, 0, 0, 1, 5]), (plain, [1, 5]):
        assert select(demand, Terms(on_hand=stock)).terms.on_hand.table.values[0].tolist() == pieces
    other = parse_stock(table(text.replace("Red", "Green").replace("red", "Green")))
    with pytest.raises(lotsmith.InputError, match="names only Green, and the demand has Navy"):
        select(DEMAND, Terms(on_hand=other))


def test_a_stock_on_sheets_of_colours(workbook):
    assert parse_stock(workbook(Red=RED)).table.sizes == COLUMNS[3:]
    check(parse_stock(workbook(Navy=NAVY, Red=RED)).table)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(
    "columns",
    [
        COLUMNS,
        [Variant(colour, size) for colour in ("010", "20") for size in ("38", "40")],
        [Variant(colour, size) for colour in ("A/B", "Ember") for size in ("K1", "K2")],
        [Variant(colour, size) for colour in ("Blue", "Raw") for size in ("30/32", "32/34")],
        [Variant(colour, "One size") for colour in ("Navy", "Total Eclipse")],
        [Variant("Navy", "M"), Variant("Red", "S"), Variant("Red", "M")],
    ],
)
def test_written_demand_reads_back(tmp_path, columns, suffix):
    values = np.random.default_rng(1).integers(0, 40, (3, len(columns))) / 4
    values[:, -1] = 0
    demand = lotsmith.Demand(("0007", "0012", "Ulm"), tuple(columns), values)
    lotsmith.write_demand(demand, path := tmp_path / f"demand{suffix}")
    read = lotsmith.read_demand(path)
    assert (read.branches, read.variants) == (demand.branches, tuple(columns))
    assert read.values.tolist() == values.tolist()


def test_a_template_in_colours_and_how_it_is_shown(tmp_path):
    run("template", path := tmp_path / "new.xlsx", "--colours", "Navy, 410")
    assert answer("show", path)["variants"][4] == {"colour": "410", "size": "S"}
    lines = [line.split() for line in run("show", path).stdout.splitlines()]
    assert "2 colours, 4 sizes," in " ".join(lines[0])
    assert ["0002", "410", "2", "4.5", "4", "1.5", "12"] in lines
    assert "different names" in run("template", tmp_path / "b.xlsx", "--colours", "Red,red").stderr


@pytest.mark.parametrize(
    "text",
    [
        "1-2-1-1-1|Red:2-1-0",
        "Red / S,Red / M,Navy / S,Navy / M,Navy / L|1,1,1,2,1|2,1,0,0,0",
        ",Navy,,,Red,|Name,S,M,L,S,M|A,1,2,1,1,1|B,0,0,0,2,1",
        "Lot-type,Colour,S,M,L|A,Navy,1,2,1|,Red,1,1,|B,red,2,1,",
    ],
)
def test_lists_of_mixed_lots(table, text):
    assert read_lots(table(text), COLUMNS) == (Lot((1, 2, 1, 1, 1)), Lot((0, 0, 0, 2, 1)))


def test_a_list_of_lots_with_a_centred_colour_is_refused(table):
    with pytest.raises(lotsmith.InputError, match='"S" under this cell'):
        read_lots(table(",Navy,,,Red|Name,M,L,S,M|A,1,2,1,1"), COLUMNS)


def test_a_ratio_in_a_colour_is_no_title(table):
    assert read_lots(table("Navy:1-2-1|2-2-1"), "SML") == (Lot((1, 2, 1)), Lot((2, 2, 1)))
    with pytest.raises(lotsmith.InputError, match="Red is not planned in size L"):
        read_lots(table("Red:1-2-1"), COLUMNS)


@pytest.mark.parametrize("way", ["shared", "mixed"])
def test_an_order_in_colours_serves_as_a_list_of_lots(tmp_path, way):
    terms = {"colour_lots": way, "lot_types": 2, "tolerance": 50, "multiples": (0, 5)}
    first = lotsmith.plan(DEMAND, per_size=(0, 2), **terms)
    lotsmith.write_order(first, tmp_path / "order.xlsx")
    again = lotsmith.plan(DEMAND, lots=tmp_path / "order.xlsx", **terms)
    assert {lot.pieces for lot in again.lot_types} == {lot.pieces for lot in first.lot_types}
