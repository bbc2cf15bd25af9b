"""`lotsmith.plan`: planning with the terms as keywords."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..demand.table import Demand
from ..errors import KeywordError
from ..stock.sought import Sought
from .planner import plan_terms
from .results.result import Result
from .selecting.colours import in_colours
from .selecting.selection import select
from .terms.declared import Terms, parse_terms
from .terms.objective import objective_from
from .terms.refusal import blaming
from .terms.stock import parse_stock

if TYPE_CHECKING:
    import pandas as pd


def plan(
    demand: Demand | pd.DataFrame,
    *,
    on_plan: Callable[[Result], object] | None = None,
    stop: Callable[[], bool] | None = None,
    **terms: object,
) -> Result:
    """Find the lot-types that fit the demand best, and prove it.

    `demand` comes from `read_demand`, or is a DataFrame of branches by sizes. Each flag of
    `lotsmith plan` that sets a term is a keyword, with underscores: `lot_types=3`,
    `per_size=(1, 3)`, `require=[[1, 2, 2, 1]]`. Terms left out are chosen from the data.
    `on_hand_with={"product": "Polo"}` says what is meant in a file of stock, or how to read it.

    `on_plan` is called with each better plan. Once `stop()` is true, the best so far is returned.
    That no plan exists is a status of the result; terms that cannot be read raise `InputError`.
    """
    if not isinstance(demand, Demand):
        if not hasattr(demand, "columns"):
            raise TypeError(
                f"plan() takes what read_demand() returns or a DataFrame, "
                f"not {type(demand).__name__}."
            )
        from ..tables.readers.frames import demand_from_frame

        demand = demand_from_frame(demand)
    return plan_terms(demand, terms_for(demand, terms), stop=stop, on_plan=on_plan)


def terms_for(demand: Demand, values: Mapping[str, object], sought: Sought | None = None) -> Terms:
    """Return the terms of these keywords, reading any file of stock, weights or lot-types.

    In a file of stock, the article is `sought`, and the value of `on_hand_with` has the last word.
    """
    values = dict(values)
    said, stock = values.pop("on_hand_with", None), values.get("on_hand")
    if isinstance(stock, str | os.PathLike):
        from ..stock.reading import read_stock

        others = parse_terms({**values, "on_hand": None, "lots": None, "objective": None})
        sought = (sought or Sought()).planning(demand, in_colours(demand, others).colours)
        with blaming("on_hand"):
            values["on_hand"] = parse_stock(read_stock(Path(stock), sought, said))
    elif said:
        raise KeywordError(
            "on_hand_with", "this is about a file of stock. Give that with --on-hand."
        )
    if values.get("objective") is not None:
        with blaming("objective"):
            values = {**values, "objective": objective_from(values["objective"])}
    lots = values.get("lots")
    if not isinstance(lots, str | os.PathLike):
        return parse_terms(values)
    from ..tables.readers.lots import read_lots

    terms = parse_terms({**values, "lots": None})
    return replace(terms, lots=read_lots(Path(lots), select(demand, terms).selection.lot_columns))
