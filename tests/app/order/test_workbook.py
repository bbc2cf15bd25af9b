import zipfile
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from lotsmith.demand.lot_text import Lot
from lotsmith.errors import InputError
from lotsmith.order.export import write_order
from solver_core.model.problem import Outcome
from tests.app.order.plans import made_up_result, numbered

ODD_NAMES = [
    "=1+1",
    "{=A1}",
    "007",
    "1E5",
    "<b>Mall</b>",
    "<r>x</r>",
    "bell\x07\x00",
    "two\nlines",
    " edge ",
    "mailto:a",
    "#N/A",
    "_x0041_ & co\r",
    "Total",
    "Bán lẻ 東京",
]


@pytest.fixture
def written(tmp_path):
    def write(result):
        write_order(result, tmp_path / "order.xlsx")
        return openpyxl.load_workbook(tmp_path / "order.xlsx")

    return write


def table(sheet, first_heading):
    rows = list(sheet.values)
    top = next(i for i, row in enumerate(rows) if row[0] == first_heading)
    return [dict(zip(rows[top], row, strict=True)) for row in rows[top + 1 :]]


def facts(sheet):
    return {row[0]: row[1] for row in sheet.values}


def all_text(sheet):
    return "\n".join(cell for row in sheet.values for cell in row if isinstance(cell, str))


def test_the_three_sheets_agree_with_each_other_and_with_the_plan(written):
    result = made_up_result(numbered(50))
    book = written(result)
    assert book.sheetnames == ["Order", "Allocation", "Summary"]
    *lines, total = table(book["Order"], "Lot-type")
    branches = table(book["Allocation"], "Branch")
    assert list(total) == ["Lot-type", "S", "M", "L", "Pieces per lot", "Lots", "Pieces"]
    assert list(branches[0]) == ["Branch", "Lot-type", "Lots", "S", "M", "L", "Pieces"]
    assert [[row[size] for size in "SML"] for row in branches] == result.supply.tolist()
    for line in lines:
        getting = [row for row in branches if row["Lot-type"] == line["Lot-type"]]
        assert line["Lots"] == sum(row["Lots"] for row in getting)
        assert line["Pieces"] == sum(row["Pieces"] for row in getting)
        assert line["Pieces per lot"] == sum(line[size] for size in "SML")
        assert all(row["M"] == row["Lots"] * line["M"] for row in getting)
    for column in "S", "M", "L", "Lots", "Pieces":
        assert total[column] == sum(row[column] for row in branches)
    *by_size, overall = table(book["Summary"], "Size")[:4]
    excess = result.supply - result.demand.values
    assert [row["Ordered"] for row in by_size] == [total[size] for size in "SML"]
    assert [row["Over"] for row in by_size] == pytest.approx(np.maximum(excess, 0).sum(0))
    assert overall["Ordered"] == total["Pieces"]
    assert overall["Short"] + overall["Over"] == pytest.approx(np.abs(excess).sum())


def test_a_branch_that_gets_nothing_has_no_lot_type(written):
    book = written(made_up_result(numbered(4)))
    assert list(table(book["Allocation"], "Branch")[3].values()) == ["0004", None, 0, 0, 0, 0, 0]
    assert "for 3 of 4 branches" in all_text(book["Order"])


def test_names_stay_text(written):
    result = made_up_result(ODD_NAMES, ["=S", "38", "<r>"], source="=cmd.xlsx")
    book = written(replace(result, notes=("=2+2",)))
    rows = table(book["Allocation"], "Branch")
    assert [unescape(row["Branch"]) for row in rows] == ODD_NAMES
    assert list(rows[0])[3:6] == ["=S", "38", "<r>"]
    assert facts(book["Summary"])["Source file"] == "=cmd.xlsx"
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert not any(cell.hyperlink for cell in cells)


@pytest.mark.parametrize(
    ("source", "header"),
    [
        ("H&M &[Page].xlsx", "&amp;LH&amp;&amp;M &amp;&amp;[Page].xlsx&amp;R"),
        ("a\x01b\udcff.csv", "&amp;La b .csv&amp;R"),
        ("&" * 250, "&amp;L" + "&amp;" * 158 + "…&amp;R"),
    ],
    ids=["codes", "not printable", "too long"],
)
def test_the_source_name_is_no_code_in_the_page_header(tmp_path, source, header):
    write_order(made_up_result(numbered(3), source=source), tmp_path / "order.xlsx")
    with zipfile.ZipFile(tmp_path / "order.xlsx") as archive:
        assert header in archive.read("xl/worksheets/sheet1.xml").decode()


