"""A pivot table in compact form gives the pieces that went into it."""

import random
from collections import Counter
from itertools import product

import pytest

from lotsmith import InputError, read_demand
from lotsmith.phrases import Doubt
from lotsmith.tables.formats import all_tabs
from lotsmith.tables.options import Reading, reading_from_flags
from lotsmith.tables.readers.sales.files import read_ledger

TOWNS, COLOURS = ["Graz", "Linz", "Wels", "Steyr"], ["Navy", "Red", "White"]
SIZES = ["S", "M", "L", "XL"]


def compact(pieces, header="Row Labels,Sum of Qty", total="Grand Total", indent=""):
    """The lines of a pivot over `pieces`, whose keys are the labels from the outermost."""
    sums = Counter()
    for key, count in pieces.items():
        for depth in range(1, len(key) + 1):
            sums[key[:depth]] += count
    lines = [f'"{indent * (len(key) - 1)}{key[-1]}",{count}' for key, count in sums.items()]
    return "\n".join([header, *lines, *([f"{total},{sum(pieces.values())}"] if total else [])])


def drawn(*levels, seed=0, least=1):
    chance = random.Random(seed)
    return {key: chance.randint(least, 12) for key in product(*levels)}


def cells(branches, columns, values):
    return {
        frozenset([branch, *column.split(" / ")]): values[down, across]
        for down, branch in enumerate(branches)
        for across, column in enumerate(columns)
    }


@pytest.mark.parametrize(
    "levels",
    [
        (TOWNS, SIZES),
        (SIZES, TOWNS),
        (TOWNS, COLOURS, SIZES),
        (COLOURS, TOWNS, SIZES),
        (SIZES, COLOURS, TOWNS),
        (["0007", "0012", "0031"], ["36", "38", "40", "42"]),
    ],
)
@pytest.mark.parametrize(
    "form",
    [
        {},
        {"total": "", "indent": "  "},
        {"header": "Etykiety wierszy,Suma z Ilość", "total": "Suma końcowa"},
        {"header": "Saison,(Alle)\n\nZeilenbeschriftungen,Summe von Menge", "total": "Gesamt"},
    ],
)
def test_any_nesting_is_demand(text_file, levels, form):
    pieces = drawn(*levels, least=0)
    demand = read_demand(text_file(compact(pieces, **form)))
    wanted = {frozenset(key): count for key, count in pieces.items()}
    assert cells(demand.branches, demand.sizes, demand.values) == wanted


@pytest.mark.parametrize("seed", range(300))
def test_the_sums_give_each_row_its_labels_despite_gaps_zeros_and_returns(text_file, seed):
    chance = random.Random(seed)
    levels = chance.choice([(TOWNS, SIZES), (SIZES, TOWNS), (TOWNS, COLOURS, SIZES)])
    pieces = drawn(*levels, seed=seed, least=chance.choice([1, 0, -1]))
    pieces = {key: count for key, count in pieces.items() if chance.random() < 0.8}
    path = text_file(compact(pieces, total=chance.choice(["", "Celkem"])))
    rows = all_tabs(path, None)[0].load(None).rows[1:]
    assert {tuple(row[:-1]): int(row[-1]) for row in rows} == pieces


def test_sizes_may_run_across_a_pivot_of_branches_and_colours(text_file):
    demand = read_demand(
        text_file(
            "Sum of Qty,Column Labels / Row Labels,36,38,40,Grand Total / Graz,3,5,4,12 / "
            "Navy,1,5,,6 / Red,2,,4,6 / Linz,7,3,9,19 / Navy,3,1,2,6 / Red,4,2,7,13 / "
            "(blank),,,, / (blank),,,, / Grand Total,10,8,13,31 / Source: till"
        )
    )
    assert (demand.branches, demand.colours) == (("Graz", "Linz"), ("Navy", "Red"))
    assert demand.values.tolist() == [[1, 5, 0, 2, 0, 4], [3, 1, 2, 4, 2, 7]]


def test_a_level_of_products_can_be_chosen_from(text_file):
    pieces = drawn(["Polo", "Tee"], TOWNS, SIZES)
    path, named = text_file(compact(pieces)), {"branch": "Level 2", "product": "Level 1"}
    with pytest.raises(InputError):
        read_demand(path)
    demand = read_demand(path, column=named, where={"Level 1": "Tee"})
    assert demand.total == sum(count for key, count in pieces.items() if key[0] == "Tee")
    sales = read_ledger([path], reading_from_flags(column=named))
    assert (sales.products, sales.pieces.sum()) == (("Polo", "Tee"), sum(pieces.values()))


@pytest.mark.parametrize("sizes_first", [False, True])
def test_a_long_pivot_is_read_to_its_end(text_file, sizes_first):
    branches = [f"The shop in the high street, no. {number}" for number in range(3500)]
    pieces = drawn(*((SIZES, branches) if sizes_first else (branches, SIZES)))
    path = text_file(compact(pieces))
    assert path.stat().st_size > 1 << 19 or not sizes_first
    sales, wanted = read_ledger([path], Reading()), {frozenset(k): n for k, n in pieces.items()}
    assert cells(sales.branches, sales.sizes, sales.table()) == wanted
    assert read_demand(path).total == sum(pieces.values())


def test_a_fault_is_named_by_the_cell_of_the_file(workbook):
    rows = [["Graz", 3], ["S", 1], ["M", 2], ["Linz", 4], ["S", -1], ["M", 5]]
    with pytest.raises(InputError, match=r'cell B6: .*"Linz" in size "S" is negative'):
        read_demand(workbook(Pivot=[["Row Labels", "Sum of Qty"], *rows]))


def test_a_grand_total_that_does_not_add_up_is_doubted(text_file):
    demand = read_demand(text_file(compact(drawn(TOWNS, SIZES), total="") + "\nGrand Total,999"))
    assert any(isinstance(note, Doubt) and "not the sum" in note for note in demand.notes)


def test_a_sum_that_was_typed_over_is_not_read(text_file):
    path = text_file("Row Labels,Sum of Qty / Graz,9 / S,1 / M,2 / Linz,7 / S,3 / M,4")
    with pytest.raises(InputError):
        read_demand(path)


def test_rows_of_one_branch_that_add_up_by_chance_are_no_pivot(text_file):
    rows = "Ulm,1,2 / Ulm,2,0 / Bonn,1,2 / Bonn,2,2 / Bonn,3,0 / Kiel,1,2 / Kiel,2,3 / Kiel,3,3"
    demand = read_demand(text_file(f"Store,Size,Qty / {rows}"))
    assert demand.values.tolist() == [[2, 0, 0], [2, 2, 0], [2, 3, 3]]
