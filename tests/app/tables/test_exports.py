"""Awkward exports give the sales that they hold, or a question. The readings are model-labelled."""

from collections import Counter

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import lotsmith
from lotsmith.demand.account import OVERRULES
from lotsmith.errors import InputError
from lotsmith.tables.options import Reading, reading_from_flags
from lotsmith.tables.readers.sales.files import read_ledger
from lotsmith.tables.refusal import Question
from tests.app.tables import test_layouts

SOLD = [
    (f"2025-03-{13 + n // 3}", branch, product, size, 1 + n * 7 % 4)
    for n, (product, size, branch) in enumerate(
        (p, s, b) for p in ("Tee", "Polo") for s in "SML" for b in ("Ulm", "Hof", "Aue")
    )
]
RIGHT = Counter()
for _, branch, _, size, pieces in SOLD:
    RIGHT[branch, size] += pieces
FEWER = RIGHT - Counter({("Hof", "M"): 1})
PLAIN = "Date,Store,Item,Size,Qty"
ROW = "{d},{b},{p},{s},{q}"


def export(header, row=ROW, *more):
    """The sales as lines of this pattern, and further lines. `m` is money, and `n` counts."""
    lines = [
        row.format(d=d, b=b, p=p, s=s, q=q, n=n, m=q * 45, k="SML".index(s) + 1, g="MF"[n % 2])
        for n, (d, b, p, s, q) in enumerate(SOLD, 100)
    ]
    return "\n".join([header, *lines, *more])


def table_of(ledger):
    table = ledger.table()
    cells = (
        (b, s, table[i, j])
        for i, b in enumerate(ledger.branches)
        for j, s in enumerate(ledger.sizes)
    )
    return {(branch, size): pieces for branch, size, pieces in cells if pieces}


@pytest.fixture
def read(tmp_path):
    def read(text, reading=None, holds="sales", **flags):
        (tmp_path / "s.csv").write_text(text, encoding="utf-8")
        reading = reading or reading_from_flags(**flags)
        return read_ledger([tmp_path / "s.csv"], reading, holds=holds)

    return read


def pivot(header, keys, cell):
    """Each name stands only where it, or one to its left, changes."""
    lines, last = [header], ()
    for row in sorted(SOLD, key=keys):
        same = next(
            (
                at
                for at, pair in enumerate(zip(keys(row), last, strict=False))
                if pair[0] != pair[1]
            ),
            0,
        )
        lines.append(",".join([*[""] * same, *keys(row)[same:], cell(row)]))
        last = keys(row)
    return "\n".join(lines)


def receipts():
    """Only the first line of a receipt has its store, and a web order has none."""
    lines, last = ["Order no,Created at,Location,Lineitem name,Size,Lineitem quantity"], None
    for day, branch, product, size, pieces in sorted(SOLD, key=lambda row: row[1:3]):
        first, last = last != (branch, product), (branch, product)
        lines.append(f"#{branch}{product},{day},{branch * first},{product},{size},{pieces}")
    return "\n".join([*lines, "#9,2025-03-20,,Tee,S,5", "#9,2025-03-20,,Tee,M,5"])


def across(heading, periods):
    rows = [f"{b},{s},{q - 1},1,{q}" for (b, s), q in RIGHT.items()]
    return "\n".join([f"Store,{heading},{periods},Total", *rows])


def branches_across():
    lines = ["Date,Item,Size,Ulm,Hof,Aue,Total"]
    for first in range(0, len(SOLD), 3):
        (day, _, product, size, _), pieces = SOLD[first], [row[4] for row in SOLD[first:][:3]]
        lines.append(",".join([day, product, size, *map(str, [*pieces, sum(pieces)])]))
    return "\n".join(lines)


def with_money(header, row="{q},{m}"):
    """The branches across the top, each with its pieces and its takings."""
    lines = [header]
    for first in range(0, len(SOLD), 3):
        (_, _, product, size, _), pieces = SOLD[first], [row[4] for row in SOLD[first:][:3]]
        cells = [row.format(q=q, m=45 * q) for q in (*pieces, sum(pieces))]
        lines.append(",".join([product, "Navy", size, *cells]))
    return "\n".join(lines)


