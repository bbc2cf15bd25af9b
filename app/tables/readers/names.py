"""Branch names and sizes as the rows spell them: which are faulty, and which are one."""

from collections.abc import Iterable, Sequence

from ...demand.account import Reason
from ...demand.sizes import fold, identity
from ...phrases import Doubt, composed, listed, quoted
from ..cells.numbers import cell_fault
from ..grid import Failed, Sheet, Uncalculated
from .tally import Tally


def name_key(name: str) -> str:
    """Return a key that is the same for names that differ only in capitals and spaces."""
    return " ".join(composed(name.casefold()).split())


def check_name(sheet: Sheet, row: int, column: int, name: str, what: str) -> None:
    """Refuse a branch or size whose name is missing or is an error."""
    if not name:
        raise sheet.refusal(
            f"the {what} is missing here. Type it, or delete {sheet.row_name(row)}.", row, column
        )
    if (name[0] == "#" or isinstance(name, Failed | Uncalculated)) and (fault := cell_fault(name)):
        raise sheet.refusal(f"the {what} {fault}", row, column)


def best_spellings(names: Sequence[str]) -> dict[str, str]:
    """Map names that differ only in capitals and spaces to one spelling: "Ulm" before "ULM"."""
    first: dict[str, str] = {}
    for name in sorted(names, key=lambda name: name.isupper() or name.islower()):
        first.setdefault(name_key(name), name)
    return {name: first[name_key(name)] for name in names}


def branch_spellings(names: Iterable[str], tally: Tally, what: str = "Branch") -> dict[str, str]:
    """Return `best_spellings` with a note. 0007 beside 7, or Köln beside Koln, stay two names."""
    spelled = _noted(best_spellings(list(dict.fromkeys(names))), what, tally)
    seen: dict[str, str] = {}
    pairs = [
        f"{quoted(alike)} and {quoted(name)}"
        for name in dict.fromkeys(spelled.values())
        if (alike := seen.setdefault(fold(name).lstrip("0"), name)) != name
    ]
    if pairs and what == "Branch":
        tally.notes.append(
            Doubt(f"Read as different branches, though named alike: {listed(pairs)}.")
        )
    return spelled


def size_spellings(sizes: Sequence[str], tally: Tally) -> dict[str, str]:
    """Map each size to its first spelling, as 2XL to XXL, with a note."""
    first: dict[object, str] = {}
    return _noted({size: first.setdefault(identity(size), size) for size in sizes}, "Size", tally)


def _noted(spelled: dict[str, str], what: str, tally: Tally) -> dict[str, str]:
    merged = [
        f"{quoted(old)} was read as {quoted(new)}" for old, new in spelled.items() if old != new
    ]
    if not merged or not tally.applies(Reason.SPELLINGS):
        return {name: name for name in spelled}
    tally.notes.append(f"{what} {listed(merged)}.")
    return spelled
