"""What kind of row a cell marks: a sale, a return, a voided line or another movement of stock."""

from collections.abc import Collection
from enum import Enum, auto

from ...demand.sizes import fold
from ..options import Meaning, Reading
from .numbers import is_figure, is_none, parse_number
from .words import (
    WORDS,
    is_description,
    is_measure,
    is_placeholder,
    is_stock,
    is_tick,
    may_be_money,
    says,
    tokens_of,
)


class Kind(Enum):
    PLAIN = auto()
    SALE = auto()
    RETURN = auto()
    VOID = auto()
    """A cancelled line, or a sale that was taken back without a row for the return."""
    INFLOW = auto()
    CORRECTION = auto()
    STOCK = auto()
    NEITHER = auto()
    """A row of money among rows of pieces, or one of which the user says so."""
    PARENT = auto()
    SUM = auto()
    PENDING = auto()
    """A sale that is open or partly undone. It counts, and is pointed out."""
    UNKNOWN = auto()


WANTED = {"demand": Kind.SALE, "sales": Kind.SALE, "deliveries": Kind.INFLOW, "stock": Kind.STOCK}
"""The kind of row that a file is read for."""


def kinds_of(
    heading: str,
    values: Collection[str],
    reading: Reading | None = None,
    *,
    are_measures: bool = False,
) -> dict[str, Kind]:
    """Return the kind of each of a column's different cells, as the user or else the words say."""
    if are_measures or _name_measures(heading, values):
        kinds = _measure_kinds(values, for_demand=bool(reading and reading.holds == "demand"))
    else:
        kinds = _marked_kinds(heading, values)
    if reading:
        meant = {Meaning.SALE: WANTED[reading.holds], Meaning.RETURN: Kind.RETURN}
        said = {fold(value): meant.get(word, Kind.NEITHER) for value, word in reading.meanings}
        kinds = {value: said.get(fold(value), kind) for value, kind in kinds.items()}
    return kinds


def _name_measures(heading: str, values: Collection[str]) -> bool:
    """Tell whether the cells say what their rows count, as "Sold" and "Stock" do."""
    is_mark = flagged_kind(heading, values) or _marks_by_sign(heading, values)
    return len(values) > 1 and not is_mark and all(map(is_measure, filter(None, values)))


def _marks_by_sign(heading: str, values: Collection[str]) -> bool:
    """Tell whether the cells are amounts or signs, of which a negative one marks a return."""
    if says(heading, "kind", "status"):
        return False
    are_signed = any(is_figure(value) and _is_negative(value) for value in values)
    return says(heading, "takings") or are_signed


def _marked_kinds(heading: str, values: Collection[str]) -> dict[str, Kind]:
    if flag := flagged_kind(heading, values):
        return {value: flag if _is_set(value) else Kind.PLAIN for value in values}
    if _marks_by_sign(heading, values):
        return {value: Kind.RETURN if _is_negative(value) else Kind.PLAIN for value in values}
    if set(values) - {""} == {"+", "-"}:
        return {value: Kind.RETURN if value == "-" else Kind.PLAIN for value in values}
    kinds = {value: _spelled_kind(value, says(heading, "status")) for value in values}
    if {value.upper() for value in values if len(value) == 1} == {"S", "R"}:
        letters = {"S": Kind.SALE, "R": Kind.RETURN}
        kinds = {value: letters.get(value.upper(), kind) for value, kind in kinds.items()}
    if any("saleline" in tokens_of(value) for value in values):  # each "Sale" sums its lines up
        kinds |= {value: Kind.SUM for value in values if tokens_of(value) == ("sale",)}
    return kinds


def _measure_kinds(values: Collection[str], *, for_demand: bool) -> dict[str, Kind]:
    """Return the kind of each measure. Only the best of those that count pieces is the sale.

    A forecast is best for demand and worst for sales, and "Units" is better than "Sales".
    """
    kinds = {}
    for value in values:
        if not value or is_stock(value):
            kinds[value] = Kind.STOCK if value else Kind.PLAIN
        elif is_description(value) or not is_measure(value):
            kinds[value] = Kind.NEITHER if is_description(value) else Kind.UNKNOWN
        else:
            kind = Kind.INFLOW if says(value, "delivered") else _spelled_kind(value, False)
            kinds[value] = Kind.SALE if kind is Kind.UNKNOWN else kind
    sold = [value for value in values if kinds[value] is Kind.SALE]
    for is_better in (
        lambda value: says(value, "expected") == for_demand,
        lambda value: not may_be_money(value),
        lambda value: says(value, "sale"),
    ):
        sold = list(filter(is_better, sold)) or sold
    return {v: Kind.NEITHER if k is Kind.SALE and v not in sold else k for v, k in kinds.items()}


def flagged_kind(heading: str, values: Collection[str]) -> Kind | None:
    """Return what a tick means under a heading such as "Voided" or "Is return", or else None."""
    if says(heading, "quantity", "money", "status", "kind") and not says(heading, "flag"):
        return None
    if says(heading, "void"):
        return Kind.VOID
    if not is_tick(values):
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
        return Kind.PENDING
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
        ("stock", Kind.STOCK),
    ):
        if says(value, words):
            return kind
    return Kind.UNKNOWN


def _is_set(value: str) -> bool:
    unset = value.casefold() in WORDS["no"] or says(value, "hedging", "plain")
    return not (unset or is_placeholder(value) or parse_number(value, ".") == 0)


def _is_negative(value: str) -> bool:
    has_sign_first = value.lstrip("€$£ ").startswith(("-", "−", "(")) and not is_none(value)
    return has_sign_first or (len(value) > 1 and value.endswith("-"))
