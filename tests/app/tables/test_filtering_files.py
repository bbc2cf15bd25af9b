"""A filter over several files of sales."""

import pytest

from lotsmith.errors import InputError
from lotsmith.tables.options import reading_from_flags
from lotsmith.tables.readers.sales.files import read_ledger
from lotsmith.tables.readers.sales.preview import SalesPreviewer

FILES = {
    "march.csv": "2025-03-14,a,p,S,1,Shop\n2025-03-15,b,p,M,2,Shop\n",
    "april.csv": "2025-04-14,a,p,S,4,Shop\n2025-04-15,c,q,M,8,Web\n2025-04-16,c,q,L,16,Outlet\n",
}


@pytest.fixture(params=[1, -1])
def paths(request, tmp_path):
    for name, rows in FILES.items():
        (tmp_path / name).write_text(f"Date,Store,Product,Size,Qty,Channel\n{rows}")
    return [tmp_path / name for name in FILES][:: request.param]


@pytest.mark.parametrize(
    ("where", "pieces", "branches", "used"),
    [(["Channel=web"], 8, ("c",), 0), (["Channel=Web", "Channel=Shop"], 15, ("a", "b", "c"), 2)],
)
def test_a_value_need_not_be_in_every_file(paths, where, pieces, branches, used):
    reading = reading_from_flags(where=where)
    ledger = read_ledger(paths, reading)
    assert (ledger.pieces.sum(), tuple(sorted(ledger.branches))) == (pieces, branches)
    assert [(a.rows, a.used) for a in ledger.accounts if a.file == "march.csv"] == [(2, used)]
    assert SalesPreviewer(paths[0], among=paths).preview(reading).ledger.pieces.sum() == pieces


def test_a_value_that_no_file_has_is_refused_with_the_values_of_all(paths):
    with pytest.raises(InputError, match='no row has "Wbe"') as refusal:
        read_ledger(paths, reading_from_flags(where=["Channel=Shop", "Channel=Wbe"]))
    assert all(value in str(refusal.value) for value in ("Shop", "Web", "Outlet"))


def test_a_filter_that_leaves_no_row_in_any_file_is_refused(paths):
    with pytest.raises(InputError, match="no row is left"):
        read_ledger(paths, reading_from_flags(where=["Channel=Web", "Store=a"]))
