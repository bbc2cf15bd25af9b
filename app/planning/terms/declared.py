"""The terms of a plan.

The fields of `Terms` are the one table of terms: a field added here is a flag of the command line,
a keyword of `lotsmith.plan` and a key of the JSON.
"""

# ruff: noqa: RUF009 (`_term` returns a dataclass field)

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

from solver_core.methods import METHODS

from ...demand.lot_text import format_lot_type
from ...errors import InputError
from . import parsing
from .objective import SUM, parse_objective
from .offers import Offered, parse_offer
from .parsing import MOST_IN_A_LOT, MOST_LOT_TYPES, MOST_LOTS, MOST_PIECES, span, whole
from .parsing import Range as Range
from .parsing import SizeRanges as SizeRanges
from .pinning import Pin, parse_pins

if TYPE_CHECKING:  # importing it loads NumPy, which `lotsmith --help` can do without
    from solver_core.model.family import LotType

DEFAULT_TOLERANCE = 5.0


def _number(value: float) -> str:
    return f"{value:.12g}"


def _range(value: Range) -> str:
    return f"{value[0]}:{value[1]}"


def _size_ranges(value: Any) -> str:
    if isinstance(value[0], int):
        return _range(value)
    return ",".join(f"{size}={_range(ends)}" for size, ends in value)


def _commas(values: tuple[object, ...]) -> str:
    return ",".join(map(str, values))


def _jsonable(value: object) -> object:
    if isinstance(value, tuple):
        return [_jsonable(item) for item in value]
    return "inf" if value == math.inf else value


def _size_ranges_jsonable(value: Any) -> object:
    return list(value) if isinstance(value[0], int) else {size: list(ends) for size, ends in value}


@dataclass(frozen=True)
class Term:
    """How one term is read, explained and written. `parse` reads both written forms back."""

    metavar: str
    help: str
    parse: Callable[[object], Any]
    to_text: Callable[[Any], str] = _number
    """For a repeatable term, the text of one of its values."""
    to_json: Callable[[Any], object] = _jsonable
    repeatable: bool = False


def _term(
    default: Any, metavar: str, help: str, parse: Callable[[object], Any], **more: Any
) -> Any:
    return field(default=default, metadata={"term": Term(metavar, help, parse, **more)})


