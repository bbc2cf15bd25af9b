"""A policy for each branch and size."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..order.sheet import MONEY, TENTHS, TEXT, WHOLE
from ..order.simple_book import Page
from ..order.tables import Row, Table
from ..phrases import phrase
from .policy import Conditions, StockModel
from .rates import Rates
from .single import THIN, variations

_COLUMNS = {
    "branch": ("Branch", TEXT),
    "size": ("Size", TEXT),
    "annual_demand": ("Sold a year", TENTHS),
    "daily_sd": ("Daily deviation", MONEY),
    "quantity": ("Order quantity", WHOLE),
    "reorder_point": ("Reorder point", WHOLE),
    "cost": ("Cost a year", MONEY),
    "classic_quantity": ("Classic quantity", TENTHS),
    "classic_reorder_point": ("Classic point", TENTHS),
    "warning": ("Warning", TEXT),
}
_CHANGES = {"annual_demand": "Pieces a year", "lead_days": "Lead days", "service": "Service in %"}


@dataclass(frozen=True, eq=False)
class ChainPolicies:
    """The reorder policies of all branches and sizes, and what they cost a year."""

    rows: list[Row]
    """A row for each branch and size that sells, with the columns of `_COLUMNS`."""
    cost: float
    sensitivity: list[dict[str, Any]]
    """The cost of all unrounded optimal policies with one figure changed, and first with none."""
    about: str
    notes: list[str]

    def to_dict(self) -> dict[str, Any]:
        stocks = [dict(zip(_COLUMNS, row, strict=True)) for row in self.rows]
        return {
            "stocks": stocks,
            "cost": self.cost,
            "sensitivity": self.sensitivity,
            "notes": self.notes,
        }

    def table(self) -> Table:
        return Table([heading for heading, _ in _COLUMNS.values()], self.rows)

    def changes(self) -> Table:
        """Return the table of how the cost moves when one figure is changed."""
        rows: list[Row] = [
            [_CHANGES.get(each["keyword"], "As given"), each["value"], each["cost"]]
            for each in self.sensitivity
        ]
        return Table(["Changed", "To", "Cost a year"], rows)

    def pages(self) -> list[Page]:
        formats = [code for _, code in _COLUMNS.values()]
        unrounded = ["For all branches and sizes, before rounding to pieces or cartons."]
        return [
            Page("Reorder", self.table(), formats, "Reorder", [self.about, *self.notes]),
            Page(
                "Sensitivity",
                self.changes(),
                [TEXT, TENTHS, MONEY],
                "How the cost moves",
                unrounded,
            ),
        ]


def reorder_chain(rates: Rates, conditions: Conditions, carton: int | None) -> ChainPolicies:
    """Work out a policy in whole pieces or cartons for each branch and size that sells."""
    selling = rates.annual > 0
    annual, daily_sd = rates.annual[selling], rates.daily_sd[selling]
    stock = StockModel(annual, daily_sd, conditions)
    whole, classic = stock.whole(carton or 1), stock.classic()
    branch, size = np.nonzero(selling)
    columns = [
        [rates.branches[at] for at in branch],
        [rates.sizes[at] for at in size],
        *(each.tolist() for each in (annual, daily_sd)),
        *(each.astype(np.int64).tolist() for each in (whole.quantity, whole.reorder_point)),
        *(each.tolist() for each in (whole.cost, classic.quantity, classic.reorder_point)),
        ["thin sales" if thin else "" for thin in stock.thin],
    ]
    sensitivity = [
        {
            "keyword": keyword,
            "value": value,
            "cost": float(
                StockModel(annual * factor, daily_sd * factor, changed).optimal().cost.sum()
            ),
        }
        for keyword, value, factor, changed in [
            (None, None, 1.0, conditions),
            *variations(float(annual.sum()), conditions),
        ]
    ]
    notes = list(rates.notes)
    if thin := int(stock.thin.sum()):
        notes.append(phrase("In {:,} of {:,} rows: {}", thin, len(annual), THIN))
    if not selling.all():
        notes.append(
            phrase(
                "Pairs of branch and size without sales, and so without a row: {:,}.",
                (~selling).sum(),
            )
        )
    promise = (
        "of the pieces from stock"
        if conditions.measure == "fill-rate"
        else "of lead times without a stock-out"
    )
    about = (
        "Order the quantity when the stock, with what is on order, falls to the reorder point. "
        f"For {conditions.service:g} % {promise}, {conditions.lead_days:g} days to deliver, "
        f"{conditions.order_cost:g} an order and {conditions.holding_cost:g} a piece and year"
        + (phrase(", in cartons of {:,}.", carton) if carton else ".")
    )
    return ChainPolicies(
        list(zip(*columns, strict=True)), float(whole.cost.sum()), sensitivity, about, notes
    )
