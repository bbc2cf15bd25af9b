"""What headings, totals and footers mean. The words themselves are in `words.toml`."""

import re
import tomllib
from collections.abc import Collection
from functools import lru_cache
from importlib.resources import files

from ...demand.sizes import fold
from ..options import Role

_DATA = tomllib.loads(files(__package__).joinpath("words.toml").read_text("utf-8"))
WORDS = {name: frozenset(fold(text).split()) for name, text in _DATA["words"].items()}
COLOURS, SHADES = (frozenset(_DATA["colours"][name].split()) for name in ("names", "shades"))
_CELLS = {name: frozenset(cells) for name, cells in _DATA["cells"].items()}
_AS_WORD = {phrase: word for word, phrases in _DATA["phrases"].items() for phrase in phrases}
_PHRASES = re.compile(rf"\b(?:{'|'.join(_AS_WORD)})\b")
_ROLES = (Role.BRANCH, Role.SIZE, Role.QUANTITY, Role.PRODUCT, Role.DATE)
_KNOWN = frozenset().union(*WORDS.values())
_COMPOUND = re.compile(r"(.{3,}?)(nummer|number|nr|no|name|naam|code|id)")
_NAMING, _FILLERS, _TOTALS = WORDS["naming"], WORDS["fillers"], WORDS["totals"]
_ALL, _STATISTICS, _ANSWERS = WORDS["all"], WORDS["statistics"], WORDS["yes"] | WORDS["no"]
_MONTHS = (
    "jan|ene|gen",
    "feb|fev",
    "mar|mrz|mrt",
    "apr|avr|abr",
    "may|mai|mag|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aou|ago",
    "sep|set",
    "oct|okt|ott",
    "nov",
    "dec|dez|dic",
)
MONTH = rf"((?:{'|'.join(_MONTHS)})[a-z]{{0,7}})\.?"
"""A pattern for a month's name, whole or cut short."""


def month_number(name: str) -> int:
    return next(number for number, start in enumerate(_MONTHS, 1) if re.match(start, name))


@lru_cache(maxsize=4096)
def tokens_of(text: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-zA-Z])", " ", text[:200]).replace("º", "")
    spaced = re.sub(r"(?i)\(\s*-\s*re(?:fund|turn)s?\)", " net", spaced).replace(" #", " no ")
    words = " ".join(re.findall(r"[^\W_]+|∑", fold(spaced)))
    return tuple(_PHRASES.sub(lambda phrase: _AS_WORD[phrase[0]], words).split())


def says(text: str, *lists: str) -> bool:
    """Tell whether a text has a word of these lists, also within "Option1" or "Filialtyp"."""
    forms = _forms(text)
    return any(forms & WORDS[name] for name in lists)


@lru_cache(maxsize=4096)
def _forms(text: str) -> frozenset[str]:
    return frozenset(form for token in tokens_of(text) for form in (token, *_parts(token)))


def _parts(token: str) -> tuple[str, ...]:
    """Return the two known words that a token such as "Retourenmenge" is made of, or itself."""
    word = token.rstrip("0123456789") or token
    for cut in range(2, len(word) - 1) if word not in _KNOWN and 5 < len(word) < 30 else ():
        for head in (word[:cut], re.sub("(?:e?n|s)$", "", word[:cut])):
            if head in _KNOWN and word[cut:] in _KNOWN and max(len(head), len(word) - cut) > 3:
                return head, word[cut:]
    return (word,)


@lru_cache(maxsize=4096)
def heading_role(heading: str) -> Role | None:
    """Return the role that a heading names. "Store no." names the branch, and "Store type" none."""
    roles = set()
    for token in tokens_of(re.sub(r"(?<=.)[(\[].*[)\]]", "", heading)):
        compound = _COMPOUND.fullmatch(token)
        forms = {token, compound[1]} if compound else {token}
        named = {role for role in _ROLES if forms & WORDS[role]}
        if not named and token not in _NAMING | _FILLERS | _TOTALS:
            return None
        roles |= named
    if roles == {Role.PRODUCT, Role.SIZE}:
        return Role.SIZE
    return roles.pop() if len(roles) == 1 else None


def names_both_axes(heading: str) -> bool:
    """Tell whether a corner cell reads like "Branch / Size"."""
    return {Role.BRANCH, Role.SIZE} <= set(map(heading_role, re.split(r"[/\\|]", heading)))


def is_naming(heading: str) -> bool:
    """Tell whether a heading is only "No.", "Name" or the like, without saying of what."""
    tokens = tokens_of(heading)
    return heading == "#" or (bool(tokens) and set(tokens) <= _NAMING | _FILLERS)


def is_description(heading: str) -> bool:
    """Tell whether a heading is known to stand over something other than pieces."""
    lists = "statistics", "money", "measures", "stock"
    return says(heading, *lists) or bool(set(heading) & set("%€$£"))


