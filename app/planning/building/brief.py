"""The brief: demand and terms, checked and completed, ready for the search."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver_core.feasibility import totals
from solver_core.model.problem import Ending, Problem
from solver_core.runtime.watch import Interrupted, Watch

from ...demand.table import Demand
from ..completing.defaults import completions, newsvendor_factor
from ..completing.order_interval import order_intervals
from ..completing.reserve import first_of_offer, reserve_of
from ..completing.struck_lots import struck, struck_note
from ..completing.term_checks import checked_terms
from ..selecting.colour_stacking import Stacking
from ..selecting.selection import Selection
from ..terms.declared import Terms
from .problem import holds_all, limits_of, problem_of

_WIDENED = "The terms left open were widened, as the usual ones allow no plan."
_ON_TOP = (
    "A total scales the demand and is ordered on top of the stock. "
    "To order a quantity for the demand as it is, give an order interval."
)


@dataclass(frozen=True, eq=False)
class Brief:
    """A selected demand with complete terms and the solver's problem for them, ready to search."""

    selection: Selection
    terms: Terms
    """The complete terms: what was left out is filled in, and `between` is always set."""
    problem: Problem
    notes: tuple[str, ...]
    """The demand's notes, then those on the terms."""
    feasible: bool
    """Whether a plan exists. Only then does `problem` hold all of the terms.

    Where the problem is not `totals.is_decided`, only a search can tell for sure that there is one.
    """
    cut_short: Ending | None = None
    """Why the question was left open, if it was. The brief then counts as feasible."""

    @property
    def planned(self) -> Demand:
        """Return the selected demand, with a row for each branch and a column for each size."""
        return self.selection.demand

    @property
    def stacking(self) -> Stacking | None:
        return self.selection.stacking

    @cached_property
    def demand(self) -> Demand:
        """Return the demand in the rows and columns of `problem`, with any colours stacked."""
        return self.stacking.as_searched() if self.stacking else self.planned

    def in_colours(self, watch: Watch) -> Iterator[tuple[str, "Brief"]]:
        """Yield each colour that is a part of the problem, with the brief for that colour alone."""
        for colour, problem in zip(self.planned.colours, self.problem.split, strict=False):
            demand = Demand(self.planned.branches, self.demand.sizes, problem.demand)
            terms = self.terms.in_colour(colour)
            if not self.problem.apart:
                terms = replace(terms, require=self.terms.held)
            feasible = holds_all(problem, terms, ()) and totals.reachable(problem, watch)
            yield colour, Brief(Selection.of(demand, terms), terms, problem, (), feasible)

    @cached_property
    def order(self) -> Problem:
        """Return the problem of the whole order, in which any reserve is sent out too."""
        return self.problem.whole_order() if self.problem.reserve else self.problem

    @property
    def centre(self) -> float:
        """Return the pieces that a tolerance is a percentage of."""
        return self.terms.total or sum(self.selection.colour_shares)


def candidate_briefs(selection: Selection, terms: Terms, watch: Watch) -> Iterator[Brief]:
    """Yield a brief for each way to complete the terms: the usual defaults, then wider ones."""
    planned = selection.demand
    notes = [*planned.notes, *stock_notes(terms)]
    if not planned.values.any():
        notes.append("The demand is zero everywhere.")
    terms = checked_terms(selection, terms, notes)
    searched = selection.searched(terms)
    wanted = searched.lacking
    if note := struck_note(struck(terms)):
        notes.append(note)
    if terms.aim.counts_money:
        wanted = wanted * newsvendor_factor(wanted, terms)
    if limits := limits_of(searched, terms):
        wanted = wanted.clip(limits.least) * wanted.any(1, keepdims=True)

    optional: tuple[str, ...] = ()
    if stacking := selection.stacking:
        wanted, optional = stacking.stacked(wanted), stacking.lacked
        if terms.colour_min:  # the defaults must be able to carry a colour that is raised
            raised = np.maximum(terms.colour_min / np.maximum(selection.colour_shares, 1), 1)
            wanted = wanted * raised.repeat(len(planned.branches))[:, None]

    sent = _as_sent(selection, terms)
    for tried, filled in enumerate(completions(wanted, selection.lot_columns, sent, optional)):
        filled = replace(filled, between=terms.between, type_lots=terms.type_lots)
        problem = problem_of(selection, filled)
        if not holds_all(problem, filled, planned.colours):  # defaults never exclude a required one
            yield Brief(selection, filled, problem, tuple(notes), False)
            return
        try:
            if tried:
                watch.check()
            feasible = totals.reachable(problem, watch)
        except Interrupted as interruption:
            yield Brief(selection, filled, problem, tuple(notes), True, interruption.ending)
            return
        widened = [_WIDENED] if tried and feasible else []
        yield Brief(selection, filled, problem, (*notes, *widened), feasible)


def _as_sent(selection: Selection, terms: Terms) -> Terms:
    """Return the terms with the interval and the quota of what goes to the branches at first."""
    whole, _ = order_intervals(selection, terms)
    if reserve := reserve_of(selection, terms):
        return replace(terms, between=reserve.first_pieces(whole, 1), type_lots=reserve.first_lots)
    sent = first_of_offer(terms).between if terms.offer else whole
    return terms if sent == terms.between else replace(terms, between=sent)


def stock_notes(terms: Terms) -> tuple[str, ...]:
    """Return the notes on the stock on hand, for the terms that `select` gave."""
    if terms.on_hand is None:
        return ()
    is_ordered = terms.tolerance is not None or not (terms.aim.chooses_quantity or terms.between)
    if terms.total and is_ordered and not (terms.forecast or terms.given_lots):
        return (*terms.on_hand.table.notes, _ON_TOP)
    return terms.on_hand.table.notes
