import pickle

import pytest

import lotsmith
from lotsmith.errors import InputError
from lotsmith.gui.widgets.messages import error_text, notes_text
from lotsmith.phrases import Doubt, led_by

HEADER = "Date,Store,Product,Size,Qty,Channel\n"


@pytest.fixture
def sales(tmp_path):
    """The buyer's own text looks like a flag."""
    rows = "2025-03-14,a,p,S,1,Shop. Or --web\n2025-03-15,b,p,M,2,Outlet\n"
    (path := tmp_path / "till.csv").write_text(HEADER + rows)
    return path


def test_a_note_loses_its_flag_and_nothing_else(sales):
    estimate = lotsmith.estimate(sales)
    finding = 'till.csv: Rows count whether "Channel" says "Shop. Or --web", "Outlet".'
    assert f"{finding} Keep some only with --where Channel=VALUE." in estimate.notes
    assert f"Check: {finding} See above." in notes_text(estimate.notes, "See above.").split("\n")


def test_an_account_that_is_shown_is_not_said_again(sales):
    estimate = lotsmith.estimate(sales)
    assert "2 rows: all used" in notes_text(estimate.notes)
    assert "2 rows: all used" not in notes_text(estimate.notes, shown=estimate.accounts)


@pytest.mark.parametrize(
    ("asked", "flag", "in_window"),
    [
        ({"sheet": "x"}, "--sheet", "till.csv: this file has no sheets."),
        ({"sizes": []}, "--sizes: no", "Sizes: no size is chosen. Choose at least one."),
        ({"sell_through": 0}, "--sell-through: 0", "Sell-through: 0 is not above 0 and up to 100."),
    ],
)
def test_an_error_names_its_flag_on_the_command_line_only(sales, asked, flag, in_window):
    with pytest.raises(InputError, match=flag) as refusal:
        lotsmith.estimate(sales, **asked)
    assert error_text(refusal.value) == in_window


def test_a_message_keeps_its_kind_and_finding_on_the_way_to_another_process():
    note = pickle.loads(pickle.dumps(led_by("a: ", Doubt("Mend it.", or_by_flag="give --b."))))
    assert (type(note), note, note.finding) == (Doubt, "a: Mend it, or give --b.", "a: Mend it.")
