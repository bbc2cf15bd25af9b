"""The part of a demand that is planned: chosen sizes and branches, scaled to the total."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property

import numpy as np

from solver_core.model.arrays import Floats

from ...demand.table import Demand
from ...demand.variants import Variant, sizes_in
from ...errors import InputError
from ...phrases import Doubt, Message, counted, led_by, listed, phrase, without_advice
from ..terms.declared import MIXED, TERMS, Terms, parse_terms
from ..terms.parsing import MOST_PIECES
from ..terms.pins import parse_pins
from ..terms.refusal import TermError, blaming
from ..terms.stock import Stock
from ..terms.writing import is_by_size
from .colour_stacking import Stacking
from .colours import in_colours, is_stacked, with_colours_named
from .name_matching import branch_finder, colour_named, column_or_size, matching_places, size_place


@dataclass(frozen=True, eq=False)
class Selection:
    """The demand that is planned, with all that the later steps derive from it, worked out once."""

    demand: Demand
    """Only the chosen sizes and branches, split into colours, scaled, and less any reserve."""
    on_hand: Floats
    """[branch, column]: the pieces that are there already."""
    stacking: Stacking | None
    """None unless the article has several colours and a lot holds one."""
    total: int | None
    """The pieces to order, if the buyer gave them."""
    reserve_share: float
    """The part of the order that stays in the warehouse, from 0 to 1."""

    @classmethod
    def of(cls, planned: Demand, terms: Terms) -> "Selection":
        """Return the selection of a demand and terms that `select` has already given."""
        stock = terms.on_hand.table.values if terms.on_hand else np.zeros(planned.values.shape)
        stacking = Stacking(planned) if is_stacked(planned, terms) else None
        return cls(planned, stock, stacking, terms.total, terms.reserve_share)

    @property
    def lot_columns(self) -> tuple[str, ...]:
        """Return the sizes, or sizes in colours, that the numbers of a lot-type stand for."""
        return self.stacking.sizes if self.stacking else self.demand.sizes

    @cached_property
    def lacking(self) -> Floats:
        """Return the pieces that the stock on hand leaves to be sent, as [branch, column]."""
        return (self.demand.values - self.on_hand).clip(0)

    @cached_property
    def season(self) -> "Selection":
        """Return the selection for the whole season, with nothing taken off for a reserve."""
        if not (share := self.reserve_share):
            return self
        values = self.demand.values + self.lacking * share / (1 - share)
        whole = replace(self.demand, values=values.round(12))  # 2.5 must not come back as 2.4999…
        return replace(
            self, demand=whole, stacking=self.stacking and Stacking(whole), reserve_share=0.0
        )

    def searched(self, terms: Terms) -> "Selection":
        """Return the selection that the search serves: the first delivery's, or the season's."""
        return self if terms.searches_first_delivery else self.season

    @cached_property
    def colour_shares(self) -> list[float]:
        """Return the pieces that each colour's order is centred on, with any reserve.

        A total is shared out as the demand is. Without one, a colour gets what its branches lack.
        Unless a lot holds one of several colours, there is a single entry, for the whole order.
        """
        if self.total and not self.stacking:
            return [self.total]
        wanted = self.lacking / (1 - self.reserve_share)
        if self.total:
            wanted = self.demand.values + self.reserve_share * wanted
            wanted *= self.total / wanted.sum()
        if not self.stacking:
            return [float(wanted.sum())]
        return [float(pieces) for pieces in self.stacking.by_colour(wanted).sum((1, 2))]


@dataclass(frozen=True, eq=False)
class Request:
    """A demand table and the buyer's terms, with the selection that the terms make from it."""

    table: Demand
    whole: Demand
    """The table, split into any colours that the terms give it. Names are looked up in this."""
    asked: Terms
    """The terms as the buyer gave them. Remedies are changes to these."""
    selection: Selection
    terms: Terms
    """The same terms with the table's spelling of each name, and the selected part of the stock."""

    def with_terms(self, changed: Terms) -> "Request":
        """Return the request for other terms. It selects anew only if they select another demand.

        Raises InputError if a term is past its limit.
        """
        asked = parse_terms(vars(changed))
        if _selecting_terms(asked) not in map(_selecting_terms, (self.asked, self.terms)):
            return select(self.table, asked)
        own = self.terms
        terms = replace(asked, sizes=own.sizes, exclude=own.exclude, on_hand=own.on_hand)
        terms = _with_names_of(self.whole, self.selection.demand, terms)
        return replace(self, asked=asked, terms=terms)


