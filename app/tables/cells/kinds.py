"""What kind of row a cell marks: a sale, a return, a voided line or another movement of stock."""

from collections.abc import Collection
from enum import Enum, auto

from .numbers import is_figure, is_none, parse_number
from .words import WORDS, is_placeholder, says, tokens_of


class Kind(Enum):
    PLAIN = auto()
    SALE = auto()
    RETURN = auto()
    VOID = auto()
    """Also a sale that was taken back, where the return has no row of its own."""
    INFLOW = auto()
    CORRECTION = auto()
    PARENT = auto()
    SUM = auto()
    UNKNOWN = auto()


def kinds_of(heading: str, values: Collection[str]) -> dict[str, Kind]:
    """For each of a column's different cells."""
    if flag := flagged_kind(heading, values):
        return {value: flag if _is_set(value) else Kind.PLAIN for value in values}
    if says(heading, "takings") and not says(heading, "kind", "status"):
        return {value: Kind.RETURN if _is_negative(value) else Kind.PLAIN for value in values}
    kinds = {value: _spelled_kind(value, says(heading, "status")) for value in values}
    if {value.upper() for value in values if len(value) == 1} == {"S", "R"}:
        letters = {"S": Kind.SALE, "R": Kind.RETURN}
        kinds = {value: letters.get(value.upper(), kind) for value, kind in kinds.items()}
    if any("saleline" in tokens_of(value) for value in values):  # each "Sale" sums its lines up
        kinds |= {value: Kind.SUM for value in values if tokens_of(value) == ("sale",)}
    if Kind.SALE not in kinds.values():  # at a till, "Purchase" and "Receipt" are sales
        kinds = {v: Kind.UNKNOWN if kind is Kind.INFLOW else kind for v, kind in kinds.items()}
    return kinds


def flagged_kind(heading: str, values: Collection[str]) -> Kind | None:
    """What a tick in this column means, if it is one such as "Voided" or "Is return"."""
    if says(heading, "quantity", "money", "status", "kind") and not says(heading, "flag"):
        return None
    if says(heading, "void"):
        return Kind.VOID
    answers = WORDS["yes"] | WORDS["no"]
    if not all(is_placeholder(value) or value.casefold() in answers for value in values):
        return Kind.VOID if says(heading, "returned") and says(heading, "date") else None
    if says(heading, "returned"):
        counts = all(is_none(value) or is_figure(value) for value in values)
        return None if counts and not says(heading, "flag") else Kind.VOID
    plural = any(token.endswith("s") and token != "is" for token in tokens_of(heading))
    return Kind.RETURN if says(heading, "return") and not plural else None


def _spelled_kind(value: str, is_status: bool) -> Kind:
    if is_placeholder(value):
        return Kind.PLAIN
    if says(value, "hedging") or len(tokens_of(value)) > 4:
        return Kind.UNKNOWN
    if says(value, "returned"):
        return Kind.VOID if is_status else Kind.RETURN
    for words, kind in (
        ("void", Kind.VOID),
        ("unsold", Kind.VOID),
        ("return", Kind.RETURN),
        ("sale", Kind.SALE),
        ("parent", Kind.PARENT),
        ("plain", Kind.PLAIN),
        ("correction", Kind.CORRECTION),
        ("inflow", Kind.INFLOW),
    ):
        if says(value, words):
            return kind
    return Kind.UNKNOWN


def _is_set(value: str) -> bool:
    unset = value.casefold() in WORDS["no"] or says(value, "hedging", "plain")
    return not (unset or is_placeholder(value) or parse_number(value, ".") == 0)


def _is_negative(value: str) -> bool:
    return (value.lstrip("€$£ ")[:1] in ("-", "−", "(") and not is_none(value)) or value[1:][
        -1:
    ] == "-"
