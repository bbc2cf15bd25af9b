"""Orders of far too many pieces, which most likely come from a wrong table or quantity."""

from solver_core.feasibility.totals import extremes

from ...demand.table import Demand
from ...errors import InputError
from ...phrases import counted, phrase
from ..building.brief import Brief
from ..terms.declared import Terms
from ..terms.parsing import MOST_IN_A_LOT, MOST_LOTS, MOST_LOTS_IN_A_MIX

_LARGE_ORDER = 10_000
_LARGE_DELIVERY = 100
"""More pieces of one article than the average branch is likely to get."""


def far_above_an_order(demand: Demand) -> bool:
    """Tell whether the table holds far more pieces than one order usually has.

    Such a table is likely a range's sales, which give the proportions but not the quantity.
    """
    branches = int(demand.values.any(1).sum())
    return demand.total > max(_LARGE_ORDER, _LARGE_DELIVERY * branches)


def refuse_vast_order(asked: Terms, brief: Brief) -> None:
    """Raise InputError if the limit on lots for a branch, and not a term, leaves no plan."""
    problem, mixes = brief.problem, asked.mix != 1
    lots, low = MOST_LOTS_IN_A_MIX if mixes else MOST_LOTS, problem.between[0]
    if asked.multiples or asked.given_lots or low <= len(problem.demand) * lots * MOST_IN_A_LOT:
        return
    if extremes(problem)[1] < low:
        branches = counted(len(brief.planned.branches), "branch", "branches")
        raise InputError(
            phrase(
                "Sending {:,} pieces to {} is more than the search can hold: {}a branch gets at "
                "most {:,} lots of {:,} pieces. Check the quantity, and order fewer pieces{}.",
                low,
                branches,
                "with mixes " if mixes else "",
                lots,
                MOST_IN_A_LOT,
                " or allow no mixes" if mixes else "",
            )
        )
