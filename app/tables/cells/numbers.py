"""Quantities written as text, in any country's spelling."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import filterfalse

import numpy as np
from numpy.typing import NDArray

from ...demand.table import MOST_PIECES
from ...phrases import Doubt, Message, led_by, phrase, quoted
from ..grid import Dated, Failed, Sheet, Stored, Uncalculated
from ..options import Choice
from ..refusal import TableError

_NONE = frozenset(["", "-", "--", "–", "—", "−", "not stocked", "Not stocked", "Not Stocked"])
_UNIT = re.compile(r" ?(?:pcs?|pieces?|units?|pairs?|stk|st|stück|uds|pz|stuks)\.?$", re.IGNORECASE)
_SPELLINGS = {
    mark: re.compile(
        rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+|[1-9]\d?(?:,\d\d)+{group}\d{{3}}|(?=.\d))"
        rf"(?:[{mark}]\d*)?(?:[eE][-+]?\d{{1,3}})?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}
_PLAIN = re.compile(r"\d+(?:\.\d+)?", re.ASCII)
_DIGIT = re.compile(r"\d")
_USUAL_MARK = {",": ".", ";": ","}


def parse_number(text: str, mark: str) -> float | None:
    """Return the number that `text` spells with the decimal mark `mark`."""
    if mark == "." and _PLAIN.fullmatch(text):
        return float(text)
    text = unicodedata.normalize("NFKC", text) if not re.search("[²³½]", text) else text
    text = _UNIT.sub("", text.replace("’", "'").replace("−", "-")).removeprefix("'")
    negative = re.fullmatch(r"- ?(.+)|(.+)-|\((.+)\)", text)
    text = "".join(negative.groups("")) if negative else text.removeprefix("+")
    if not _SPELLINGS[mark].fullmatch(text):
        return None
    try:
        value = float(re.sub(rf"[^\deE+{mark}-]", "", text).replace(",", "."))
    except ValueError:
        return None
    return 0.0 - value if negative else value


def is_none(cell: str) -> bool:
    """Tell whether a cell says "no pieces" with a blank, a dash or Shopify's "not stocked"."""
    return cell in _NONE


def is_figure(cell: str) -> bool:
    """Tell whether a cell is a number in some spelling, or a formula that should have given one."""
    if isinstance(cell, Stored | Failed | Uncalculated) or _PLAIN.fullmatch(cell):
        return True
    return _spells_number(cell)


@lru_cache(maxsize=4096)
def _spells_number(text: str) -> bool:
    if text.isascii() and not _DIGIT.search(text):
        return False
    return any(parse_number(text, mark) is not None for mark in ".,")


def read_figures(
    sheet: Sheet,
    rows: Sequence[int],
    columns: Sequence[int],
    decimal: str | None,
    notes: list[str],
) -> NDArray[np.float64]:
    """Return the cells as numbers by row and column, or NaN. One decimal mark holds for all."""
    cells = [row[column] for row in map(sheet.rows.__getitem__, rows) for column in columns]
    texts = dict.fromkeys([cell for cell in cells if type(cell) is str and cell not in _NONE])
    marks = decimal or _decimal_marks(sheet, rows, columns, list(texts), notes)
    known = dict.fromkeys(_NONE, 0.0)
    if marks[0] == ".":
        known |= {text: float(text) for text in filter(_PLAIN.fullmatch, texts)}
    for text in filterfalse(known.__contains__, texts):
        for mark in marks:
            if (value := parse_number(text, mark)) is not None:
                known[text] = value
                break
    figures = [
        known.get(cell, np.nan) if type(cell) is str else _stored_value(cell) for cell in cells
    ]
    return np.array(figures, dtype=np.float64).reshape(len(rows), len(columns))


def _stored_value(cell: str) -> float:
    return cell.value if isinstance(cell, Stored) and not cell.endswith("%") else np.nan