def select(table: Demand, asked: Terms) -> Request:
    """Select the demand to plan from the table, and find in it all that the terms name.

    Raises InputError for a name that the table lacks, or a demand that cannot be scaled.
    """
    demand = in_colours(replace(table.plain(), values=_checked_values(table)), asked)
    values, terms = demand.values, asked
    sizes, branches, notes = demand.sizes, demand.branches, demand.notes
    rows, columns = np.arange(len(branches)), list(range(len(sizes)))
    if terms.sizes is not None and demand.variants:
        names, columns = _chosen_variants(terms.sizes, demand)
        values, sizes = values[:, columns], tuple(sizes[column] for column in columns)
        terms = replace(terms, sizes=names)
    elif terms.sizes is not None:
        named = _positions(terms.sizes, lambda name: size_place(name, demand.sizes))
        if isinstance(named, str):
            raise TermError("sizes", _no_such_size(named, sizes))
        columns = sorted(named)
        values, sizes = values[:, columns], tuple(sizes[column] for column in columns)
        if columns != named:
            notes += (f"Sizes keep the table's order, also in lot-types: {', '.join(sizes)}.",)
        terms = replace(terms, sizes=sizes)
    if terms.exclude:
        gone = _positions(terms.exclude, branch_finder(branches))
        if isinstance(gone, str):
            raise TermError("exclude", _no_such_branch(gone, branches))
        if len(gone) == len(branches):
            raise TermError("exclude", "no branch is left. Keep at least one.")
        terms = replace(terms, exclude=tuple(branches[row] for row in gone))
        rows = np.delete(rows, gone)
        values, branches = values[rows], tuple(np.array(branches, object)[rows])
    values = np.ascontiguousarray(_scaled(values, terms))
    planned = Demand(branches, sizes, values, notes, demand.source, warehouses=table.warehouses)
    if terms.on_hand:
        counts = terms.on_hand.table
        stock, said = _stock_of(counts, demand, planned)
        chosen = Demand(branches, sizes, stock[rows[:, None], columns], said, counts.source)
        terms = replace(terms, on_hand=Stock.of(chosen))
    if terms.reserve_share:
        lacking = (values - terms.on_hand.table.values).clip(0) if terms.on_hand else values
        planned = replace(planned, values=values - terms.reserve_share * lacking)
    terms = _with_names_of(demand, planned, terms)
    return Request(table, demand, asked, Selection.of(planned, terms), terms)


def _selecting_terms(terms: Terms) -> tuple[object, ...]:
    """Return the values of all terms that a `Selection` depends on."""
    chosen = terms.sizes, terms.exclude, terms.colour_split, terms.colour_lots == MIXED
    return *chosen, terms.total, terms.forecast, terms.on_hand, terms.reserve_share


def _with_names_of(whole: Demand, planned: Demand, terms: Terms) -> Terms:
    """Return the terms with their pins, sizes and colours spelled as the whole table has them."""
    if terms.pin:
        with blaming("pin"):
            terms = _name_pins(terms, whole.branches, len(planned.branches))
    return with_colours_named(_name_sizes(terms, whole.sizes, planned.sizes), planned)


def _chosen_variants(texts: Sequence[str], demand: Demand) -> tuple[tuple[str, ...], list[int]]:
    """Return the named sizes and colours as the demand spells them, and the columns they choose.

    Those are the columns that are named, and those in the named colours and the named sizes.
    """
    every = [*sizes_in(demand.sizes), *demand.colours, *demand.sizes]

    def find(name: str) -> int | None:
        found = column_or_size(name, demand.sizes) or colour_named(name, demand.colours)
        return None if found is None else every.index(found)

    if isinstance(named := _positions(texts, find), str):
        colours = f"The colours are {', '.join(demand.colours)}."
        raise TermError("sizes", f"{_no_such_size(named, demand.sizes)} {colours}")
    names = tuple(str(every[at]) for at in sorted(named))
    sizes = set(names).intersection(sizes_in(demand.sizes))
    colours_named = set(names).intersection(demand.colours) - sizes

    def is_chosen(variant: Variant) -> bool:
        fits = variant.size in (sizes or [variant.size])
        fits = fits and variant.colour in (colours_named or [variant.colour])
        return variant in names or (fits and bool(sizes or colours_named))

    if not (columns := [at for at, variant in enumerate(demand.variants) if is_chosen(variant)]):
        raise TermError("sizes", "none of these colours comes in these sizes. Name others.")
    return names, columns


def _checked_values(demand: Demand) -> Floats:
    """Return the demand's values, or raise InputError. A script's `Demand` has passed no reader."""
    values = np.asarray(demand.values, np.float64)
    if values.shape != (len(demand.branches), len(demand.sizes)) or not values.size:
        raise InputError("The demand needs a row for each branch and a column for each size.")
    if not (values.min() >= 0 and values.max() < np.inf):
        row, column = np.argwhere(~(np.isfinite(values) & (values >= 0)))[0]
        raise InputError(
            f'The demand of branch "{demand.branches[row]}" in size "{demand.sizes[column]}" is '
            f"{values[row, column]}. It must be a number of at least 0."
        )
    return values


def _scaled(values: Floats, terms: Terms) -> Floats:
    """Return the values scaled to the forecast or the total, if the terms give one."""
    total = terms.scaled_to
    with np.errstate(over="ignore"):
        own = float(values.sum())
    if own == np.inf or (total is None and own > MOST_PIECES):
        raise InputError(
            Message(
                phrase(
                    "The demand adds up to {:.3g} pieces; the limit is {:,}. Check the file.",
                    own,
                    MOST_PIECES,
                ),
                or_by_flag="scale it with --total.",
            )
        )
    if total is None:
        return values
    if own < 1e-290:
        raise TermError(
            "forecast" if terms.forecast else "total",
            phrase(
                "the demand is zero everywhere, so it cannot be scaled to {:,} pieces. Check the "
                "file and the chosen sizes and branches.",
                total,
            ),
        )
    return values * (total / own)