@dataclass(frozen=True)
class Terms:
    """What the buyer asks for. A term that is None is chosen from the data."""

    lot_types: int | None = _term(
        None, "K", "Use at most K different lot-types.", whole(1, MOST_LOT_TYPES)
    )
    total: int | None = _term(
        None, "N", "Scale the demand to N pieces and order about N.", whole(1, MOST_PIECES)
    )
    tolerance: float | None = _term(
        None, "PCT", "How far the order may be from the total (default 5).", parsing.percent
    )
    between: Range | None = _term(
        None,
        "LO:HI",
        "Pieces to order, in place of the tolerance. Scales nothing.",
        span(0, 2 * MOST_PIECES),
        to_text=_range,
    )
    multiples: Range | None = _term(
        None,
        "LO:HI",
        "Lots for each branch. With LO = 0 a branch may get nothing.",
        span(0, MOST_LOTS, high_from=1),
        to_text=_range,
    )
    per_size: Range | SizeRanges | None = _term(
        None,
        "LO:HI",
        "Pieces of each size in a lot: 1:3, or by size as S=0:2,M=1:3.",
        parsing.size_ranges,
        to_text=_size_ranges,
        to_json=_size_ranges_jsonable,
    )
    lot_size: Range | None = _term(
        None, "LO:HI", "Pieces in a lot.", span(0, MOST_IN_A_LOT, high_from=1), to_text=_range
    )
    carton: tuple[int, ...] | None = _term(
        None, "N,N", "The exact piece counts a lot may have.", parsing.cartons, to_text=_commas
    )
    lots: tuple[LotType, ...] | None = _term(
        None,
        "FILE",
        "Choose only from the lot-types in this file.",
        parsing.some_lot_types,
        to_text=lambda _: "FILE",
    )
    require: tuple[LotType, ...] = _term(
        (),
        "LOT",
        "Give one of the K places to a lot-type, such as 1-2-2-1.",
        parsing.lot_types,
        to_text=format_lot_type,
        repeatable=True,
    )
    forbid: tuple[LotType, ...] = _term(
        (),
        "LOT",
        "Never use this lot-type.",
        parsing.lot_types,
        to_text=format_lot_type,
        repeatable=True,
    )
    pin: tuple[Pin, ...] = _term(
        (),
        "BRANCH=NxLOT",
        "Give a branch exactly these lots, as in 0007=2x1-2-2-1; with 0007=0, nothing.",
        parse_pins,
        to_text=str,
        to_json=lambda pins: list(map(str, pins)),
        repeatable=True,
    )
    offer: tuple[Offered, ...] = _term(
        (),
        "NxLOT",
        "Share out exactly these lots, as in 400x1-2-2-1, in place of any rules.",
        parse_offer,
        to_text=str,
        to_json=lambda offer: list(map(str, offer)),
        repeatable=True,
    )
    usual: LotType | None = _term(
        None,
        "LOT",
        "Compare with the best plan of this pack alone.",
        parsing.lot_type,
        to_text=format_lot_type,
    )
    sizes: tuple[str, ...] | None = _term(
        None, "S,M", "Plan only these sizes.", parsing.some_names, to_text=str, repeatable=True
    )
    exclude: tuple[str, ...] = _term(
        (), "A,B", "Leave these branches out.", parsing.names, to_text=str, repeatable=True
    )
    norm: float = _term(
        1.0,
        "P",
        "Norm of a branch's deviation: 1 (default), 2, inf or any P > 0.",
        parsing.positive,
    )
    short_weight: float = _term(
        1.0, "W", "A piece short counts W times (default 1).", parsing.amount
    )
    over_weight: float = _term(1.0, "W", "A piece over counts W times (default 1).", parsing.amount)
    lot_cost: float = _term(0.0, "C", "Add C to a branch's cost for each lot.", parsing.amount)
    loose_cost: float | None = _term(
        None, "C", "A branch may get its demand as loose pieces, at C a piece.", parsing.amount
    )
    cover: float | None = _term(
        None,
        "PCT",
        "Find the fewest lot-types that put this share of the pieces in lots.",
        parsing.percent,
    )
    lot_type_cost: float = _term(
        0.0,
        "F",
        "Add F for each lot-type used, so that their number chooses itself.",
        parsing.amount,
    )
    type_lots: Range | None = _term(
        None,
        "LO:HI",
        "Lots of each lot-type used: the supplier's minimum and capacity. 100: is a minimum.",
        parsing.quota,
        to_text=_range,
    )
    objective: str = _term(
        SUM,
        "NAME",
        "sum (default), worst, worst:K, centdian:MU, trimmed:A:B or weights:FILE.",
        parse_objective,
        to_text=str,
    )
    method: str = _term(
        "auto",
        "NAME",
        "auto (default); the heuristics sfa and greedy; or HiGHS: milp, milp-direct, milp-core.",
        parsing.one_of(METHODS),
        to_text=str,
    )
    time_limit: float = _term(
        60.0, "S", "Stop searching after S seconds (default 60; inf for never).", parsing.seconds
    )
    gap: float = _term(
        0.0, "PCT", "Stop once proved within PCT % of the best (default 0).", parsing.percent
    )
    seed: int = _term(0, "N", "Seed of the search (default 0).", whole(0, 2**32 - 1))
    sweep: Range | None = _term(
        None,
        "LO:HI",
        "Also plan for each number of lot-types in this range.",
        span(1, MOST_LOT_TYPES),
        to_text=_range,
    )

    @property
    def held(self) -> tuple[LotType, ...]:
        """The lot-types that have a place for sure: the required ones, and those of pins."""
        return tuple(dict.fromkeys([*self.require, *(pin.lot for pin in self.pin if pin.lots)]))

    def alone(self) -> Terms:
        """Without the further plans that are made for comparison."""
        return replace(self, usual=None, sweep=None, cover=None)

    def to_dict(self) -> dict[str, object]:
        """Strict JSON, which `parse_terms` reads back. Infinity is the text "inf"."""
        return {
            keyword: None if value is None else TERMS[keyword].to_json(value)
            for keyword, value in vars(self).items()
        }


TERMS: Mapping[str, Term] = {entry.name: entry.metadata["term"] for entry in fields(Terms)}


def flag(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def parse_terms(values: Mapping[str, object]) -> Terms:
    """Terms from text or Python values by keyword. None leaves a term to its default."""
    parsed = {}
    for keyword, value in values.items():
        if keyword not in TERMS:
            near = get_close_matches(keyword, TERMS, 1)
            hint = f"Did you mean {near[0]}?" if near else f"The terms are {', '.join(TERMS)}."
            raise InputError(f'There is no term "{keyword}". {hint}')
        if value is not None:
            try:
                parsed[keyword] = TERMS[keyword].parse(value)
            except InputError as error:
                raise InputError(f"{flag(keyword)}: {error}") from None
    return Terms(**parsed)


def flags_between(before: Terms, after: Terms) -> str:
    """What to type on the command line to get from one set of terms to the other."""
    added, dropped = [], []
    for keyword, term in TERMS.items():
        old, new = _typed(term, getattr(before, keyword)), _typed(term, getattr(after, keyword))
        added += [f"{flag(keyword)} {text}" for text in new if text not in old]
        if term.repeatable or not new:
            dropped += [f"{flag(keyword)} {text}" for text in old if text not in new]
    return " ".join(added + (["without", *dropped] if dropped else []))


def _typed(term: Term, value: Any) -> list[str]:
    if value is None:
        return []
    texts = map(term.to_text, value if term.repeatable else [value])
    return [f'"{text}"' if set(text) & set(" <>&|()") else text for text in texts]
