"""An order for one reader, what heads it, and the files it never replaces."""

import shutil
import sys
import zipfile
from dataclasses import replace
from datetime import date, datetime

import openpyxl
import pypdf
import pytest

import lotsmith
from lotsmith import InputError, write_order
from lotsmith.project.days import parse_date
from lotsmith.project.details import Details
from lotsmith.project.money import parse_price
from lotsmith.sample import sample_history
from tests.app.order.plans import made_up_result, numbered

RESULT = made_up_result([f"Shop {n}" for n in numbered(9)], source="secret.xlsx", proved=False)
HEADING = {
    "company": "Moda Nord",
    "order_number": "0815",
    "price": "€4.27",
    "order_date": date(2027, 1, 15),
    "delivery_date": "31.03.2027",
}


def all_text(path):
    if path.suffix == ".csv":
        return path.read_text(encoding="utf-8")
    if path.suffix == ".pdf":
        reader = pypdf.PdfReader(path)
        return "\n".join(page.extract_text() for page in reader.pages) + str(reader.metadata)
    with zipfile.ZipFile(path) as zipped:
        text = "".join(name + zipped.read(name).decode() for name in zipped.namelist())
    return text.replace("dcterms", "").replace("dc/terms", "")  # the format's own words


def table(path, sheet):
    rows = list(openpyxl.load_workbook(path)[sheet].values)
    header, *body = rows[next(at for at, row in enumerate(rows) if "Lot-type" in row) :]
    return [dict(zip(header, row, strict=True)) for row in body]


@pytest.mark.parametrize("name", ["o.xlsx", "o.pdf"])
def test_the_supplier_learns_the_order_and_nothing_else(tmp_path, name):
    write_order(RESULT, tmp_path / name, **HEADING)
    assert "proved" in all_text(tmp_path / name)
    write_order(RESULT, tmp_path / name, **HEADING, for_="supplier")
    text = all_text(tmp_path / name)
    value = f"{RESULT.total * 4.27:,.2f} EUR, at 4.27 EUR"
    for shown in "Moda Nord", "0815", "2027-01-15", "2027-03-31", value:
        assert shown in text
    for hidden in "secret", "demand", "terms", "proved", "branch", "shop", "summary", "allocation":
        assert hidden not in text.lower()


def test_the_suppliers_sheet_is_the_buyers(tmp_path):
    write_order(RESULT, tmp_path / "all.xlsx")
    write_order(RESULT, tmp_path / "o.xlsx", for_="supplier")
    assert openpyxl.load_workbook(tmp_path / "o.xlsx").sheetnames == ["Order"]
    assert table(tmp_path / "o.xlsx", "Order") == table(tmp_path / "all.xlsx", "Order")


def test_the_warehouse_picks_the_plan_and_sees_no_price(tmp_path):
    (tmp_path / "d.csv").write_text("Branch,S,M\na,2,4\nb,9,0\nc,0,0\nd,1,2\ne,3,3\nf,6,6\n")
    demand = lotsmith.read_demand(tmp_path / "d.csv")
    result = lotsmith.plan(
        demand, lots=[[1, 2], [1, 1]], lot_types=2, loose_cost=0.5, multiples=(0, 6)
    )
    write_order(result, path := tmp_path / "o.xlsx", **HEADING, for_="warehouse")
    by_branch, by_type = table(path, "Picking by branch"), table(path, "Picking by lot-type")
    picked = {
        row["Branch"]: [int(n) * (row["Lots"] or 1) for n in row["Holds"].split("-")]
        for row in by_branch
    }
    assert picked == {"a": [2, 4], "b": [9, 0], "d": [1, 2], "e": [3, 3], "f": [6, 6]}
    assert [row["Lot-type"] for row in by_type] == ["A", "A", "B", "B", "Loose"]
    assert sorted(by_type, key=lambda row: row["Branch"]) == by_branch
    assert [row["Pieces"] for row in table(path, "Allocation")] == [6, 9, 0, 3, 6, 12]
    assert "2027-03-31" in all_text(path)
    assert not [word for word in ("4.27", "EUR", "Value", "d.csv") if word in all_text(path)]