def _decimal_marks(
    sheet: Sheet, rows: Sequence[int], columns: Sequence[int], texts: list[str], notes: list[str]
) -> str:
    """Return the decimal marks to try, in order."""
    proof: dict[str, str] = {}
    doubtful = []
    witnesses = 0
    one_mark = not all(any(mark in text for text in texts) for mark in ".,")
    for text in texts:
        if "." not in text and "," not in text:
            continue
        point, comma = parse_number(text, "."), parse_number(text, ",")
        if point is not None and comma is not None:
            doubtful.append(text)
        elif point is not None or comma is not None:
            proof.setdefault("." if comma is None else ",", text)
            witnesses += 1
            if one_mark and witnesses > 20:
                break
    if len(proof) == 1:
        [mark] = proof
        if witnesses < 2 < len(doubtful):  # one could be a slip of the hand
            notes.append(_decimal_note(doubtful[0], mark))
        return mark
    if not doubtful:
        if proof:
            notes.append(f"Both {proof['.']} and {proof[',']} were read as numbers with decimals.")
        return ".,"
    example = doubtful[0]
    seen = "." if "." in example else ","
    if not proof and all(seen in text for text in doubtful):
        # Every mark has three digits after it. Beside whole numbers in the hundreds that is how
        # thousands look; otherwise it is how a program writes three decimals.
        whole = [int(text) for text in texts if text.isdecimal() and len(text) < 12]
        hundreds = 100 <= max(whole, default=0) < 1000
        padded = bool(whole) and max(whole) > 0 and any(t.endswith("0") for t in doubtful)
        usual = _USUAL_MARK.get(sheet.separator)
        if usual == seen and not hundreds and not padded:
            notes.append(_decimal_note(example, seen))
            return seen
        if usual and usual != seen and hundreds:
            notes.append(_decimal_note(example, usual))
            return usual
    row, column = next((r, c) for r in rows for c in columns if sheet.rows[r][c] == example)
    values = {mark: f"{parse_number(example, mark):g}" for mark in ".,"}
    raise sheet.question(
        f"{quoted(example)} can mean {' or '.join(values.values())}, and the other numbers do not "
        "settle it.",
        [Choice(f"it means {value}", {"decimal": mark}) for mark, value in values.items()],
        row,
        column,
    )


def _decimal_note(example: str, mark: str) -> str:
    other = "," if mark == "." else "."
    return Doubt(
        f"{example} was read as {parse_number(example, mark):g}.",
        by_flag=f'If it means {parse_number(example, other):g}, give --decimal "{other}".',
    )


def unusable(figures: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Mark the figures that cannot be a number of pieces."""
    return ~((figures >= 0) & (figures <= MOST_PIECES))


def cell_fault(cell: str) -> str | None:
    """Return the cause and remedy if a cell holds an error, or a formula without its result."""
    if isinstance(cell, Uncalculated):
        return (
            f"is a formula that was never calculated ({quoted(cell)}). "
            "Open the file in Excel or LibreOffice and save it again."
        )
    if isinstance(cell, Failed) or re.fullmatch(r"#(?:N/?[AVDB]|[A-ZÀ-Ü¡¿/]{3,}0?[!?]|#+)", cell):
        return f"is the error {cell}. Mend the formula, or type the value."
    return None


def refuse_figure(sheet: Sheet, row: int, column: int, value: float, what: str) -> TableError:
    """Return the refusal of a cell that `unusable` marked. `what` says whose pieces it holds."""
    cell = sheet.rows[row][column]
    if fault := cell_fault(cell):
        problem = fault
    elif value < 0:
        problem = f"is negative ({cell}). Type 0 or more."
    elif value > MOST_PIECES:
        problem = phrase("is {}, over the limit of {:,.0f} pieces. Correct it.", cell, MOST_PIECES)
    elif isinstance(cell, Dated):
        problem = f"is a date or time ({cell}). Format the cell as a number and type it again."
    elif cell.endswith("%"):
        problem = f"is a percentage ({cell}). Give pieces, not shares."
    elif is_figure(cell):
        problem = Message(
            f"is {quoted(cell)}, which does not fit the decimal mark in use. Correct it.",
            or_by_flag="name the mark with --decimal.",
        )
    else:
        problem = f"is {quoted(cell)}, not a number. Correct it, or clear the cell for none."
    return sheet.refusal(led_by(f"{what} ", problem), row, column)