def _name_pins(terms: Terms, branches: Sequence[str], planned: int) -> Terms:
    """Return the terms with the pinned branches spelled as `branches` has them.

    Raises InputError unless some of the `planned` number of branches stay without a pin.
    """
    find, pins, left_out = branch_finder(branches), [], set(terms.exclude)
    for pin in terms.pin:
        if (row := find(pin.branch)) is None:
            raise InputError(_no_such_branch(pin.branch, branches))
        if branches[row] in left_out:
            raise InputError(f'branch "{branches[row]}" is also left out. Choose one.')
        pins.append(pin._replace(branch=branches[row]))
    if len(pins) >= planned:
        raise InputError("every branch is pinned. Leave at least one to be planned.")
    return replace(terms, pin=parse_pins(pins))


def _no_such_branch(name: str, branches: Sequence[str]) -> str:
    """Return the complaint about an unknown branch, with a name that may be meant."""
    near = get_close_matches(name, branches, 1)
    hint = f'Did you mean "{near[0]}"?' if near else f'The first is "{branches[0]}".'
    return f'there is no branch "{name}". {hint}'


def _name_sizes(terms: Terms, every: Sequence[str], planned: Sequence[str]) -> Terms:
    """Return the terms with the sizes in their values spelled as the table has them.

    A value for a size that is not planned is dropped, so that `sizes` can change alone.
    """
    for keyword, term in TERMS.items():
        if not (term.by_size and is_by_size(getattr(terms, keyword))):
            continue
        values = {}
        for name, value in getattr(terms, keyword):
            if (size := column_or_size(name, every)) is None:
                raise TermError(keyword, _no_such_size(name, every))
            if size in values:
                raise TermError(keyword, f'size "{size}" is named twice. Keep one.')
            values[size] = value
        names = dict.fromkeys([*sizes_in(planned), *planned])
        kept = tuple((str(size), values[size]) for size in names if size in values)
        terms = terms.but(keyword, kept or None)
    return terms


def _stock_of(table: Demand, demand: Demand, planned: Demand) -> tuple[Floats, tuple[str, ...]]:
    """Return the stock in the demand's rows and columns, and notes on what does not match."""
    if demand.colours and not table.colours:
        only = getattr(table.sizes[0], "colour", "")
        if not (only and colour_named(only, demand.colours)):
            named = f"only {only}" if only else "no colours"
            problem = f"the stock names {named}, and the demand has {listed(demand.colours)}."
            raise TermError("on_hand", f'{problem} Name these in a column headed "Colour".')
    if table.colours and not demand.colours:
        problem = f"the stock is in the colours {listed(table.colours)}, and the demand in none."
        raise TermError("on_hand", f"{problem} Add the colours, or give the stock by size alone.")
    rows, columns = matching_places(table, demand)
    stock = np.zeros((len(demand.branches), len(demand.sizes)))
    known = table.values[np.ix_(list(rows), list(columns))]
    stock[np.ix_(list(rows.values()), list(columns.values()))] = known
    notes: list[str] = [led_by("Stock: ", without_advice(note)) for note in table.notes]
    for own, others, chosen, places, words in (
        (table.branches, demand.branches, planned.branches, rows, ("branch", "branches")),
        (table.sizes, demand.sizes, planned.sizes, columns, ("size", "sizes")),
    ):
        found = {others[place] for place in places.values()}
        if extra := [name for at, name in enumerate(own) if at not in places]:
            which = counted(len(extra), *words) + " that the demand lacks"
            notes.append(
                Doubt(phrase("The stock of {} is not counted: {}.", which, listed(extra, 5)))
            )
        if absent := [name for name in chosen if name not in found]:
            which = counted(len(absent), *words)
            notes.append(
                phrase(
                    "No stock is listed for {}, so none is counted: {}.", which, listed(absent, 5)
                )
            )
    return stock, tuple(notes)


def _positions(texts: Iterable[str], find: Callable[[str], int | None]) -> list[int] | str:
    """Return where the names stand, without repeats; or else the first name that is not there.

    Commas part names, but may also stand within one ("Berlin, Mitte"): the longest match wins.
    """
    found = []
    for text in texts:
        parts = text.split(",")
        while parts:
            for length in (len(parts), *range(min(len(parts) - 1, 4), 0, -1)):
                position = find(",".join(parts[:length]))
                if position is not None:
                    found.append(position)
                    break
            else:
                if parts[0].strip() or not found:
                    return parts[0].strip()
                length = 1
            del parts[:length]
    return list(dict.fromkeys(found))


def _no_such_size(name: str, sizes: Sequence[str]) -> str:
    """Return the complaint about an unknown size, with the sizes that there are."""
    return f'there is no size "{name}". The sizes are {", ".join(sizes_in(sizes))}.'