@pytest.mark.parametrize(
    ("name", "keywords", "reason"),
    [
        ("o.csv", {"for_": "supplier"}, "not for the supplier"),
        ("o.pdf", {"for_": "warehouse"}, "names no branch"),
        ("o.xlsx", {"for_": "shop"}, "supplier or warehouse"),
        ("o.xlsx", {"price": "$4", "currency": "EUR"}, "Give only one"),
        ("o.xlsx", {"order_date": "2027-02-01", "delivery_date": "2027-01-31"}, "is before"),
    ],
)
def test_what_cannot_be_sent_is_refused(tmp_path, name, keywords, reason):
    with pytest.raises(InputError, match=reason):
        write_order(RESULT, tmp_path / name, **keywords)
    assert not (tmp_path / name).exists()


def test_a_price_may_name_its_currency():
    typed = {"4.20": "", "€4.20": "EUR", "4,20 €": "EUR", "eur 4.20": "EUR", "$4.20": "$"}
    for text, currency in (typed | {"4.20 USD": "USD", "CHF\xa04.20": "CHF"}).items():
        assert parse_price(text) == (4.2, currency)
    for text in "€180.000", "4.20 pcs", "€", "€4.20 USD", "-€4", "€-4", "inf", "":
        with pytest.raises(InputError):
            parse_price(text)


def test_a_date_is_read_only_if_it_is_clear():
    for text in "2027-03-31", "31.3.2027", "3/31/2027", "31-Mar-2027", datetime(2027, 3, 31, 9):
        assert parse_date(text) == date(2027, 3, 31)
    with pytest.raises(InputError, match="Write 2027-03-04 or 2027-04-03"):
        parse_date("03/04/2027")
    for text in "31.02.2027", "31.03.27", "46477", "soon":
        with pytest.raises(InputError, match="is not a date"):
            parse_date(text)


def test_details_come_back_from_json_and_unsound_ones_do_not():
    details = Details("Polo", price=4.2, currency="EUR", order_date=date(2027, 1, 15))
    assert Details.from_json(details.to_json()) == details
    for unsound in {"price": -1}, {"article": 7}, {"order_date": "soon"}, {"size": "M"}:
        with pytest.raises((ValueError, TypeError)):
            Details.from_json(unsound)


def test_the_demand_file_is_never_replaced(tmp_path, monkeypatch):
    file, content = tmp_path / "d.csv", "Branch,S,M\na,2,4\nb,1,2\n"
    file.write_text(content)
    (tmp_path / "other").mkdir()
    (tmp_path / "other" / "same.csv").hardlink_to(file)  # as another letter case is, on some disks
    names = [file, "../d.csv", "same.csv"]
    if sys.platform != "win32":  # there, only an administrator may make a symbolic link
        (tmp_path / "other" / "link.csv").symlink_to(file)
        names.append("link.csv")
    monkeypatch.chdir(tmp_path)
    demand = lotsmith.read_demand("d.csv")
    result = lotsmith.plan(replace(demand, values=2 * demand.values), exclude=["b"])
    monkeypatch.chdir("other")
    for name in names:
        for write, what in (write_order, result), (lotsmith.write_demand, demand):
            with pytest.raises(InputError, match="being read"):
                write(what, name)
    assert file.read_text() == content
    write_order(result, "d.csv")  # only its namesake


def test_nor_are_the_files_it_was_estimated_from(tmp_path):
    sales, deliveries = (
        shutil.copy(path, tmp_path / f"{at}.csv") for at, path in enumerate(sample_history())
    )
    estimate = lotsmith.estimate(sales, deliveries=deliveries)
    result = lotsmith.plan(estimate, lot_types=1)
    for path in sales, deliveries:
        for write, what in (write_order, result), (lotsmith.write_demand, estimate):
            with pytest.raises(InputError, match="being read"):
                write(what, path)