UNDER_BRANCHES = ",,,Ulm,,Hof,,Aue,,All stores,\nStyle,Colour,Size"
FLAT = "Style,Colour,Size" + "".join(f",{b} units,{b} value" for b in ("Ulm", "Hof", "Aue", "All"))
TOTALS = [
    f"2025-03-20,{{}},Tee,{s},{sum(q for (_, size), q in RIGHT.items() if size == s)}"
    for s in "SML"
]
SAME = {
    "outlet in a row": export(f"{PLAIN},Channel", ROW + ",Outlet"),
    "store in every row": export("Sold on,Retailer,Article,Size,Units,Method", ROW + ",Store"),
    "title": "Sales by store,,,,\nFrom,2025-03-13,to,2025-03-20,\n" + export(PLAIN),
    "loose headings": export(
        "Sales date,Selling location,Product title,Garment size,Net items sold"
    ),
    "snake case": export("txn_date,store_nbr,item_desc,size_desc,sls_qty"),
    "german": export("Belegdatum,Filialname,Artikelbezeichnung,Größe,Verkaufte Menge"),
    "unknown language": export("Dátum,Store,Termék,Méret,Darab"),
    "gender first": export("Date,Store,Item,Sex,Fit size,Qty", "{d},{b},{p},{g},{s},{q}"),
    "store size": export("Date,Store,Store size,Item,Variation,Qty", "{d},{b},L,{p},{s},{q}"),
    "size key": export("Date,Store,Item,size_key,size_label,Qty", "{d},{b},{p},{k},{s},{q}"),
    "size code": export(
        "Date,Store,Item,Size code,Size description,Qty", "{d},{b},{p},{k}0,{s},{q}"
    ),
    "size group": export("Date,Store,Item,Size range,Size,Qty", "{d},{b},{p},S-L,{s},{q}"),
    "variant": export("Date,Store,Item,Variant title,Qty", "{d},{b},{p},Navy / {s},{q}"),
    "attributes": export("Date,Store,Item,Options,Qty", "{d},{b},{p},Colour: Red | Size: {s},{q}"),
    "option 2": export(
        "Date,Store,Item,Option1 Value,Option2 Value,Qty", "{d},{b},{p},Red,{s},{q}"
    ),
    "count": export("Date,Store,Item,Size,Count,Net Sales", ROW + ",{m}"),
    "half without a branch": export(PLAIN, ROW + "\n{d},,{p},{s},1"),
    "quarters": across("Size", "Q1 2025,Q2 2025"),
    "weeks by their first day": across("Size", "w/c 10 Mar,w/c 17 Mar"),
    "an overall": export(PLAIN).replace("Tee", "Overall"),
    "rival of zeros": export(f"{PLAIN},Qty backordered", ROW + ",0"),
    "quotation": export(
        f"{PLAIN},Status", ROW + ",Sales Order", "2025-03-20,Ulm,Tee,S,5,Quotation"
    ),
    "net of refunds": export("Date,Store,Size,Item #,Line Qty (- Refund)", "{d},{b},{s},{k},{q}"),
    "units and sales under each branch": with_money(UNDER_BRANCHES + ",Units,Sales" * 4),
    "money first under each branch": with_money(UNDER_BRANCHES + ",Value,Qty" * 4, "{m},{q}"),
    "branches across, then money": "\n".join(
        line + (",1990" if at else ",Sales €")
        for at, line in enumerate(branches_across().split("\n"))
    ),
    "units and value after each branch": with_money(FLAT),
    "till beside store": export("Date,POS,Store,Size,Qty", "{d},POS {k},{b},{s},{q}"),
    "either option": export(
        "Date,Store,Item,Option1,Option2,Qty", "{d},{b},{p},{s},Red,{q}"
    ).replace("Polo,M,Red", "Polo,Red,M"),
    "lightspeed": export(
        "Date,Receipt Number,Line Type,Quantity,Details,Register,AccountCodeSale",
        "{d},{n},Sale,{q},{q} X {p} / Navy / {s},{b},\n{d},{n},Sale Line,{q},{p} / Navy / {s},{b},"
        "\n{d},{n},Payment,,Cash,{b},",
    ),
    "money beside": export(f"{PLAIN},Net sales,Unit price", ROW + ",{m},45"),
    "stock beside": export(f"{PLAIN},Qty on hand,Stock qty", ROW + ",{n},7"),
    "net beside gross": export(
        "Date,Store,Item,Size,Net qty,Gross qty,Returned qty", ROW + ",{q}1,2"
    ),
    "region": export("Date,Store region,Store,Item,Size,Qty", "{d},South,{b},{p},{s},{q}"),
    "void flag": export(f"{PLAIN},is_void", ROW + ",0", "2025-03-20,Ulm,Tee,S,5,1"),
    "cancelled at": export(f"{PLAIN},Cancelled at", ROW + ",", "2025-03-20,Ulm,Tee,S,5,2025-03-21"),
    "status": export(
        f"{PLAIN},Order status", ROW + ",Completed", "2025-03-20,Ulm,Tee,S,5,Canceled"
    ),
    "refunded order": export(f"{PLAIN},Status", ROW + ",paid", "2025-03-20,Ulm,Tee,S,5,refunded"),
    "storno": export(f"{PLAIN},Storniert", ROW + ",nein", "2025-03-20,Ulm,Tee,S,5,ja"),
    "reversal": export(
        f"{PLAIN},Type",
        ROW + ",Sale",
        "2025-03-20,Ulm,Tee,S,5,Sale",
        "2025-03-20,Ulm,Tee,S,-5,Void",
    ),
    "ledger": export(
        f"{PLAIN},Entry Type",
        "{d},{b},{p},{s},-{q},Sale",
        "2025-03-13,Ulm,Tee,S,90,Purchase",
        "2025-03-13,Ulm,Tee,S,-9,Transfer",
        "2025-03-13,Ulm,Tee,S,-2,Negative Adjmt.",
    ),
    "negative": export(PLAIN, "{d},{b},{p},{s},-{q}"),
    "purchase at a till": export(f"{PLAIN},Type", ROW + ",Purchase"),
    "child by id": export("line_id,parent_line_id," + PLAIN, "{n},," + ROW + "\n{n}5,{n}," + ROW),
    "parent without size": export(
        "line_id,parent_id," + PLAIN, "{n},,{d},{b},{p},,{q}\n{n}5,{n}," + ROW
    ),
    "child by type": export(f"{PLAIN},product_type", ROW + ",configurable\n" + ROW + ",simple"),
    "no size": export(
        PLAIN, ROW, *(f"2025-03-20,Ulm,Bag,{s},5" for s in ("N/A", "(none)", "-", "None"))
    ),
    "no branch": export(PLAIN, ROW, "2025-03-20,,Tee,S,5", "2025-03-20,NULL,Tee,S,5"),
    "capitals": export(PLAIN).replace("Ulm", "ULM", 1).replace("Hof", "hof", 2),
    **{
        name: export(PLAIN, ROW, *(t.format(name) for t in TOTALS))
        for name in ("All shops", "Company", "Összesen", "Chain total")
    },
    "sum first": export("\n".join([PLAIN, *(t.format("All doors and web") for t in TOTALS)])),
    "pivot": pivot("Store,Item,Size,Sum of Qty", lambda r: r[1:4], lambda r: str(r[4])),
    "total look": pivot("Store,Item,Size,Qty", lambda r: r[1:4], lambda r: str(r[4])).replace(
        "Tee", "Total look"
    ),
    "pivot by item": pivot(
        "Item,Store,Size,Qty", lambda r: (r[2], r[1], r[3]), lambda r: str(r[4])
    ),
    "receipts": receipts(),
    "weeks": across("Size", "2025-W11,2025-W12"),
    "bare weeks": across("Size", "W31,W32"),
    "months": across("Size", "Jan,Feb"),
    "months of a year": across("Variant", "Units Jan 2025,Units Feb 2025"),
    "days": across("Size", "2025-03-13,2025-03-14"),
    "branches across": branches_across(),
}
ONE_RETURN = {
    "negative": export(PLAIN, ROW, "2025-03-20,Hof,Tee,M,-1"),
    "typed": export(f"{PLAIN},Doc type", ROW + ",Invoice", "2025-03-20,Hof,Tee,M,1,Credit note"),
    "typed and negative": export(
        f"{PLAIN},Event", ROW + ",Payment", "2025-03-20,Hof,Tee,M,-1,Refund"
    ),
    "letters": export(f"{PLAIN},Txn type", ROW + ",S", "2025-03-20,Hof,Tee,M,1,R"),
    "no heading word": export(f"{PLAIN},Was", ROW + ",Verkauf", "2025-03-20,Hof,Tee,M,1,Retoure"),
    "flag": export(f"{PLAIN},Is return", ROW + ",FALSE", "2025-03-20,Hof,Tee,M,1,TRUE"),
    "compound heading": export(f"{PLAIN},Retourenmenge", ROW + ",0", "2025-03-20,Hof,Tee,M,1,2"),
    "by money": export(f"{PLAIN},Amount", ROW + ",{m}", "2025-03-20,Hof,Tee,M,1,-45"),
    "column": export(f"{PLAIN},Returns", ROW + ",0", "2025-03-20,Hof,Tee,M,2,3"),
    "negative column": export(f"{PLAIN},Items refunded", ROW + ",", "2025-03-20,Hof,Tee,M,,-1"),
    "ledger": export(
        f"{PLAIN},Entry Type", "{d},{b},{p},{s},-{q},Sale", "2025-03-20,Hof,Tee,M,1,Sale"
    ),
}


