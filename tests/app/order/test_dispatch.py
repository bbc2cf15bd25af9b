"""From the order to the warehouse: in every file, the lots and pieces add up to the order."""

import csv
import random
import re
from collections import Counter
from dataclasses import replace

import numpy as np
import openpyxl
import pypdf
import pypdfium2
import pytest
import zxingcpp

from lotsmith import InputError, write_order
from lotsmith.order import labels
from lotsmith.order.codes import LONGEST_LOT_CODE, lot_code
from lotsmith.project.details import Details
from tests.app.order.test_colours_and_mixes import made_up, tables
from tests.app.order.test_sending import all_text

BRANCHES = ("=SUM(A1:A9)", "007", "(Reserve)", "+1;2", "Idle")
RESERVE = "(Reserve) (2)"


def order_of(seed):
    """The seed's bits give colours, mixed lots, single pieces, a reserve, warehouses."""
    coloured, mixed, loose, held, split = (bool(seed >> bit & 1) for bit in range(5))
    colours, way = ("=Navy", "007") if coloured else (), "mixed" if mixed else "shared"
    result = made_up(colours, ("S", "08", "L"), way, seed, loose=loose)
    terms = replace(result.terms, holdback=30.0 * held, top_up=0.5 if loose else None, retail=77.77)
    result = replace(result, demand=replace(result.demand, branches=BRANCHES), terms=terms)
    columns = [(getattr(c, "colour", ""), getattr(c, "size", c)) for c in result.demand.sizes]
    codes = [(*column, f"00{at}") for at, column in enumerate(columns)]
    chance = random.Random(seed)
    served = {name: chance.choice(["=1+1", "01", "North"]) for name in BRANCHES} if split else None
    return result, {"codes": codes, "warehouses": served, "article": "Polo", "price": 4.25}


def summed(rows, key, figure):
    sums = Counter()
    for row in rows:
        sums[row.get(key) or ""] += int(row[figure] or 0)
    return +sums


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert not any(cell.startswith(("=", "+")) for row in rows for cell in row.values())
    return [{key.lstrip("\t"): cell.lstrip("\t") for key, cell in row.items()} for row in rows]


