"""Whatever could change the sums is read on evidence or asked about, and the rest is left alone."""

import random
from collections import Counter
from itertools import product

import pytest

from lotsmith import InputError, read_demand
from lotsmith.planning.terms.stock import parse_stock
from lotsmith.tables.options import reading_from_flags
from lotsmith.tables.readers.sales.files import read_ledger
from lotsmith.tables.refusal import Question

TOWNS, SIZES = ["Graz", "Linz", "Wels", "Steyr", "Enns"], ["S", "M", "L"]
MEASURES = {"demand": "Forecast", "sales": "Sold", "deliveries": "Received", "stock": "Stock"}


def drawn(seed):
    chance = random.Random(seed)
    return {key: chance.randint(1, 15) for key in product(TOWNS, SIZES)}


PIECES = drawn("pieces")


def row_of(town, pieces=PIECES):
    return [pieces[town, size] for size in SIZES]


@pytest.fixture
def read(tmp_path):
    """Reads rows of cells as demand, sales, deliveries or stock, and gives the pieces."""

    def read(rows, holds="sales", **flags):
        path = tmp_path / "table.csv"
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows), "utf-8")
        if holds in ("demand", "stock"):
            found = read_demand(path, **flags) if holds == "demand" else parse_stock(path).table
            values = found.values
        else:
            found = read_ledger([path], reading_from_flags(**flags), holds=holds)
            values = found.table()
        return dict(zip(product(found.branches, found.sizes), values.ravel().tolist(), strict=True))

    return read


def till(heading, usual, rare, worth=1):
    """Return a till's rows and their sums. Each seventh has the rare cell, and that worth."""
    chance, sums = random.Random(1), Counter()
    rows = [["Date", "Store", "Item", "Size", "Qty", heading]]
    for number, (town, size) in enumerate([*PIECES] * 6):
        pieces, is_rare = chance.choice([1, 1, 2, 3]), number % 7 == 6
        cell = rare if is_rare else chance.choice(usual)
        cell = cell(pieces) if callable(cell) else cell
        item = chance.choice(["Polo", "Tee", "Cap"])
        rows.append([f"2025-05-{1 + number // 9:02}", town, item, size, pieces, cell])
        sums[town, size] += pieces * (worth if is_rare else 1)
    return rows, dict(sums)


@pytest.mark.parametrize(("meaning", "worth"), [("sale", 1), ("return", -1), ("neither", 0)])
@pytest.mark.parametrize(
    "column",
    [
        ("Type", ["Sale"], "Swap"),
        ("Billing type", ["F2"], "RE"),
        ("Movement type", ["251"], "252"),
        ("Status", ["1"], "9"),
        ("Valid", ["Y"], "N"),
        ("Tapahtuma", ["Myynti"], "Palautus"),
    ],
)
def test_an_unknown_mark_is_asked_about_and_means_what_the_user_says(read, column, meaning, worth):
    rows, sums = till(*column, worth)
    with pytest.raises(Question) as asked:
        read(rows)
    assert asked.value.values == {column[2]: 12}
    # Once the rare value is a sale, the usual one could be something else.
    usual = {column[1][0]: "sale"} if meaning == "sale" else {}
    assert read(rows, means={column[2]: meaning} | usual) == sums


def test_a_known_mark_can_be_overruled(read):
    rows, sums = till("Type", ["Sale"], "Return", 0)
    assert read(rows, means="return=neither") == sums


def test_an_unknown_meaning_is_refused(read):
    with pytest.raises(InputError, match="takes sale, return or neither"):
        read(till("Type", ["P"], "R")[0], means="R=back")


@pytest.mark.parametrize(
    "column",
    [
        ("Note", [""], "RETURN"),
        ("Sign", ["1"], "-1"),
        ("D/C", ["+"], "-"),
        ("Znesek", [lambda n: n * 20, lambda n: n * 35], lambda n: n * -20),
    ],
)
def test_returns_are_known_by_a_word_or_a_sign_under_any_heading(read, column):
    rows, sums = till(*column, -1)
    assert read(rows) == sums