def test_a_size_named_like_a_fixed_column_gets_its_own_heading(written):
    result = made_up_result(numbered(5), ["Lots", "pieces", "Size Lots"])
    row = table(written(result)["Allocation"], "Branch")[1]
    assert row["Lots"] == 2
    assert [row["Size Size Lots"], row["Size pieces"], row["Size Lots"]] == list(result.supply[1])


@pytest.mark.parametrize(("sizes", "orientation"), [(5, "portrait"), (14, "landscape")])
def test_the_header_stays_in_view_and_prints_on_every_page(written, sizes, orientation):
    book = written(made_up_result(numbered(5), [str(36 + size) for size in range(sizes)]))
    for sheet, heading in (book["Order"], "Lot-type"), (book["Allocation"], "Branch"):
        top = next(cell.row for cell in sheet["A"] if cell.value == heading)
        assert sheet.freeze_panes == f"B{top + 1}"
        assert sheet.print_title_rows == f"${top}:${top}"
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert sheet.page_setup.fitToHeight == 0
        assert sheet.page_setup.orientation == orientation
        assert sheet.cell(top + 1, sheet.max_column).number_format == "#,##0"


def test_a_long_name_widens_its_column_and_a_very_long_one_heightens_its_row(written):
    name = "Outlet by the ring road"
    sheet = written(made_up_result(["1", name, 3 * name, "4"]))["Allocation"]
    assert sheet.column_dimensions["A"].width > len(name)
    assert sheet.row_dimensions[sheet.max_row - 2].height is None
    assert sheet.row_dimensions[sheet.max_row - 1].height >= 30


@pytest.mark.parametrize("branches", [1, 2, 3, 40])
def test_every_branch_has_one_row_in_the_same_formats(written, branches):
    sheet = written(made_up_result(numbered(branches), numbered(30)))["Allocation"]
    assert [row["Branch"] for row in table(sheet, "Branch")] == numbered(branches)
    rows = list(sheet.rows)[-branches:]
    assert len({tuple(cell.style_id for cell in row) for row in rows}) == 1
    assert sheet.auto_filter.ref == f"A{rows[0][0].row - 1}:{rows[-1][-1].coordinate}"


def test_only_a_plan_that_is_not_proved_says_so(written):
    book = written(made_up_result(numbered(9), proved=False))
    assert "not proved" in all_text(book["Order"])
    assert "not proved" in all_text(book["Summary"])
    assert facts(book["Summary"])["Gap"] == pytest.approx(0.25)
    book = written(made_up_result(numbered(9)))
    assert not any("not proved" in all_text(sheet).lower() for sheet in book)


def test_the_usual_pack_and_the_sweep_stand_beside_the_plan(written):
    result = made_up_result(numbered(9))
    plan = result.outcome.plan
    doubled = replace(plan, lots=2 * plan.lots, objective=2 * plan.objective)
    usual = replace(result, outcome=replace(result.outcome, plan=doubled))
    none = replace(
        result,
        terms=replace(result.terms, lot_types=1),
        outcome=Outcome("infeasible", None, 0, "proof"),
        conflict="No lot size divides 7.",
    )
    result = replace(result, terms=replace(result.terms, usual=Lot((1, 2, 1))))
    sheet = written(replace(result, usual=usual, sweep=(none, result)))["Summary"]
    assert table(sheet, "Size")[3]["Usual pack ordered"] == 2 * result.total
    assert "50.0 % closer" in all_text(sheet)
    one, three = table(sheet, "Lot-types")[:2]
    assert (one["Pieces off demand"], one["Status"]) == (None, "no plan")
    assert (three["Lot-types"], three["Status"]) == ("at most 3", "proved")
    assert three["Pieces off demand"] == pytest.approx(result.objective)

    sheet = written(replace(result, usual=none))["Summary"]
    assert "1-2-1 gives no plan. No lot size divides 7." in all_text(sheet)
    assert "Usual pack ordered" not in all_text(sheet)


def test_a_note_too_long_for_one_cell_is_kept_whole(written):
    names = [f"shop{number}" for number in range(5000)]
    sheet = written(replace(made_up_result(numbered(3)), notes=(" ".join(names),)))["Summary"]
    assert all_text(sheet).split()[-5000:] == names


def test_a_name_too_long_for_a_cell_is_refused_rather_than_cut(written):
    with pytest.raises(InputError, match=r"32,767 characters.*\.csv"):
        written(made_up_result(["x" * 40_000]))