@pytest.mark.parametrize("seed", [0, 4, 9, 15, 17, 22, 24, 27, 29, 31, 60, 63])
def test_in_every_file_the_lots_and_pieces_add_up_to_the_order(tmp_path, seed):
    result, details = order_of(seed)
    plan, served = result.outcome.plan, details["warehouses"] or {}
    reserve = np.array([line.reserve for line in result.lot_types])
    counts = plan.lots.sum(0) + reserve
    by_size = counts @ plan.lot_types + plan.loose_pieces.sum(0)
    lots = {line.name: count for line, count in zip(result.lot_types, counts, strict=True)}
    to = dict(zip(BRANCHES, plan.supply.sum(1), strict=True))
    to = +Counter(to | {RESERVE: (reserve @ plan.lot_types).sum()})
    assert (RESERVE in to) == bool(result.terms.holdback)

    def written(name, for_=None):
        write_order(result, tmp_path / name, for_=for_, **details)
        if not name.endswith(".xlsx"):
            return tmp_path / name
        book = openpyxl.load_workbook(tmp_path / name)
        assert {cell.data_type for s in book for row in s for cell in row} <= {"s", "n"}
        return book

    own, packing, erp = written("o.xlsx"), written("w.xlsx", "warehouse"), written("e.xlsx", "erp")
    flat = [tables(erp["ERP"])[0], read_csv(written("e.csv", "erp"))]
    allocations = [tables(book["Allocation"])[0] for book in (own, packing)]
    allocations.append(read_csv(written("w.csv", "warehouse")))
    picking = [tables(packing[f"Picking by {by}"])[0] for by in ("branch", "lot-type")]
    depots = summed(flat[0], "Warehouse", "Pieces")
    for rows in (*flat, *allocations, *picking):
        assert summed(rows, "Branch", "Pieces") == to
        assert summed(rows, "Warehouse", "Pieces") == depots
        assert all(served[r["Branch"]] == r["Warehouse"] for r in rows if r["Branch"] in served)
    for rows in flat:
        assert summed(rows, "Code", "Pieces") == {f"00{at}": n for at, n in enumerate(by_size)}
    for rows in allocations:
        assert [sum(int(row[size]) for row in rows) for size in result.demand.sizes] == [*by_size]
    for rows in picking:
        assert summed(rows, "Lot-type", "Lots") == lots
    for rows in (tables(erp["Bill of materials"])[0], read_csv(tmp_path / "e-bom.csv")):
        assert sum(int(r["Lots"]) * int(r["Pieces per lot"]) for r in rows) == sum(
            counts @ plan.lot_types
        )
    for line in result.lot_types:  # each warehouse has its share of the reserve, to within a lot
        rows = [row for row in picking[0] if row["Lot-type"] == line.name]
        held = summed([row for row in rows if row["Branch"] == RESERVE], "Warehouse", "Lots")
        for name, every in summed(rows, "Warehouse", "Lots").items():
            share = (every - held[name]) / (line.lots - line.reserve)
            assert abs(held[name] - share * line.reserve) < 1

    sent = written("s.xlsx", "supplier")
    whole, *further = tables(sent["Order"])
    assert (whole[-1]["Lots"], whole[-1]["Pieces"]) == (counts.sum(), by_size.sum())
    parts = further[bool(result.demand.colours) :]
    assert [part[-1]["Pieces"] for part in parts] == [depots[n] for n in sorted(depots) if n]
    for table in (whole, *further):
        assert sum(row["Pieces"] or 0 for row in table[:-1]) == table[-1]["Pieces"]
    page = "".join(p.extract_text() for p in pypdf.PdfReader(written("s.pdf", "supplier")).pages)
    assert all(f"Deliver to {name}" in page for name in depots if name)
    assert f"{by_size.sum():,} pieces" in page
    assert not re.search(r"77\.77|eserve|SUM", page + all_text(tmp_path / "s.xlsx"))
    assert not re.search(r"77\.77|4\.25", all_text(tmp_path / "w.xlsx"))

    pages = pypdfium2.PdfDocument(written("l.pdf", "labels"))
    text = "".join(page.get_textpage().get_text_range() for page in pages)
    assert text.count("Lot-type ") == counts.sum()
    assert sum(map(int, re.findall(r"· (\d+) piece", text))) == by_size.sum()
    assert text.count(RESERVE) == text.count("Stays in the warehouse") == reserve.sum()


@pytest.mark.parametrize("article", ["99", "Blusé with a long, long name"])
def test_a_decoder_reads_each_labels_lot_code_as_the_erp_table_has_it(tmp_path, article):
    result = made_up((), ("S", "M", "L"), "shared", loose=True)
    write_order(result, tmp_path / "l.pdf", article=article, for_="labels")
    write_order(result, tmp_path / "e.csv", article=article, for_="erp")
    cartons = {(r["Branch"], r["Lot code"]): r["Lots"] or 1 for r in read_csv(tmp_path / "e.csv")}
    expected = [code for (_, code), lots in cartons.items() for _ in range(int(lots))]
    read = []
    for page in pypdfium2.PdfDocument(tmp_path / "l.pdf"):
        picture = page.render(scale=300 / 72, grayscale=True).to_numpy()
        for strip in np.array_split(picture, 4):
            for label in np.array_split(strip, 2, 1):
                read += [found.text for found in zxingcpp.read_barcodes(label.copy())]
    assert read == expected


def test_names_that_a_barcode_cannot_spell_still_get_codes_of_their_own():
    codes = {lot_code(None, Details(name)) for name in ("衬衫", "裤子", "x" * 40, "x" * 41, "")}
    assert len(codes) == 5
    assert all(code.isascii() and len(code) <= LONGEST_LOT_CODE for code in codes)


def test_too_many_labels_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(labels, "MOST_LABELS", 3)
    with pytest.raises(InputError, match="1 to 3 labels, and this order needs"):
        write_order(order_of(0)[0], tmp_path / "l.pdf", for_="labels")
