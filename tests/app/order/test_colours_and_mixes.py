"""Orders in which a branch gets several packs."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace

import numpy as np
import openpyxl
import pypdf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lotsmith import Demand, InputError, write_order
from lotsmith.cli.plan_report import print_result
from lotsmith.demand.variants import Variant
from lotsmith.order import fonts
from lotsmith.order.csv_file import csv_bytes
from lotsmith.order.pdf import pdf_bytes
from lotsmith.order.workbook import workbook_bytes
from lotsmith.planning.results.result import Result
from lotsmith.planning.terms.declared import Terms
from lotsmith.project.comparison import changed_branches, side_by_side
from lotsmith.project.details import Details
from lotsmith.project.model import Scenario
from lotsmith.project.packs import lot_types_text
from solver_core.model.problem import Outcome, Plan
from tests.app.order.test_sending import all_text

SIZES = ("XXS", "XS", "S", "M", "L", "XL", "XXL", "3XL")


def result_of(columns, way, lot_types, lots, loose=None):
    lot_types, lots = np.array(lot_types), np.array(lots)
    values = np.ones((len(lots), len(columns)))
    loose = np.zeros(values.shape, np.int64) if loose is None else loose
    plan = Plan(lot_types, lots, loose, loose.any(1), np.zeros(len(lots)), 1.0)
    demand = Demand(tuple(f"Shop{n}" for n in range(len(lots))), columns, values, (), "secret.csv")
    terms = Terms(
        lot_types=3, between=(0, 10**6), multiples=(0, 9), per_size=(0, 3), colour_lots=way
    )
    return Result(demand, terms, Outcome("optimal", plan, 1.0, "proof"))


def made_up(colours, sizes, way, seed=0, *, loose=False):
    """The last colour lacks the first size. The last branch gets nothing."""
    random = np.random.default_rng(seed)
    columns = [Variant(colour, size) for colour in colours for size in sizes]
    columns = tuple(each for each in columns if each != Variant(colours[-1], sizes[0])) or sizes
    lot_types = random.integers(0, 3, (3, len(columns))) + np.arange(1, 4)[:, None] * 3
    if colours and way == "shared":
        own = np.array([[each.colour == colour for each in columns] for colour in colours])
        lot_types = (lot_types[:, None] * own).reshape(-1, len(columns))
    lots = random.integers(0, 3, (5, len(lot_types)))
    singles = random.integers(0, 2, (5, len(columns))) * loose
    lots[0], lots[-1], singles[-1], singles[0] = 1, 0, 0, 0
    return result_of(columns, way, lot_types, lots, singles)


def tables(sheet):
    """Each as its rows by heading."""
    found = []
    for row in sheet.values:
        if "Pieces" in row:
            header = row
            found.append([])
        elif found and any(cell is not None for cell in row[1:]):
            found[-1].append(dict(zip(header, row, strict=True)))
    return found


def book_of(result, for_=None):
    return openpyxl.load_workbook(io.BytesIO(workbook_bytes(result, Details(), "", for_)))


def label(colour, size):
    return f"{colour} / {size}" if colour else size


@settings(max_examples=12, deadline=None)
@given(
    st.sampled_from([(), ("Navy", "=1+1"), ("007", "Off-white", "Red", "Forest green")]),
    st.integers(2, 8),
    st.sampled_from(["shared", "mixed"]),
    st.integers(0, 99),
    st.booleans(),
)
def test_lots_and_pieces_add_up_in_every_file(colours, count, way, seed, loose):
    sizes = SIZES[:count]
    result = made_up(colours, sizes, way if colours else "shared", seed, loose=loose)
    columns, total_lots = result.demand.sizes, result.outcome.plan.lots.sum()
    sent = [Counter(dict(zip(columns, row, strict=True))) for row in result.supply.tolist()]
    ordered = sum(sent, Counter())

    (*rows, total), *by_colour = tables(book_of(result, "supplier")["Order"])
    mixed = {row["Lot-type"]: row["Lots"] for row in rows if row.get("Colour") == "All colours"}
    packed = Counter()
    for row in (row for row in rows if row.get("Colour") != "All colours"):
        lots = row["Lots"] or mixed.get(row["Lot-type"], 1)
        packed.update({label(row.get("Colour"), size): lots * (row[size] or 0) for size in sizes})
    assert packed == ordered
    assert sum(row["Lots"] or 0 for row in rows) == total["Lots"] == total_lots
    assert sum(row["Pieces"] or 0 for row in rows) == total["Pieces"] == result.total
    for *grid, last in by_colour:
        cells = {label(row["Colour"], size): row[size] or 0 for row in grid for size in sizes}
        assert Counter(cells) == ordered
        assert [last[size] for size in sizes] == [total[size] for size in sizes]

    pages = pypdf.PdfReader(io.BytesIO(pdf_bytes(result, Details(), "", "supplier"))).pages
    text = re.sub(r"[\s,]", "", "".join(page.extract_text() for page in pages))
    for row in (*rows, total, *(row for grid in by_colour for row in grid)):
        assert "".join(str(c) for c in row.values() if c is not None).replace(" ", "") in text

    book = book_of(result, "warehouse")
    (allocation,), (picking,), (regrouped,) = map(tables, book)
    flat = list(csv.DictReader(io.StringIO(csv_bytes(result, Details()).decode("utf-8-sig"))))
    assert sorted(map(str, map(sorted, map(dict.items, picking)))) == sorted(
        map(str, map(sorted, map(dict.items, regrouped)))
    )
    for row, line, pieces, lots in zip(
        allocation, flat, sent, result.outcome.plan.lots, strict=True
    ):
        assert {key.strip(): cell.strip() for key, cell in line.items()} == {
            key: "" if cell is None else str(cell) for key, cell in row.items()
        }
        assert Counter({column: row[column] for column in columns}) == pieces
        assert [row[key] for key in row if key.startswith("Lots of")] == lots.tolist()
        assert (row["Lots"], row["Pieces"]) == (lots.sum(), pieces.total())
        picked = Counter()
        for pack in (pack for pack in picking if pack["Branch"] == row["Branch"]):
            for colour, _, ratio in (part.rpartition(":") for part in pack["Holds"].split("\n")):
                for size, each in zip(sizes, ratio.split("-"), strict=True):
                    picked[label(colour, size)] += int(each) * (pack["Lots"] or 1)
        assert picked == pieces


@pytest.mark.parametrize("name", ["o.xlsx", "o.pdf"])
def test_the_supplier_learns_the_colours_and_nothing_else(tmp_path, name):
    write_order(made_up(("Navy", "Red"), SIZES, "mixed"), tmp_path / name, for_="supplier")
    text = all_text(tmp_path / name).lower()
    assert "navy" in text
    assert not [word for word in ("secret", "demand", "terms", "branch", "shop") if word in text]


def test_120_columns_take_further_pages():
    result = made_up([f"Colour{n:02}" for n in range(15)], SIZES, "shared")
    pages = pypdf.PdfReader(io.BytesIO(pdf_bytes(result, Details(), "", "supplier"))).pages
    texts = [page.extract_text() for page in pages]
    assert len(texts) == 2
    assert all("Lot-type" in text for text in texts)
    assert "".join(texts).count("Colour14") == 4
    book = book_of(result)
    assert book["Allocation"].page_setup.fitToWidth > 1
    summary = {row[0]: row[2] for row in book["Summary"].values}
    assert sum(summary[colour] for colour in result.demand.colours) == result.total


def test_a_colour_without_a_font_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(fonts, "FOLDERS", (tmp_path,))
    with pytest.raises(InputError, match='the colour "紺"'):
        write_order(made_up(("紺", "Red"), SIZES, "shared"), tmp_path / "o.pdf")


@pytest.mark.parametrize(
    ("colours", "way"), [((), "shared"), ("ABCD", "shared"), ("ABCD", "mixed")]
)
def test_the_terminal_counts_each_branch_once_and_stays_narrow(capsys, colours, way):
    print_result(made_up(colours, SIZES, way), Details())
    text = capsys.readouterr().out
    assert "1 branch gets nothing." in text
    assert max(map(len, text.splitlines())) <= 100


def test_other_lots_for_the_same_pieces_are_another_order():
    one, other = (
        result_of(("S", "M"), "shared", [[1, 1], [2, 2]], lots)
        for lots in ([[2, 0], [0, 1]], [[0, 1], [2, 0]])
    )
    kept = Scenario("", one.demand, one.terms, one)
    assert not kept.has_plan_of(replace(kept, plan=other))
    assert len(changed_branches([one, other])) == 2


def test_plans_are_compared_by_what_their_lots_hold():
    columns = tuple(Variant(colour, size) for colour in ("Navy", "Red") for size in "SM")
    lots = [[1, 2, 0, 0], [0, 0, 1, 2]]
    shared = result_of(columns, "shared", lots, [[1, 2]])
    mixed = result_of(columns, "mixed", [[1, 2, 2, 4]], [[1]])
    assert not changed_branches([shared, result_of(columns, "mixed", lots[::-1], [[2, 1]])])
    assert changed_branches([shared, mixed]) == [
        ("Shop0", "1 × Navy:1-2 + 2 × Red:1-2", "1 × (Navy:1-2, Red:2-4)")
    ]
    assert lot_types_text(shared) == "1-2 in Navy, Red"
    plain = result_of(("S", "M"), "shared", [[1, 2]], [[1]])
    fit = {
        each.label: each.cells for each in side_by_side([plain, shared], [(None, "")] * 2)["Fit"]
    }
    assert fit["Over"] == (plain.over, shared.over)