@pytest.mark.parametrize(
    "column",
    [
        ("Loyalty status", ["Gold", "None"], "Silver"),
        ("Tipo de pago", ["Tarjeta"], "Efectivo"),
        ("Lens type", ["Clear", "Tinted"], "Clear"),
        ("Member", ["New"], "Return"),
        ("Ship mode", ["Ground"], "Air"),
        ("Coupons used", ["0"], "1"),
        ("Forecast", ["2", "4"], "3"),
        ("Valid until", ["31.12.2026"], "30.06.2026"),
    ],
)
def test_what_says_nothing_of_returns_is_not_asked_about(read, column):
    rows, sums = till(*column)
    assert read(rows) == sums


@pytest.mark.parametrize("heading", ["Line", "Lp", "Line no."])
def test_the_number_of_a_receipts_line_is_not_its_pieces(read, heading):
    sold = [key for key, count in PIECES.items() for _ in range(count)]
    rows = [["2025-05-02", *key, f"R{at // 3}", at % 3 + 1] for at, key in enumerate(sold)]
    assert read([["Date", "Store", "Size", "Receipt", heading], *rows]) == PIECES


def test_codes_of_movements_do_not_make_the_branches_look_like_money(read):
    rows, sums = till("Movement type", ["251"], "252", -1)
    codes = {"Store": "Plant"} | {town: str(1001 + at) for at, town in enumerate(TOWNS)}
    rows = [[codes.get(cell, cell) for cell in row] for row in rows]
    assert read(rows, means="252=return") == {(codes[t], s): n for (t, s), n in sums.items()}


def test_codes_with_leading_zeros_are_not_the_figures_of_a_branch(read):
    codes = {town: f"{7 * at:04}" for at, town in enumerate(TOWNS, 1)}
    rows = [[90 + 35 * TOWNS.index(t), s, 9 * n, codes[t]] for (t, s), n in PIECES.items()]
    found = read([["Area", "Size", "Kappaleet", "Liike"], *rows])
    assert found == {(codes[town], size): 9 * count for (town, size), count in PIECES.items()}


def measured(arrangement, measures):
    """Return the rows of a table with each of the measures, which map their names to pieces."""
    if arrangement == "rows":
        rows = [[t, name, *row_of(t, each)] for t in TOWNS for name, each in measures.items()]
        return [["Store", "Measure", *SIZES], *rows]
    if arrangement == "carried":
        rows = measured("rows", measures)
        return [[row[0] if row[1] in ("Measure", min(measures)) else "", *row[1:]] for row in rows]
    pairs = list(product(measures, SIZES))
    if arrangement == "under":
        pairs.sort(key=lambda pair: SIZES.index(pair[1]))
    names, sizes = zip(*pairs, strict=True)
    header = {
        "beside": [["Store", *(f"{size} {name}" for name, size in pairs)]],
        "over": [["", *names], ["Store", *sizes]],
        "under": [["", *sizes], ["Store", *names]],
    }[arrangement]
    return [*header, *([t, *(measures[name][t, size] for name, size in pairs)] for t in TOWNS)]


@pytest.mark.parametrize("holds", MEASURES)
@pytest.mark.parametrize("arrangement", ["beside", "over", "under", "rows", "carried"])
def test_the_wanted_one_of_several_measures_is_read(read, arrangement, holds):
    measures = {name: drawn(name) for name in sorted(MEASURES.values())}
    assert read(measured(arrangement, measures), holds) == measures[MEASURES[holds]]


@pytest.mark.parametrize("arrangement", ["beside", "over", "rows"])
def test_a_forecast_is_not_taken_for_the_sales_beside_it(read, arrangement):
    assert read(measured(arrangement, {"Forecast": drawn(1), "Sales": PIECES})) == PIECES


@pytest.mark.parametrize("other", ["Varasto", "Returned"])
@pytest.mark.parametrize("arrangement", ["beside", "over"])
def test_unknown_measures_and_returns_beside_the_sales_are_asked_about(read, arrangement, other):
    sold = "Sold" if other == "Returned" else "Myynti"
    rows = measured(arrangement, {other: drawn(1), sold: PIECES})
    with pytest.raises(Question, match=f"--means {sold}=sale"):
        read(rows)
    assert read(rows, means={sold: "sale"}) == PIECES