@lru_cache(maxsize=4096)
def is_known(heading: str) -> bool:
    """Tell whether any word of a heading says what it stands over."""
    lists = (*_ROLES, "other", "about", "receipt", "channel", "numbering", "parent", "dealer")
    return is_description(heading) or says(heading, *lists)


def may_be_money(heading: str) -> bool:
    """Tell whether a heading says "Sales" or the like, and no word that can mean only pieces."""
    words = set(tokens_of(heading)) & WORDS["quantity"]
    return bool(words) and words <= WORDS["money_too"]


def is_packing(heading: str) -> bool:
    """Tell whether a heading counts packs or the pieces in one, as "Cartons" and "Pack size" do."""
    counted = says(heading, "pack") and says(heading, "quantity", "size")
    return (counted or says(heading, "packs")) and not is_description(heading)


def is_tick(values: Collection[str]) -> bool:
    """Tell whether all of a column's different cells say yes or no."""
    return all(is_placeholder(value) or value.casefold() in _ANSWERS for value in values)


def is_stock(heading: str) -> bool:
    """Tell whether a heading names pieces on hand, as "Stock qty" does and "Stock value" not."""
    words = [word for word in tokens_of(heading) if word not in _FILLERS | _TOTALS]
    plain = all(says(word, "stock", "of_stock", "quantity", "branch") for word in words)
    return plain and says(heading, "stock") and not set(heading) & set("%€$£")


@lru_cache(maxsize=4096)
def is_measure(heading: str) -> bool:
    """Tell whether a heading only says what is counted: "Net sales" does, "Price Street" not."""
    lists = (
        "quantity", "money", "gross_or_net", "statistics", "measures", "stock", "sale",
        "delivered", "return", "returned",
    )  # fmt: skip
    words = [word for word in tokens_of(heading) if word not in _FILLERS | _TOTALS]
    counted = bool(words) and all(says(word, *lists) for word in words)
    return counted or is_stock(heading) or bool(set(heading) & set("%€$£"))


_HINT = re.compile(
    "|".join(sorted({"%", *(word[:4] for word in _TOTALS | _ALL | _STATISTICS | WORDS["whole"])}))
)
"""A quick test for a word of totals, which spares ordinary names the slower look."""


def mentions_total(label: str) -> bool:
    """Tell whether a label has a word for a total, as "North Total" and "Total Sports" have."""
    if not _HINT.search(label.casefold()):
        return False
    return bool(_TOTALS & set(tokens_of(label))) or is_total(label)


def may_be_total(label: str) -> bool:
    """Tell whether a label could be a total's. That includes "All Saints" and "Company"."""
    return bool(_HINT.search(label.casefold())) and (
        mentions_total(label) or says(label, "all", "whole")
    )


def is_total(label: str) -> bool:
    """Tell whether a label says "total" and nothing that could be a name."""
    if not _HINT.search(label.casefold()):
        return False
    tokens = set(tokens_of(label))
    rest = tokens - _TOTALS - _ALL - WORDS["of_totals"]
    return bool(tokens & (_TOTALS | _ALL)) and all(map(heading_role, rest - WORDS["colour"]))


def is_total_of_products(label: str) -> bool:
    """Tell whether a product's name says "total". A chain and an overall are products."""
    return is_total(label) and fold(label) not in ("chain", "overall")


def ends_in_total(label: str) -> bool:
    return bool(_TOTALS & set(tokens_of(label)[-1:]))


def is_statistic(label: str) -> bool:
    """Tell whether a row is labelled as an average, a share or the like."""
    if not _HINT.search(label.casefold()):
        return False
    tokens = set(tokens_of(label))
    rest = tokens - _STATISTICS - _FILLERS - _TOTALS
    return bool(tokens & _STATISTICS or "%" in label) and all(map(heading_role, rest))


def is_remark(text: str) -> bool:
    """Tell whether a line begins as a footer or comment does."""
    tokens = tokens_of(text)
    if not tokens or tokens[0] in WORDS["footers"] or text.endswith(":"):
        return True
    return bool(re.match(r"[*©]|# |//|--|\(?\d+ (?:rows?|records?|lines?)\b", text))


def is_pivot_blank(label: str) -> bool:
    return fold(label) in _CELLS["pivot_blanks"]


def is_placeholder(cell: str, *, of_size: bool = False) -> bool:
    """Tell whether a cell is blank, or is what a system writes in place of nothing."""
    text = cell.casefold()
    is_listed = text in _CELLS["placeholders"] or text in _CELLS["pivot_blanks"]
    return is_listed or not text.strip("-–—− ") or (of_size and text in _CELLS["no_size"])


def name_pattern(name: str) -> str:
    """Return the form of a name, in which "Köln 0007" and "Ulm 12" are both "a 9"."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+(?:[ .'-]+[^\W\d]+)*", "a", name))
