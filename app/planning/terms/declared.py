"""The terms of a plan.

The fields of `Terms` are the one table of terms: a field added here is a flag of the command line,
a keyword of `lotsmith.plan`, a key of the JSON and the project, and a column of the season sheet.
With a `label` every plan states it, and with a `box` it has a field in the window.
"""

# ruff: noqa: RUF009 (`_term` returns a dataclass field)

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from difflib import get_close_matches
from functools import partial
from typing import Any, Literal, NamedTuple

from solver_core.methods import METHODS

from ...demand.lot_text import Lot
from ...errors import InputError
from ...phrases import counted
from . import parsing, writing
from .aims import Aim, Fit, parse_aim
from .objective import SUM, describe_objective, parse_objective
from .offers import Offered, parse_offer, pieces_in
from .parsing import MOST_IN_A_LOT, MOST_LOT_TYPES, MOST_LOTS, MOST_PIECES, span, whole
from .parsing import Range as Range
from .parsing import SizeCounts as SizeCounts
from .parsing import SizeRanges as SizeRanges
from .pins import Pin, parse_pins
from .prices import Breaks, describe_breaks, parse_breaks, price_text, typed_breaks
from .refusal import blaming
from .refusal import flag as flag
from .stock import Stock, parse_stock

DEFAULT_TOLERANCE = 5.0


COSTS, FIT, STOCK = (
    "Costs and supplier limits",
    "What counts as a good fit",
    "Stock in the branches",
)
"""The window's folded groups."""
SHARED, SEPARATE, MIXED = "shared", "separate", "mixed"
PACKINGS = {
    SHARED: "one colour in a lot, and the same ratios for all colours",
    SEPARATE: "one colour in a lot, and each colour has its own ratios",
    MIXED: "a lot may hold several colours",
}
ANY_ORDER = (0, 2 * MOST_PIECES)
"""The order interval where the aim is profit, and none is given."""
_METHODS = {
    "sfa": "the heuristic of Gaul, Kurz and Rambau",
    "greedy": "the greedy heuristic",
    "milp": "HiGHS on the whole model, strong program",
    "milp-direct": "HiGHS on the whole model, direct program",
    "milp-core": "HiGHS on the core; relies on Lotsmith's elimination of the other lot-types",
}
_COUNTS: dict[str, Any] = {
    "to_text": writing.by_size(str, "=", ","),
    "to_json": writing.by_size_jsonable,
    "say": writing.by_size(partial(counted, one="piece"), ": ", ", "),
    "by_size": True,
}


class Box(NamedTuple):
    """A term's field in the window."""

    fold: str
    hint: str
    unit: str = ""
    title: str = ""
    """The field's title, where that is not the term's label."""
    money_hint: str = ""
    """The hint under an aim that counts money, where that is another."""

    def hint_under(self, aim: Aim) -> str:
        """Return the hint that explains the field under this aim."""
        return self.money_hint if aim.counts_money and self.money_hint else self.hint


@dataclass(frozen=True)
class Term:
    """How one term is read, explained and written. `parse` reads both written forms back."""

    metavar: str
    help: str
    parse: Callable[[object], Any]
    to_text: Callable[[Any], str] = writing.typed_number
    """Writes the value as it is typed; for a repeatable term, one of its values."""
    to_json: Callable[[Any], object] = writing.jsonable
    repeatable: bool = False
    by_size: bool = False
    """Whether its value may name sizes."""
    label: str = ""
    """Its heading among the terms that a plan states. Without one, it is not stated."""
    say: Callable[[Any], str] = "{:g}".format
    name: str = ""
    """What it is called within a sentence, where its keyword will not do."""
    box: Box | None = None
    """Its field in the window. None if it has none, or one that is built by hand."""
    scores: Literal["weight", "charge"] | None = None
    """How it makes the objective differ from the pieces off demand."""


def _term(
    default: Any, metavar: str, help: str, parse: Callable[[object], Any], **more: Any
) -> Any:
    """Return a field of `Terms` with this default, which carries its `Term`."""
    return field(default=default, metadata={"term": Term(metavar, help, parse, **more)})