@pytest.mark.parametrize("name", SAME)
def test_an_awkward_export_holds_the_same_sales(read, name):
    assert table_of(read(SAME[name])) == RIGHT


@pytest.mark.parametrize("name", ONE_RETURN)
def test_a_return_is_taken_off_however_it_is_written(read, name):
    ledger = read(ONE_RETURN[name])
    assert table_of(ledger) == FEWER
    assert "taken off" in ledger.notes[0]


def test_one_ledger_gives_both_sales_and_deliveries(read):
    assert table_of(read(SAME["ledger"], holds="deliveries"))["Ulm", "S"] == 90 - 9 - 2


@pytest.mark.parametrize(
    ("text", "words", "choice"),
    [
        (export("Date,Store,SKU,Sex,Qty", "{d},{b},{p}-{s},{g},{q}"), '--size-after "-"', 0),
        (export("Date,Store,Item,Qty", "{d},{b},{p} ({s}),{q}"), '--size-after "("', 0),
        (export("Date,Store,Item,Qty", "{d},{b},{p} - {s} / Navy,{q}"), '--size-after " - "', 0),
        (
            export("Date,Store,SKU,Dept,Kód,Qty", "{d},{b},{p}-{s},x,{g},{q}").replace(
                ",F,", ",L,"
            ),
            "product code",
            0,
        ),
        (export("Date,Shop,Description,Qty", "{d},{b},{p} Navy {s},{q}"), '--size-after " "', 0),
        (export("Date,Magasin,Référence,Qté", "{d},{b},{p}-{s},{q}"), '--size-after "-"', 0),
        (export("Date,Bolt,Termék,Size,Qty"), "known to hold the branches", 0),
        (
            export("Date,Store,Item,Size,Qty picked,Qty billed", "{d},{b},{p},{s},{n},{q}"),
            "pieces could",
            1,
        ),
        (
            export("Date,Store,Item,UK size,US size,Qty", "{d},{b},{p},{s},X{s},{q}").replace(
                "XM", "XXL"
            ),
            "sizes could",
            0,
        ),
    ],
)
def test_a_doubt_is_a_question_that_its_choice_settles(read, text, words, choice):
    with pytest.raises(Question) as question:
        read(text)
    assert words in str(question.value)
    assert table_of(read(text, Reading().choosing(question.value.choices[choice]))) == RIGHT


