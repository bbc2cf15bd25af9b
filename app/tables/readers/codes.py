"""Reading the article number or barcode of each colour and size."""

import re
from collections.abc import Sequence
from pathlib import Path

from ...demand.sizes import identity
from ...demand.variants import Codes
from ...phrases import loosely, quoted
from ..cells.words import heading_role
from ..options import Role
from .listing import Columns, find_list, listed_rows, plain

_GTIN = r"(ean|gtin|upc)\d*(code|no|nr|number)?"
_OPEN = "code|barcode"
_NUMBER = r"sku|(article|item|artikel|art)(code|no|nr|number|nummer)"
"""The headings of codes: those that must be GTINs, those that may be, and those that are not."""
_OTHERS = {
    "colour": "colou?r(name)?|farbe|couleur|colore|kleur",
    "article": "article|style|artikel",
}
_REFERENCE = (
    r"(ref|referen(ce|cia|z|za|tie)|rif|style|model[elo]*|produ[ck]t?[ot]*|item|art(ic[ou]lo)?)"
    r"(code|id|no|nr|number|nummer)?"
)
"""The headings that may stand over the article, or over a further number of each size."""
_AS_TEXT = "Format the column as Text, and enter the codes again from their source."


def read_codes(path: Path, article: str = "") -> Codes:
    """Return the codes in a list, and only this article's if it has several. Raises InputError."""
    wanted = '"Size" and "Code" (or "EAN", or "Article number"). Give each size a row under them.'
    sheet, header, columns = find_list(path, _columns, wanted)
    rows = list(listed_rows(sheet, header, columns, ("size", "code")))
    articles = [loosely(said.get("article", said.get("reference", ""))) for _, said in rows]
    twice = len({(said.get("colour"), said["size"]) for _, said in rows}) < len(rows)
    if len(set(articles)) > 1 and ("article" in columns or twice or loosely(article) in articles):
        rows = [row for row, name in zip(rows, articles, strict=True) if name == loosely(article)]
        if not rows:
            own = f"none is {quoted(article)}" if article else "the order names none"
            raise sheet.refusal(
                f"the list has several articles, and {own}. Name the article as the list does."
            )
    heading = plain(sheet.rows[header][columns["code"]])
    by_variant: dict[object, tuple[str, str, str]] = {}
    names: dict[str, str] = {}
    for row, said in rows:
        colour, size, code = said.get("colour", ""), said["size"], said["code"]
        name, key = quoted(f"{colour} {size}"), (colour.casefold(), identity(size))
        problem = _fault(code, heading)
        if key in by_variant and (other := by_variant[key][2]) != code:
            problem = problem or f"{name} has two codes, {other} and {code}. Keep one."
        elif key not in by_variant and code in names:
            problem = problem or f"{names[code]} and {name} both have the code {code}. Change one."
        if problem:
            raise sheet.refusal(problem, row, columns["code"])
        by_variant[key], names[code] = (colour, size, code), name
    if not by_variant:
        raise sheet.refusal("no size has a code. Add a row for each.")
    return tuple(by_variant.values())


def _columns(headings: Sequence[str]) -> Columns | None:
    def headed(*patterns: str) -> list[int]:
        return [at for p in patterns for at, h in enumerate(headings) if re.fullmatch(p, plain(h))]

    found = {key: headed(pattern) for key, pattern in _OTHERS.items()}
    found["code"] = headed("code", _GTIN, _OPEN, _NUMBER, r"ref(eren\w+)?(no)?")
    found["reference"] = [at for at in headed(_REFERENCE, _NUMBER) if at not in found["code"][:1]]
    found["size"] = [at for at, each in enumerate(headings) if heading_role(each) is Role.SIZE]
    columns = {key: places[0] for key, places in found.items() if places}
    return columns if {"code", "size"} <= set(columns) else None


def _fault(code: str, heading: str) -> str:
    if re.fullmatch(r"(?i)\d([.,]\d+e\+?|e\+)\d+", code):
        return f"Excel has shortened this code to {code}, and its digits are lost. {_AS_TEXT}"
    digits = re.fullmatch("[0-9]+", code)
    if re.fullmatch(_GTIN, heading):
        if not digits or len(code) not in (8, 12, 13, 14):
            problem = f"{quoted(code)} is no GTIN, which has 8, 12, 13 or 14 digits."
            return f"{problem} Excel may have dropped a leading zero. {_AS_TEXT}"
    elif not (digits and re.fullmatch(_OPEN, heading) and len(code) in (12, 13, 14)):
        return ""
    check = -sum(int(digit) * (1 if at % 2 else 3) for at, digit in enumerate(code[-2::-1])) % 10
    if check == int(code[-1]):
        return ""
    return (
        f"the check digit of {code} should be {check}, so a digit is wrong. Correct it or, if "
        'these codes are no GTINs, head the column "Article number".'
    )