def test_a_column_that_only_describes_each_branch_holds_no_measures(read):
    rows = [[town, "Stock" if town == "Wels" else "Sales", *row_of(town)] for town in TOWNS]
    assert read([["Store", "Use", *SIZES], *rows], "demand") == PIECES


CARTONS = dict(zip(TOWNS, [4, 1, 5, 2, 7], strict=True))
PACKED = {(town, size): count * CARTONS[town] for (town, size), count in PIECES.items()}


@pytest.mark.parametrize("holds", ["demand", "deliveries"])
@pytest.mark.parametrize("heading", ["Cartons", "CTNS"])
def test_a_ratio_is_multiplied_by_its_cartons_if_the_total_shows_it(read, heading, holds):
    rows = [[t, n, *row_of(t), n * sum(row_of(t))] for t, n in CARTONS.items()]
    assert read([["Store", heading, *SIZES, "Total"], *rows], holds) == PACKED


def test_cartons_without_a_total_are_asked_about(read):
    rows = [["Store", "Cartons", *SIZES], *([t, n, *row_of(t)] for t, n in CARTONS.items())]
    with pytest.raises(Question, match="--column pack=Cartons"):
        read(rows, "demand")
    assert read(rows, "demand", column={"pack": "Cartons"}) == PACKED
    assert read(rows, "demand", column={"ignore": "Cartons"}) == PIECES


def test_the_cartons_that_the_pieces_need_are_no_factor(read):
    rows = [[town, *row_of(town), -(-sum(row_of(town)) // 4)] for town in TOWNS]
    assert read([["Store", *SIZES, "Cartons"], *rows], "demand") == PIECES


@pytest.mark.parametrize("holds", ["demand", "sales"])
@pytest.mark.parametrize(("heading", "times"), [("Packs", 6), ("Pieces", 1)])
def test_packs_are_multiplied_by_their_size_and_pieces_are_not(read, heading, times, holds):
    rows = [["Store", "Size", heading, "Pack size"], *([*key, n, 6] for key, n in PIECES.items())]
    assert read(rows, holds) == {key: count * times for key, count in PIECES.items()}


def turned(names, more=(), total=sum):
    """Return a row for each size, under these names of the towns and with further cells."""
    lines = [[PIECES[town, size] for town in TOWNS] for size in SIZES]
    rows = [[size, *line, *more, total(line)] for size, line in zip(SIZES, lines, strict=True)]
    return [["Size", *names, "Total"], *rows]


def test_a_column_that_the_total_leaves_out_is_asked_about_or_skipped_as_prices(read):
    with pytest.raises(Question, match='"Total" leaves "Hub" out'):
        read(turned([*TOWNS, "Hub"], [4]), "demand")
    assert read(turned([*TOWNS, "Hub"], [4]), "demand", column={"ignore": "Hub"}) == PIECES
    assert read(turned([*TOWNS, "Hinta"], [19.9]), "demand") == PIECES


def test_a_column_that_the_total_counts_in_is_asked_about(read):
    rows = [["Store", *SIZES, "Total", "Pitkä"]]
    rows += [[town, *row_of(town), sum(row_of(town)) + n, n] for town, n in CARTONS.items()]
    with pytest.raises(Question, match='"Total" counts "Pitkä" in'):
        read(rows, "demand")
    assert read(rows, "demand", column={"quantity": "Pitkä"})["Enns", "Pitkä"] == CARTONS["Enns"]


def test_a_town_called_sale_is_a_branch_between_the_others(read):
    names = [town.replace("Wels", "Sale") for town in TOWNS]
    rows = [row[:-1] for row in turned(names)]
    assert read(rows, "demand") == {
        (t.replace("Wels", "Sale"), s): n for (t, s), n in PIECES.items()
    }


@pytest.mark.parametrize("holds", ["demand", "sales"])
@pytest.mark.parametrize("flag", [{"size_after": "-"}, {"size_suffix": 1}])
def test_sizes_are_cut_from_codes_down_the_side_and_across_the_top(read, flag, holds):
    down = [["SKU", *TOWNS], *([f"K71-{s}", *(PIECES[t, s] for t in TOWNS)] for s in SIZES)]
    across = [["Store", *(f"K71-{size}" for size in SIZES)], *([t, *row_of(t)] for t in TOWNS)]
    assert read(down, holds, **flag) == read(across, holds, **flag) == PIECES
