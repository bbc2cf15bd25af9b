"""The terms that the buyer left out, chosen from the data.

The first choice never looks at the number of lot-types, so that plans for different numbers can be
compared. Wider choices follow it, for the cases where it leaves no plan.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice, product
from statistics import NormalDist

import numpy as np

from solver_core.model.arrays import Floats

from ...demand.variants import Variant
from ..terms.declared import Range, Terms
from ..terms.parsing import MOST_IN_A_LOT, MOST_LOT_TYPES, MOST_LOTS, MOST_LOTS_IN_A_MIX
from .lot_rules import hull, lot_sizes, per_size_term, size_ranges, unbanned_lot_sizes
from .size_curve import SizeCurve

USUAL_NUMBER_OF_LOT_TYPES = 3
WHEN_THEY_COST = 20
"""The default number of lot-types if each has a cost, which then is what limits them."""
_MIXED_LOT_TYPES = 10**9
_FARTHEST_BREAK = 4
"""The default multiples reach a price break of up to this many times the order."""
_MOST_EXTRA_IN_A_MIX = 30
"""The totals that a thousand lots of a thousand sizes can mix take minutes to list."""


def completions(
    wanted: Floats, sizes: Sequence[str], terms: Terms, optional: Collection[str] = ()
) -> Iterator[Terms]:
    """Yield the terms with all defaults filled in: the most sensible first, then wider ones.

    `wanted` is what each branch lacks in each size. `terms.between` must be set. Lots may go
    without the `optional` sizes.
    """
    ruled = terms.lots or ((terms.lot_size or terms.carton) and all(size_ranges(terms, sizes)))
    if ruled and terms.lot_types and terms.multiples:
        yield terms
        return
    chain = _DefaultRules(wanted, sizes, terms, optional)
    usual = WHEN_THEY_COST if terms.lot_type_cost else USUAL_NUMBER_OF_LOT_TYPES
    first = max(usual, terms.places_held)
    counts = [terms.lot_types] if terms.lot_types else [first, first + 1, first + 2, first + 5]
    if terms.type_lots and not terms.lot_types:  # enough that each branch can have a lot
        counts.append(max(first + 6, -(-len(wanted) // terms.type_lots[1])))
    seen = set()
    for count in counts:
        # Where the required lot-types take every place, other lots change nothing.
        tries = 1 if count <= terms.places_held else None
        for rules in [terms] if ruled else islice(chain.lot_rules(), tries):
            for multiples in [terms.multiples] if terms.multiples else chain.multiples(rules):
                filled = replace(rules, lot_types=min(count, MOST_LOT_TYPES), multiples=multiples)
                if filled not in seen:
                    seen.add(filled)
                    yield filled


def newsvendor_factor(wanted: Floats, terms: Terms) -> float:
    """Return about how many times its demand it pays to send a branch (the newsvendor's rule)."""
    assert terms.price is not None
    assert terms.retail is not None
    if not wanted.any():
        return 1.0
    served = (terms.retail - terms.price) / (terms.retail - terms.salvage)
    spread = math.sqrt((terms.uncertainty / 100) ** 2 + 1 / float(wanted[wanted > 0].mean()))
    return min(max(1 + spread * NormalDist().inv_cdf(min(max(served, 0.01), 0.99)), 0.7), 2.0)


class _DefaultRules:
    """Proposes lot rules and multiples for the demand, once that is brought into the interval."""

    def __init__(
        self, wanted: Floats, sizes: Sequence[str], terms: Terms, optional: Collection[str]
    ) -> None:
        assert terms.between is not None
        self.terms, self.sizes, self.between = terms, sizes, terms.between
        self.wanted, self.curve, self.optional = wanted, SizeCurve.of(wanted), optional
        self.given = size_ranges(terms, sizes)
        wants = wanted.sum(1)
        self.branches = len(wants)
        self.order = min(max(float(wants.sum()), self.between[0]), self.between[1])
        shares = wants / wants.sum() if wants.any() else np.full(len(wants), 1 / len(wants))
        self.wants = np.sort(shares * self.order)
        self.lot = self._typical_lot()

    def _typical_lot(self) -> float:
        """Return a lot size a little under what the middle branch wants, and at most a carton."""
        wanting = self.wants[self.wants > 0]
        middle = float(wanting[len(wanting) // 2]) if len(wanting) else 1.0
        carton = max(12, 2.5 * np.count_nonzero(self.curve.share))
        lot = max(min(middle / 1.5, carton), middle / 40)
        if self.terms.multiples:
            low, high = self.terms.multiples
            mean = self.order / (self.branches if low else max(len(wanting), 1))
            lot = max(lot, 2 * mean / (max(low, 1) + high))
            lot = min(lot, mean / low) if low else lot
        return min(max(lot, 1.0), MOST_IN_A_LOT)

    def lot_rules(self) -> Iterator[Terms]:
        """Yield the terms with `per_size` and `lot_size` filled in, from narrow to wide."""
        fewest = sum(ends[0] for ends in self.given if ends)
        most = sum(ends[1] if ends else MOST_IN_A_LOT for ends in self.given)
        allowed = [n for n in lot_sizes(self.terms) if fewest <= n <= most]
        if all(self.given) or not allowed:
            # Nothing is gained by narrowing ranges that the buyer has stated in full.
            yield self._as_terms([ends or (0, MOST_IN_A_LOT) for ends in self.given], allowed)
            return
        middle = _nearest(allowed, self.lot)
        if self.terms.carton:
            usual = self._rules_around([middle, *allowed], allowed)
        else:
            anchors = self._spanning_lot_sizes(middle, allowed)
            low, high = hull((round(0.6 * middle), 2 * middle + 1), anchors)
            near = [n for n in allowed if low <= n <= high]
            usual = self._rules_around([middle, *anchors], allowed if self.terms.lot_size else near)
        yield usual
        yield self._rules_between([middle, *self._fitting_lot_sizes(allowed)], allowed)
        if self.terms.limits:
            # Smaller lots, and lots without some sizes, fit limits that larger ones only pass.
            ranges = [(0, ends[1]) for ends in size_ranges(usual, self.sizes) if ends]
            ranges = [ends or wider for ends, wider in zip(self.given, ranges, strict=True)]
            yield self._as_terms(ranges, [n for n in allowed if n <= lot_sizes(usual)[-1]])
            return
        yield self._rules_between([middle, allowed[0], allowed[-1]], allowed)
        yield self._as_terms([ends or (0, allowed[-1]) for ends in self.given], allowed)

    def _spanning_lot_sizes(self, middle: int, allowed: Sequence[int]) -> list[int]:
        """Return a small and a large lot size, for multiples too few to serve all branches.

        They differ as far as the branches do, or as a family that is quickly proved allows.
        """
        if self.terms.multiples is None:
            return []
        low, high = self.terms.multiples
        small, large = self.wants[[self.branches // 8, self.branches * 15 // 16]]
        small = min(small / low, middle) if low and high < 2 * low + 2 else middle
        large = max(large / high, middle)
        affordable = min(40_000, 40_000_000 // (self.branches * (high - low + 1)))
        for reach in (1.0, 0.7, 0.5, 0.35, 0.25, 0.15, 0.1, 0.05):
            ends = [
                _nearest(allowed, middle + reach * (end - middle) + 0.01) for end in (small, large)
            ]
            widths = self.curve.share * (ends[1] - ends[0]) + 1
            if np.log(widths).sum() <= math.log(affordable + 1):
                return ends
        return []

    def _fitting_lot_sizes(self, allowed: Sequence[int]) -> list[int]:
        """Return the most typical lot size that meets the interval alone, or else some to mix."""
        low, high = self.terms.multiples or (0, MOST_LOTS)
        pieces = np.array(allowed)
        fewest_lots = np.maximum(-(-self.between[0] // pieces), low * self.branches)
        most_lots = np.minimum(self.between[1] // pieces, high * self.branches)
        fitting = pieces[fewest_lots <= most_lots].tolist()
        best = _nearest(fitting or allowed, self.lot)
        return [n for n in allowed if abs(n - best) <= (0 if fitting else 1)]

    def _rules_between(self, anchors: Sequence[int], allowed: Sequence[int]) -> Terms:
        """Return rules for the allowed lot sizes from the smallest anchor to the largest."""
        return self._rules_around(
            anchors, [n for n in allowed if min(anchors) <= n <= max(anchors)]
        )

    def _rules_around(self, anchors: Sequence[int], useful: Sequence[int]) -> Terms:
        """Return rules that allow a lot on the size curve for each of the anchor lot sizes.

        The first anchor is the typical one. `useful` are the lot sizes that the rules may allow.
        """
        seeds = [self.curve.lot_of(pieces, self.given) for pieces in dict.fromkeys(anchors)]
        budget = min(max(3_000_000 // self.branches, 500), 3_000)
        wanted_from = None
        if isinstance(self.sizes[0], Variant):  # so few lot-types would fix most of its columns
            budget, wanted_from = _MIXED_LOT_TYPES, 0.1 / len(self.sizes)
        ranges = self.curve.ranges(seeds, self.given, useful, budget, wanted_from)
        return self._as_terms(ranges, useful)

    def _as_terms(self, ranges: Sequence[Range], useful: Sequence[int]) -> Terms:
        """Return the terms with these ranges and lot sizes, widened for required lot-types."""
        terms, held = self.terms, []
        for size, (given, ends) in enumerate(zip(self.given, ranges, strict=True)):
            pieces = [lot.ratio[size] for lot in terms.held]
            if self.sizes[size] in self.optional:
                pieces.append(0)
            held.append(given or hull(ends, pieces))
        terms = replace(terms, per_size=per_size_term(held, self.sizes))
        if terms.lot_size or terms.carton:
            return terms
        fewest, most = (sum(ends) for ends in zip(*ranges, strict=True))
        useful = [n for n in useful if fewest <= n <= most] or [1, MOST_IN_A_LOT]
        lot_size = hull((useful[0], useful[-1]), [lot.pieces for lot in terms.held])
        return replace(terms, lot_size=lot_size)

    @cached_property
    def _imposed(self) -> list[int]:
        """Return the pieces in the required lots, and in pinned ones that the usual rules lack.

        Other pins leave the defaults alone, or pinning a branch to what it has would change them.
        """
        terms = self.terms
        if not terms.pin:
            return [lot.pieces for lot in terms.held]
        unpinned = replace(terms, pin=())
        chain = _DefaultRules(self.wanted, self.sizes, unpinned, self.optional)
        usual = unbanned_lot_sizes(unpinned if terms.lots else next(chain.lot_rules()), self.sizes)
        return [lot.pieces for lot in terms.held if lot in unpinned.held or lot.pieces not in usual]

    def multiples(self, rules: Terms) -> Iterator[Range]:
        """Yield ranges of lots per branch for these lot rules, from narrow to wide.

        The first has enough lots for the largest branch, and at least one if every branch has use
        for it.
        """
        possible = unbanned_lot_sizes(rules, self.sizes) or [1]
        lot = min([_nearest(possible, self.lot), *self._imposed])
        smallest = max(possible[0], min(self._imposed, default=0), 0.6 * lot)
        high = max(1, math.ceil(self.wants[-1] / lot))
        # A branch that wants less than one lot gets one anyway, out of what the others want.
        forced = float((smallest - self.wants).clip(0).sum())
        low = int(self.wants[0] >= smallest / 4 and forced <= 0.1 * self.order)
        if rules.on_hand or rules.limits or rules.lots_may_stay:
            low = 0
        if rules.aim.chooses_quantity:  # the order chooses its own size, and may go up to a break
            breaks = [start for start, _ in rules.price_breaks if start <= self.between[1]]
            reach = min(max([0, *breaks]) / max(self.order, 1), _FARTHEST_BREAK)
            low, high = 0, math.ceil(high * max(1.25 * reach, 1.25))
        if rules.limits:  # a display minimum may take more lots, and a cap smaller ones
            high = max(high, math.ceil(self.wants[-1] / possible[0]))
        enough = -(-self.between[1] // (self.branches * possible[0]))
        limit = MOST_LOTS if rules.mix == 1 else MOST_LOTS_IN_A_MIX
        for fewest, most in product((low, 0), (high, 2 * high, max(2 * high, enough + 1))):
            yield fewest, min(most, limit)
        # Mixing lot sizes to hit an exact total takes fewer extra lots than a lot has pieces.
        extra = possible[-1] if rules.mix == 1 else min(possible[-1], _MOST_EXTRA_IN_A_MIX)
        yield 0, min(max(2 * high, 2 * enough + extra), limit)


def _nearest(lot_sizes: Sequence[int], wanted: float) -> int:
    """Return the lot size whose ratio to the wanted one is nearest to 1."""
    return lot_sizes[int(np.abs(np.log(np.array(lot_sizes) / wanted)).argmin())]
