import datetime

import openpyxl
import pytest

from lotsmith import InputError
from lotsmith.files import safe_name
from lotsmith.planning.terms.declared import parse_terms
from lotsmith.season.entries import read_season
from lotsmith.season.overview import Line, file_names, overview_table
from tests.app.season.sheets import write_demand, write_season

MEANT = {
    "total": 11190,
    "tolerance": 2.5,
    "per_size": (1, 3),
    "lot_size": (4, 30),
    "require": ["1-2-2-1", "1-1-1-1"],
    "exclude": ["007"],
    "carton": [6, 12],
}


def test_cells_that_excel_has_reinterpreted_mean_what_was_typed(tmp_path):
    write_demand(tmp_path / "in" / "d.csv", 0)
    book = openpyxl.Workbook()
    book.active.append(["Spring 2027"])
    headings = ["Total", "Tolerance (%)", "Per size", "--lot-size", "REQUIRE", "exclude", "carton"]
    book.active.append(["Article", "Demand", *headings, "Price", "Remark"])
    typed = [11190, 0.025, datetime.time(1, 3), datetime.timedelta(hours=4, minutes=30)]
    book.active.append([4711, "in\\d.csv", *typed, "1-2-2-1, 1:1:1:1", 7, "6, 12", 4.5, "soon"])
    book.active["D3"].number_format = "0.0%"
    book.active.append(["Total", None, 11190])
    book.save(tmp_path / "season.xlsx")
    (entry,), notes = read_season(tmp_path / "season.xlsx")
    assert (entry.details.article, entry.details.price) == ("4711", 4.5)
    assert entry.load().terms == parse_terms(MEANT | {"exclude": "7"})
    assert notes == [
        'Not used, since no term is called so: "Remark".',
        "Skipped row 4, which is no article.",
    ]


def test_a_german_csv_reads_the_same(tmp_path):
    write_demand(tmp_path / "dö.csv", 0)
    text = (
        "article;demand;total;tolerance;per_size;lot_size;require;exclude;carton\r\n"
        'Größe;dö.csv;11.190;2,5;01:03;04:30:00;"1-2-2-1;1-1-1-1";007;6,12\r\n'
    )
    (tmp_path / "season.csv").write_bytes(text.encode("cp1252"))
    (entry,), _ = read_season(tmp_path / "season.csv")
    assert (entry.details.article, entry.load().terms) == ("Größe", parse_terms(MEANT))


def test_a_pack_that_became_a_date_is_refused_at_its_cell(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["article", "demand", "usual"])
    book.active.append(["Tee", "d.csv", datetime.date(2001, 2, 1)])
    book.save(tmp_path / "season.xlsx")
    assert (
        "cell C2: usual: Excel made the date" in read_season(tmp_path / "season.xlsx")[0][0].error
    )


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (
            {"article": "a", "demand": "d", "lot_type": 2},
            'cell C1: "lot_type" is no term. Write "lot_types"',
        ),
        ({"article": "a", "demand": "d", "total": 2, "Total": 3}, "heads two columns"),
        ({"name": "a", "file": "d"}, "no row has the headings"),
    ],
)
def test_a_doubtful_heading_refuses_the_sheet(tmp_path, row, message):
    with pytest.raises(InputError, match=message):
        read_season(write_season(tmp_path / "season.csv", [row]))


def test_file_names_are_safe_and_distinct_and_spare_the_inputs(tmp_path):
    names = [
        "../up",
        "a/b",
        "a:b",
        "TEE",
        "tee",
        "con",
        "Overview",
        "",
        "é",
        "e\u0301",
        "x" * 300,
        "x" * 301,
        "in",
    ]
    overview, files = file_names(names, tmp_path, [tmp_path / "IN.xlsx"])
    assert files[:4] == ["_up.xlsx", "a_b.xlsx", "a_b (2).xlsx", "TEE.xlsx"]
    assert files[4:7] == ["tee (2).xlsx", "_con.xlsx", "Overview (2).xlsx"]
    assert files[-1] == "in (2).xlsx"
    assert len({name.casefold() for name in (overview, *files)}) == len(names) + 1
    assert max(len(name.encode()) for name in files) < 140
    assert safe_name("Łódź 東京") == "Łódź 東京"


def test_a_quantity_is_the_total_unless_that_has_its_own_column(tmp_path):
    row = {"article": "Boot", "demand": "d.csv", "Pieces to order": 5000}
    for more, total in (({}, 5000), ({"total": 700}, 700)):
        (entry,), notes = read_season(write_season(tmp_path / "s.csv", [row | more]))
        assert entry.terms == {"total": total}
        assert '"Pieces to order"' in notes[0]


def test_inputs_are_spared_on_a_disk_that_ignores_letter_case(tmp_path, monkeypatch):
    """There both spellings are one folder, and resolving a path makes neither into the other."""
    (tmp_path / "Demand").mkdir()
    if not (tmp_path / "demand").exists():
        (tmp_path / "demand").symlink_to("Demand")
    monkeypatch.setattr("os.path.realpath", str)
    inputs = [tmp_path / "Demand" / name for name in ("polo.xlsx", "Cafe\u0301.xlsx")]
    _, files = file_names(["Polo", "Caf\xe9", "Tee"], tmp_path / "demand", inputs)
    assert files == ["Polo (2).xlsx", "Caf\xe9 (2).xlsx", "Tee.xlsx"]


def test_values_in_different_currencies_are_not_added_up():
    def lines(*currencies):
        return [Line("A", "optimal", objective=1, value=10.0, currency=c) for c in currencies]

    same, mixed = overview_table(lines("EUR", "EUR")), overview_table(lines("EUR", "USD"))
    assert (same.header[4], same.total[4]) == ("Value in EUR", 20)
    assert [row[4] for row in (*mixed.rows, mixed.total)] == ["10.00 EUR", "10.00 USD", None]
