import csv
from dataclasses import replace

import pytest

from lotsmith.errors import InputError, OutputError
from lotsmith.order.export import check_target, write_order
from solver_core.model.problem import Outcome
from tests.app.order.plans import made_up_result, numbered


def csv_rows(result, path):
    write_order(result, path)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_csv_holds_the_allocation_with_names_unchanged(tmp_path):
    names = ["007", 'The "Mall", east', "two\nlines", "Bán lẻ"]
    result = made_up_result(names)
    header, *rows = csv_rows(result, tmp_path / "ORDER.CSV")
    assert header == ["Branch", "Lot-type", "Lots", "S", "M", "L", "Pieces"]
    assert [row[0] for row in rows] == names
    assert [row[1:3] for row in rows] == [["A", "1"], ["B", "2"], ["C", "3"], ["", "0"]]
    assert [list(map(int, row[3:6])) for row in rows] == result.supply.tolist()
    assert (tmp_path / "ORDER.CSV").read_bytes().startswith(b"\xef\xbb\xbf")


def test_csv_starts_no_cell_like_a_formula(tmp_path):
    names = ["=1+1", "+49", "-x", "@Station"]
    header, *rows = csv_rows(made_up_result(names, ["=S"]), tmp_path / "order.csv")
    assert [row[0] for row in rows] == ["\t" + name for name in names]
    assert header[3] == "\t=S"


def test_a_result_without_a_plan_leaves_the_old_order(tmp_path):
    path = tmp_path / "order.xlsx"
    path.write_text("old")
    nothing = Outcome("infeasible", None, 0, "proof")
    result = replace(made_up_result(numbered(3)), outcome=nothing, conflict="Too few pieces.")
    with pytest.raises(InputError, match=r"no plan.*Too few pieces"):
        write_order(result, path)
    assert path.read_text() == "old"


@pytest.mark.parametrize(
    ("name", "error", "words"),
    [
        ("order.xls", InputError, r"\.xlsx or \.csv"),
        ("order", InputError, r"\.xlsx or \.csv"),
        ("nowhere/order.xlsx", OutputError, "no folder"),
    ],
)
def test_the_early_check_refuses_what_writing_refuses(tmp_path, name, error, words):
    with pytest.raises(error, match=words):
        check_target(tmp_path / name)
    with pytest.raises(error, match=words):
        write_order(made_up_result(numbered(3)), tmp_path / name)
    assert not list(tmp_path.iterdir())
