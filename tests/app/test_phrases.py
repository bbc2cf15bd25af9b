"""The window writes the numbers of a note as the locale does, if `phrase` has marked them."""

import ast
import re
from pathlib import Path

import pytest

APP = Path(__file__).parents[2] / "app"
NEVER_IN_THE_WINDOW = ("cli", "location", "network")
FOR_PEOPLE = re.compile(r",|\.[1-9][f%]|(?<!\d)g")
"""The formats that write a comma or a point. One with a count of digits, as `.12g`, is data."""
MARKING = {"counted", "numeral", "phrase"}
ENGLISH_ON_PURPOSE = {
    "demand/sizes.py": {"_add_fraction"},
    "gui/widgets/numerals.py": {"number"},
    "phrases.py": {"counted"},
    "planning/completing/solver_refusals.py": {"_beyond_all_methods"},  # the norm as typed
    "planning/completing/term_checks.py": {"_check_norm"},  # the norm as typed
    "planning/results/result.py": {"__repr__"},
    "reorder/chain.py": {"reorder_chain"},  # the workbook's heading
    "season/runners.py": {"_report"},  # the terminal's progress
    "tables/cells/numbers.py": {"_decimal_note", "_decimal_marks"},  # they are about the marks
}


def unmarked_numbers(code: ast.AST, marking=MARKING):
    """Yield each f-string that formats a number, or that flattens a text with marked numbers."""

    def is_marked(value):
        if isinstance(value, ast.IfExp):
            return is_marked(value.body) or is_marked(value.orelse)
        return isinstance(value, ast.Call) and ast.unparse(value.func) in marking

    assignments = (each for each in ast.walk(code) if isinstance(each, ast.Assign))
    marked = {ast.unparse(each.targets[0]) for each in assignments if is_marked(each.value)}
    for text in ast.walk(code):
        if isinstance(text, ast.JoinedStr) and any(
            (field.format_spec and FOR_PEOPLE.search(ast.unparse(field.format_spec)))
            or is_marked(field.value)
            or ast.unparse(field.value) in marked
            for field in text.values
            if isinstance(field, ast.FormattedValue)
        ):
            yield text


@pytest.mark.parametrize(
    ("code", "found"),
    [
        ('f"{n:,} lots"', 1),
        ('f"{n:.1f} %"', 1),
        ('f"{n:g} %"', 1),
        ("f\"{counted(n, 'lot')} stay\"", 1),
        ("lots = counted(n, 'lot'); f'{lots} stay'", 1),
        ('f"{name}: {n:.0f} %, {n:.12g}"', 0),
        ('phrase("{:,} lots", n)', 0),
    ],
)
def test_the_check_tells_an_unmarked_number(code, found):
    assert len(list(unmarked_numbers(ast.parse(code)))) == found


def test_no_text_for_the_window_has_an_unmarked_number():
    """To mend a find, write `phrase("{:,} lots", n)` in place of `f"{n:,} lots"`."""
    finds = set()
    for path in APP.rglob("*.py"):
        name = path.relative_to(APP).as_posix()
        if name.startswith(NEVER_IN_THE_WINDOW):
            continue
        # Exports are in English, so of `order` the window shows only the errors.
        shown = ast.Raise if name.startswith("order/") else ast.FunctionDef
        # The window's own `counted` writes the locale's numbers at once.
        marking = MARKING - {"counted"} if name.startswith("gui/") else MARKING
        for code in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            allowed = getattr(code, "name", "") in ENGLISH_ON_PURPOSE.get(name, ())
            if isinstance(code, shown) and not allowed:
                finds |= {f"{name}:{text.lineno}" for text in unmarked_numbers(code, marking)}
    assert not finds