@dataclass(frozen=True)
class Terms:
    """What the buyer asks for. A term that is None is chosen from the data."""

    lot_types: int | None = _term(
        None,
        "K",
        "Use at most K different lot-types.",
        whole(1, MOST_LOT_TYPES),
        label="Lot-types",
        say="at most {}".format,
        name="the number of lot-types",
    )
    total: int | None = _term(
        None,
        "N",
        "Order about N pieces. Without a forecast, the demand is scaled to N as well.",
        whole(1, MOST_PIECES),
        label="Demand scaled to",
        say=partial(counted, one="piece"),
        name="the pieces to order",
    )
    forecast: int | None = _term(
        None,
        "N",
        "Scale the demand to N pieces, whatever is ordered.",
        whole(1, MOST_PIECES),
        label="Forecast",
        say=partial(counted, one="piece"),
    )
    tolerance: float | None = _term(
        None, "PCT", "How far the order may be from the total (default 5).", parsing.percent
    )
    near: float | None = _term(
        None,
        "PCT",
        "Without a tolerance, stay within PCT % of the total, or as near as whole lots allow.",
        parsing.percent,
        name="the nearness to the quantity",
    )
    between: Range | None = _term(
        None,
        "LO:HI",
        "Pieces to order, in place of the tolerance. Scales nothing.",
        span(0, 2 * MOST_PIECES),
        to_text=writing.typed_range,
        label="Order",
        say=lambda ends: (
            ("any number of" if ends == ANY_ORDER else writing.from_to(ends)) + " pieces"
        ),
        name="the order interval",
    )
    multiples: Range | None = _term(
        None,
        "LO:HI",
        "Lots for each branch. With LO = 0 a branch may get nothing.",
        span(0, MOST_LOTS, high_from=1),
        to_text=writing.typed_range,
        label="Lots per branch",
        say=writing.from_to,
        name="the lots per branch",
    )
    mix: int | str = _term(
        1,
        "N",
        "A branch may get up to N different lot-types (default 1), or any.",
        parsing.mix,
        to_text=str,
        label="Lot-types per branch",
        say=lambda most: "any" if most == "any" else f"at most {most}",
        name="the mixing of lot-types",
    )
    per_size: Range | SizeRanges | None = _term(
        None,
        "LO:HI",
        "Pieces of each size in a lot: 1:3, or by size as S=0:2,M=1:3.",
        parsing.size_ranges,
        to_text=writing.by_size(writing.typed_range, "=", ","),
        to_json=writing.by_size_jsonable,
        by_size=True,
        label="Pieces per size",
        say=writing.by_size(writing.from_to, ": ", ", "),
        name="the pieces of each size",
    )
    lot_size: Range | None = _term(
        None,
        "LO:HI",
        "Pieces in a lot.",
        span(0, MOST_IN_A_LOT, high_from=1),
        to_text=writing.typed_range,
        label="Pieces per lot",
        say=writing.from_to,
        name="the pieces per lot",
    )
    carton: tuple[int, ...] | None = _term(
        None,
        "N,N",
        "The exact piece counts a lot may have.",
        parsing.cartons,
        to_text=lambda counts: ",".join(map(str, counts)),
        label="Carton",
        say=lambda counts: writing.either(counts) + " pieces",
        name="the cartons",
    )
    lots: tuple[Lot, ...] | None = _term(
        None,
        "FILE",
        "Choose only from the lot-types in this file.",
        parsing.some_lot_types,
        to_text=lambda _: "FILE",
        label="Chosen from",
        say=writing.some,
        name="the list of lot-types",
    )
    require: tuple[Lot, ...] = _term(
        (),
        "LOT",
        "Give one of the K places to a lot-type, such as 1-2-2-1.",
        parsing.lot_types,
        to_text=str,
        repeatable=True,
        label="Required",
        say=writing.every,
        name="the locks",
    )
    forbid: tuple[Lot, ...] = _term(
        (),
        "LOT",
        "Never use this lot-type.",
        parsing.lot_types,
        to_text=str,
        repeatable=True,
        label="Forbidden",
        say=writing.some,
        name="the bans",
    )
    pin: tuple[Pin, ...] = _term(
        (),
        "BRANCH=NxLOT",
        "Give a branch exactly these lots, as in 0007=2x1-2-2-1; with 0007=0, nothing.",
        parse_pins,
        to_text=str,
        to_json=lambda pins: list(map(str, pins)),
        repeatable=True,
        label="Pinned",
        say=writing.some,
        name="the pins",
    )
    offer: tuple[Offered, ...] = _term(
        (),
        "NxLOT",
        "Share out exactly these lots, as in 400x1-2-2-1, in place of any rules.",
        parse_offer,
        to_text=str,
        to_json=lambda offer: list(map(str, offer)),
        repeatable=True,
        label="Offer",
        say=writing.every,
    )
    available: tuple[Offered, ...] = _term(
        (),
        "NxLOT",
        "Share out at most these lots, which have come or were held back.",
        parse_offer,
        to_text=str,
        to_json=lambda packs: list(map(str, packs)),
        repeatable=True,
        label="Available",
        say=writing.every,
        name="the lots available",
    )
    holdback: float = _term(
        0.0,
        "PCT",
        "Keep this share of the order in the warehouse, in whole lots.",
        parsing.holdback,
        label="Held back",
        say="{:g} % of the order".format,
        name="the reserve",
        box=Box(STOCK, "Keeps whole lots in the warehouse, to be sent later.", "%", "Hold back"),
    )
    usual: Lot | None = _term(
        None,
        "LOT",
        "Compare with the best plan of this pack alone.",
        parsing.lot_type,
        to_text=str,
        label="Usual pack",
        say=str,
        name="the usual pack",
    )
    sizes: tuple[str, ...] | None = _term(
        None,
        "S,M",
        "Plan only these sizes.",
        parsing.some_names,
        to_text=str,
        repeatable=True,
        label="Sizes",
        say=writing.every,
        name="the sizes to plan",
    )
    colour_split: tuple[tuple[str, float], ...] | None = _term(
        None,
        "NAME=N,...",
        "Make colours from a table that has none, as in Navy=50,White=30,Red=20.",
        parsing.colour_shares,
        to_text=writing.by_size(writing.typed_number, "=", ","),
        to_json=writing.by_size_jsonable,
        label="Colours",
        say=writing.describe_shares,
        name="the colours",
    )
    colour_lots: str = _term(
        SHARED,
        "WAY",
        "shared (default) or separate ratios for lots of one colour, or mixed lots.",
        parsing.one_of(tuple(PACKINGS)),
        to_text=str,
        label="Packing",
        say=PACKINGS.__getitem__,
        name="the packing of colours",
    )
    colour_min: int | None = _term(
        None,
        "N",
        "Order at least N pieces of each colour.",
        whole(1, MOST_PIECES),
        label="Each colour",
        say=lambda pieces: "at least " + counted(pieces, "piece"),
        name="the minimum for each colour",
    )
    exclude: tuple[str, ...] = _term(
        (),
        "A,B",
        "Leave these branches out.",
        parsing.names,
        to_text=str,
        repeatable=True,
        label="Left out",
        say=writing.some,
        name="the branches left out",
    )
    on_hand: Stock | None = _term(
        None,
        "FILE",
        "Pieces already in the branches: a table, or a shop system's stock export.",
        parse_stock,
        to_text=str,
        to_json=Stock.to_json,
        label="Stock on hand",
        say=Stock.describe,
        name="the stock on hand",
    )
    at_least: int | SizeCounts | None = _term(
        None,
        "N",
        "A branch that is sent anything then holds N of each size, or as in S=1,M=2.",
        parsing.size_counts,
        label="Display minimum",
        name="the display minimum",
        box=Box(STOCK, "Pieces of each size in a branch that is sent anything: 2, or S=1, M=2."),
        **_COUNTS,
    )
    max_over: int | SizeCounts | None = _term(
        None,
        "N",
        "Send no size that lifts its stock more than N over its demand, or as in S=0,M=1.",
        parsing.size_counts,
        label="Most over demand",
        name="the cap on pieces over",
        box=Box(STOCK, "No size is sent that ends further over its demand: 1, or S=0, M=1."),
        **_COUNTS,
    )
    norm: float = _term(
        1.0,
        "P",
        "Norm of a branch's deviation: 1 (default), 2, inf or any P > 0.",
        parsing.positive,
        label="Deviation",
        say=writing.describe_norm,
        box=Box(
            FIT,
            "How misses add up: 1 counts all pieces alike, and 2 or inf weighs big ones more.",
            title="Norm",
        ),
        scores="weight",
    )
    short_weight: float = _term(
        1.0,
        "W",
        "A piece short counts W times (default 1).",
        parsing.amount,
        label="A piece short counts",
        say="{:g} times".format,
        box=Box(FIT, "2 makes a lost sale twice as bad."),
        scores="weight",
    )
    over_weight: float = _term(
        1.0,
        "W",
        "A piece over counts W times (default 1).",
        parsing.amount,
        label="A piece over counts",
        say="{:g} times".format,
        box=Box(FIT, "2 makes a leftover twice as bad."),
        scores="weight",
    )
    lot_cost: float = _term(
        0.0,
        "C",
        "Add C to a branch's cost for each lot.",
        parsing.amount,
        label="Cost of a lot",
        box=Box(
            COSTS,
            "Counted in pieces off demand, like all costs here.",
            money_hint="In money, like all costs here.",
        ),
        scores="charge",
    )
    loose_cost: float | None = _term(
        None,
        "C",
        "A branch may get its demand as loose pieces, at C a piece.",
        parsing.amount,
        label="Cost of a loose piece",
        box=Box(COSTS, "Lets a branch get loose pieces."),
        scores="charge",
    )
    top_up: float | None = _term(
        None,
        "C",
        "A branch may get single pieces on top of its lots, at C a piece.",
        parsing.amount,
        label="Cost of a single piece on top",
        name="the single pieces on top",
        box=Box(
            COSTS,
            "Lets a branch get single pieces on top of its lots. Below 1 they start to pay.",
            title="Cost of a piece on top",
            money_hint="Lets a branch get single pieces on top of its lots, "
            "at this much over the price.",
        ),
        scores="charge",
    )
    cover: float | None = _term(
        None,
        "PCT",
        "Find the fewest lot-types that put this share of the pieces in lots.",
        parsing.percent,
        box=Box(
            COSTS, "Shows the fewest lot-types that pack this share.", "%", "Share to put in lots"
        ),
    )
    lot_type_cost: float = _term(
        0.0,
        "F",
        "Add F for each lot-type used, so that their number chooses itself.",
        parsing.amount,
        label="Cost of a lot-type",
        box=Box(COSTS, "A further one is used only if it saves more than this."),
        scores="charge",
    )
    type_lots: Range | None = _term(
        None,
        "LO:HI",
        "Lots of each lot-type used: the supplier's minimum and capacity. 100: is a minimum.",
        parsing.quota,
        to_text=writing.typed_range,
        label="Lots of a lot-type",
        say=writing.describe_quota,
        name="the lots of each lot-type",
    )
    objective: str = _term(
        SUM,
        "NAME",
        "sum (default), worst, worst:K, centdian:MU, trimmed:A:B or weights:FILE.",
        parse_objective,
        to_text=str,
        label="Counting",
        say=describe_objective,
        scores="weight",
    )
    price: float | None = _term(
        None,
        "AMOUNT",
        "What a piece costs. The fronts keep it with the order's details.",
        parsing.ungrouped_amount,
    )
    price_breaks: Breaks = _term(
        (),
        "N=PRICE,...",
        "From N pieces on, every piece costs this, as in 5000=3.90,9000=3.70.",
        parse_breaks,
        to_text=typed_breaks,
        label="Price breaks",
        say=describe_breaks,
        name="the price breaks",
    )
    retail: float | None = _term(
        None,
        "AMOUNT",
        "What a piece sells for. With --price, it gives the expected profit.",
        parsing.ungrouped_amount,
        label="Retail price",
        say=price_text,
        name="the retail price",
    )
    salvage: float = _term(
        0.0,
        "AMOUNT",
        "What a piece that is left over still brings (default 0).",
        parsing.ungrouped_amount,
        label="A left-over brings",
        say=price_text,
    )
    uncertainty: float = _term(
        30.0,
        "PCT",
        "How far the article's success may be from the forecast (default 30).",
        parsing.percent,
        label="Uncertainty",
        say="{:g} %".format,
    )
    aim: Aim = _term(
        Fit(),
        "NAME",
        "fit (default) for the least deviation, or profit for the most expected profit.",
        parse_aim,
        to_text=str,
        to_json=str,
        label="Aim",
        say=lambda aim: aim.description,
    )
    method: str = _term(
        "auto",
        "NAME",
        "auto (default); the heuristics sfa and greedy; or HiGHS: milp, milp-direct, milp-core.",
        parsing.one_of(METHODS),
        to_text=str,
        label="Method",
        say=_METHODS.__getitem__,
    )
    time_limit: float = _term(
        60.0,
        "S",
        "Stop searching after S seconds (default 60; inf for never).",
        parsing.seconds,
        box=Box(FIT, "Then keep the best plan so far.", "s", "Time limit"),
    )
    gap: float = _term(
        0.0,
        "PCT",
        "Stop once proved within PCT % of the best (default 0).",
        parsing.percent,
        label="Good enough within",
        say="{:g} %".format,
        box=Box(FIT, "Stop once the plan is surely this near to the best.", "%", "Gap"),
    )
    seed: int = _term(0, "N", "Seed of the search (default 0).", whole(0, 2**32 - 1))
    sweep: Range | None = _term(
        None,
        "LO:HI",
        "Also plan for each number of lot-types in this range.",
        span(1, MOST_LOT_TYPES),
        to_text=writing.typed_range,
    )

    @property
    def scaled_to(self) -> int | None:
        """Return the pieces that the demand is scaled to, or None if it is taken as it is."""
        return self.forecast or self.total

    @property
    def reserve_share(self) -> float:
        """Return the part of the order that is held back, from 0 to 1. A delivery has none."""
        return 0.0 if self.available else self.holdback / 100

    @property
    def searches_first_delivery(self) -> bool:
        """Tell whether the search plans only what is sent before a reserve.

        For profit it plans the whole order, and the reserve is taken back from that afterwards.
        """
        return self.reserve_share > 0 and not self.aim.counts_money

    @property
    def has_quantity(self) -> bool:
        """Tell whether the terms bound the order. Only under the aim profit may it be free."""
        is_typed = self.between or self.tolerance is not None or (self.forecast and self.total)
        return bool(is_typed) or not self.aim.chooses_quantity

    @property
    def colours_apart(self) -> bool:
        """Tell whether each colour is planned with lot-types of its own.

        That is so with separate ratios, and where the lots that are shared out name their colours.
        """
        named = self.colour_lots == SHARED and any(lot.colour for _, lot in self.given_lots)
        return named or self.colour_lots == SEPARATE

    @property
    def has_interval_alone(self) -> bool:
        """Tell whether an order interval bounds the whole order, in place of a tolerance."""
        return self.between not in (None, ANY_ORDER) and self.tolerance is None

    @property
    def comes_near(self) -> bool:
        """Tell whether `near` sets the order interval, because no other term sets or frees it."""
        is_set = self.tolerance is not None or self.between or self.given_lots
        return self.near is not None and self.has_quantity and not is_set

    @property
    def held(self) -> tuple[Lot, ...]:
        """Return the lot-types that have a place for sure: the required ones, and those of pins."""
        return tuple(dict.fromkeys(lot.plain for lot in self._required_or_pinned))

    @property
    def _required_or_pinned(self) -> list[Lot]:
        """Return the required and the pinned lot-types, with their colours and with repeats."""
        return [*self.require, *(pack.lot for pin in self.pin for pack in pin.packs)]

    @property
    def places_held(self) -> int:
        """Return how many lot-types are required or pinned; with separate ratios, in one colour."""
        colours = {lot.colour for lot in self._required_or_pinned} if self.colours_apart else ()
        return max((len(self.in_colour(each).held) for each in colours), default=len(self.held))

    def in_colour(self, colour: str) -> Terms:
        """Return the terms with only the lot-types of this colour or of none, as plain ratios."""

        def own(lots: tuple[Lot, ...]) -> tuple[Lot, ...]:
            return tuple(dict.fromkeys(lot.plain for lot in lots if lot.serves(colour)))

        def own_packs(packs: tuple[Offered, ...]) -> tuple[Offered, ...]:
            return parse_offer([(lots, lot.plain) for lots, lot in packs if lot.serves(colour)])

        offer = own_packs(self.offer)
        return replace(
            self,
            lots=tuple(each.lot for each in offer) if offer else self.lots,
            require=own(self.require),
            forbid=own(self.forbid),
            pin=tuple(Pin.of(pin.branch, own_packs(pin.packs)) for pin in self.pin),
            offer=offer,
        )

    @property
    def limits(self) -> tuple[str, ...]:
        """Return the keywords of the stated terms that limit what one branch may be sent."""
        minimum = ("at_least",) if self.at_least else ()
        return (*minimum, "max_over") if self.states("max_over") else minimum

    @property
    def given_lots(self) -> tuple[Offered, ...]:
        """Return the lots to share out in place of any rules: those available, or the offer."""
        return self.available or self.offer

    @property
    def lots_may_stay(self) -> bool:
        """Tell whether lots that are available may stay in the warehouse.

        They may, unless the order interval asks for exactly all of their pieces.
        """
        return bool(self.available) and self.between != (pieces_in(self.available),) * 2

    @property
    def has_prices(self) -> bool:
        """Tell whether a profit can be worked out. It is not for a delivery."""
        priced = self.price is not None and self.retail is not None
        return priced and not self.available

    @property
    def allows_loose(self) -> bool:
        """Tell whether any piece may be sent outside a lot."""
        return self.loose_cost is not None or self.top_up is not None

    @property
    def files(self) -> tuple[str, ...]:
        """Return the paths that the terms were read from, as far as they are known."""
        return self.on_hand.table.files if self.on_hand else ()

    def states(self, keyword: str) -> bool:
        """Tell whether the term of this keyword is other than its default."""
        return bool(getattr(self, keyword) != getattr(Terms, keyword))

    def but(self, keyword: str, value: Any) -> Terms:
        """Return the terms with this value for the term of this keyword."""
        return replace(self, **{keyword: value})

    def alone(self) -> Terms:
        """Return the terms without the further plans that are made for comparison."""
        return replace(self, usual=None, sweep=None, cover=None)

    def to_dict(self) -> dict[str, object]:
        """Return strict JSON, which `parse_terms` reads back. Infinity is the text "inf"."""
        return {
            keyword: None if value is None else TERMS[keyword].to_json(value)
            for keyword, value in vars(self).items()
        }