@pytest.mark.parametrize("heading", ["Net Sales", "Sales", "Revenue", "Amount", "Umsatz", "Total"])
def test_money_in_whole_amounts_is_not_read_as_pieces(read, heading):
    with pytest.raises(Question, match=f'"{heading}" looks like money'):
        read(export(f"Date,Store,Item,Size,{heading}", "{d},{b},{p},{s},{m}"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            export("Date,Dealer,Item,Sales method,Price,Units", "{d},{b},{p},Outlet,4{k},{q}"),
            "no column holds the size",
        ),
        (export("Date,Store,Item,Gender,Qty", "{d},{b},{p},{g},{q}"), "no column holds the size"),
        (export("Date,Colour,Item,Size,Qty"), "to hold the branches"),
        (
            export(PLAIN, ROW, "Date,Store,Item,Qty,Size", "2025-03-20,Ulm,Tee,1,S"),
            "a second header",
        ),
        (
            export(PLAIN, ROW, "", "Shop,Day,Article,Pieces,Size", "Ulm,2025-03-20,Tee,1,S"),
            "a second header",
        ),
    ],
)
def test_what_a_file_lacks_is_said(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize(
    ("text", "reason", "changes"),
    [
        (SAME["void flag"], "voided", {("Ulm", "S"): 5}),
        (SAME["no branch"], "no-branch", {("(none)", "S"): 10}),
        (SAME["no size"], "no-size", {("Ulm", "(none)"): 20}),
        (SAME["child by id"], "parts", RIGHT),
        (SAME["child by type"], "parts", RIGHT),
        (SAME["ledger"], "movements", {("Ulm", "S"): -79}),
        (SAME["negative"], "signs", {key: -2 * pieces for key, pieces in RIGHT.items()}),
        (
            SAME["All shops"],
            "totals",
            {("All shops", s): sum(RIGHT[b, s] for b in ("Ulm", "Hof", "Aue")) for s in "SML"},
        ),
        (SAME["capitals"].replace("hof", "Hof"), "spellings", {("ULM", "S"): 1, ("Ulm", "S"): -1}),
        (ONE_RETURN["typed"], "returns", {}),
    ],
)
def test_what_is_set_aside_or_merged_can_be_overruled(read, text, reason, changes):
    assert reason in read(text).accounts[0].open_to
    overruled, expected = read(text, overrule=reason), Counter(RIGHT)
    expected.update(changes)
    assert table_of(overruled) == {key: pieces for key, pieces in expected.items() if pieces}
    assert reason in overruled.accounts[0].open_to


FATES = {
    "used": "2025-03-20,{b},Tee,{s},{q},Sale,Shop",
    "returns": "2025-03-20,{b},Tee,{s},{q},Return,Shop",
    "voided": "2025-03-20,{b},Tee,{s},{q},Void,Shop",
    "movements": "2025-03-20,{b},Tee,{s},{q},Transfer,Shop",
    "no-branch": "2025-03-20,NULL,Tee,{s},{q},Sale,Shop",
    "no-size": "2025-03-20,{b},Bag,,{q},Sale,Shop",
    "totals": ",Total,,,{q},,",
    "filtered": "2025-03-20,{b},Tee,{s},{q},Sale,Web",
    "no-quantity": "2025-03-20,{b},Tee,{s},,Sale,Shop",
    "headers": f"{PLAIN},Type,Channel",
    "remarks": "Printed by the till,,,,,,",
}
LINES = st.tuples(
    st.sampled_from(list(FATES)),
    st.sampled_from(["Ulm", "Hof"]),
    st.sampled_from("SML"),
    st.integers(1, 9),
)


@settings(max_examples=60, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(LINES, max_size=30), st.sets(st.sampled_from(["voided", "no-size", "returns"])))
def test_the_parts_of_the_account_add_up_to_the_file(read, lines, overruled):
    more = [FATES[fate].format(b=b, s=s, q=q) for fate, b, s, q in lines]
    text = export(FATES["headers"], ROW + ",Sale,Shop", *more)
    ledger = read(text, where="Channel=Shop", overrule=overruled)
    rows, pieces = Counter(used=len(SOLD)), Counter(used=RIGHT.total())
    for fate, _, _, count in lines:
        sign = -1 if fate == "returns" and fate not in overruled else "{q}" in FATES[fate]
        fate = "used" if fate in overruled - {"returns"} else fate
        rows[fate] += 1
        pieces[fate] += sign * count
    (account,) = ledger.accounts
    assert account.rows == len(text.splitlines()) - 1
    assert {"used": account.used} | {part.reason: part.rows for part in account.parts} == rows
    assert {"used": account.pieces} | {part.reason: part.pieces for part in account.parts} == pieces
    assert ledger.pieces.sum() == pieces["used"] + min(pieces["returns"], 0)


def cases_of(test):
    (mark,) = test.pytestmark
    return [case[0].replace(" / ", "\n") + "\n" for case in mark.args[1]]


@pytest.mark.parametrize(
    "text",
    [
        *cases_of(test_layouts.test_an_untidy_table_reads_as_the_clean_one_with_a_note),
        *cases_of(test_layouts.test_sizes_are_found_however_they_are_labelled),
        *cases_of(test_layouts.test_no_branch_is_lost_to_a_coincidence),
        "Store,Qty\nUlm,4\nHof,7",
    ],
)
def test_what_reads_as_demand_reads_the_same_as_sales_and_is_accounted_for(read, tmp_path, text):
    ledger = read(text)
    demand = lotsmith.read_demand(tmp_path / "s.csv")
    rows = zip(demand.branches, demand.values.tolist(), strict=True)
    cells = {(b, s): q for b, row in rows for s, q in zip(demand.sizes, row, strict=True) if q}
    assert table_of(ledger) == cells
    for account in (*demand.accounts, *ledger.accounts):
        assert account.used + sum(part.rows for part in account.parts) == account.rows
        assert account.pieces == demand.total


def test_the_json_and_the_notes_give_the_account(tmp_path):
    (tmp_path / "s.csv").write_text(ONE_RETURN["negative"] + "\n2025-03-20,,Tee,S,5")
    answer = lotsmith.estimate(tmp_path / "s.csv").to_dict()
    said = "s.csv: 20 rows: 18 used, 1 return taken off, 1 without a branch set aside."
    assert answer["notes"][0] == said
    parts = [
        {"reason": "returns", "rows": 1, "pieces": -1},
        {"reason": "no-branch", "rows": 1, "pieces": 5},
    ]
    assert answer["accounts"] == [
        {"file": "s.csv", "rows": 20, "used": 18, "pieces": RIGHT.total(), "parts": parts}
    ]
    with pytest.raises(InputError, match=", ".join(OVERRULES)):
        lotsmith.estimate(tmp_path / "s.csv", overrule="everything")


def test_returns_beyond_the_sales_of_a_branch_and_size_are_named(tmp_path):
    path = tmp_path / "till.csv"
    path.write_text("Store,Size,Qty\nUlm,S,5\nUlm,M,1\nUlm,M,-3\nKiel,S,2\nKiel,M,4\n")
    estimate = lotsmith.estimate(path)
    assert estimate.total == pytest.approx(11)
    assert any("That adds 2 pieces" in note for note in estimate.notes)


def test_a_demand_sheet_with_units_and_money_under_each_branch(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_text(",Ulm,,Hof,\nSize,Units,Value,Units,Value\nS,1,45,2,90\nM,3,135,4,180\n")
    demand = lotsmith.read_demand(path)
    assert (demand.branches, demand.values.tolist()) == (("Ulm", "Hof"), [[1, 3], [2, 4]])


def test_a_german_article_number_is_the_product_and_a_footer_is_not_carried_into(read):
    ledger = read(export("Datum,Filiale,Art.-Nr.,Gr.,Menge,Bon", ROW + ",{n}", "Erstellt am 1.4."))
    assert sorted(ledger.products) == ["Polo", "Tee"]
    assert not any("carried" in note for note in ledger.notes)