TERMS: Mapping[str, Term] = {entry.name: entry.metadata["term"] for entry in fields(Terms)}
FILES = tuple(keyword for keyword, term in TERMS.items() if term.metavar == "FILE")
"""The terms that are given as a path."""


def parse_terms(values: Mapping[str, object]) -> Terms:
    """Return the terms for text or Python values by keyword. None leaves a term to its default."""
    parsed = {}
    for keyword, value in values.items():
        if keyword not in TERMS:
            near = get_close_matches(keyword, TERMS, 1)
            hint = f"Did you mean {near[0]}?" if near else f"The terms are {', '.join(TERMS)}."
            raise InputError(f'There is no term "{keyword}". {hint}')
        if value is not None and value is not getattr(Terms, keyword):  # a default needs no check
            with blaming(keyword):
                parsed[keyword] = TERMS[keyword].parse(value)
    return Terms(**parsed)


def flags_between(before: Terms, after: Terms) -> str:
    """Return what to type on the command line to get from one set of terms to the other."""
    added, dropped = [], []
    for keyword, term in TERMS.items():
        old, new = _typed(term, getattr(before, keyword)), _typed(term, getattr(after, keyword))
        added += [f"{flag(keyword)} {text}" for text in new if text not in old]
        if term.repeatable or not new:
            dropped += [f"{flag(keyword)} {text}" for text in old if text not in new]
    return " ".join(added + (["without", *dropped] if dropped else []))


def _typed(term: Term, value: Any) -> list[str]:
    """Return the value as it is typed after the term's flag: a text for each use of the flag."""
    if value is None:
        return []
    texts = map(term.to_text, value if term.repeatable else [value])
    return [f'"{text}"' if set(text) & set(" <>&|()") else text for text in texts]
