"""One stock from given figures: both policies, and how the cost moves."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import KeywordError
from ..order.sheet import MONEY, TEXT
from ..order.simple_book import Page
from ..order.tables import Row, Table
from ..phrases import phrase
from .policy import Conditions, Policy, StockModel

THIN = (
    "Sales are too thin or too uneven for the normal model: under 10 pieces in a lead time, or a "
    "deviation of over half of them. The service may be lower than promised."
)
Figures = dict[str, float]
_FACTORS = (0.5, 0.8, 1.25, 2.0)


@dataclass(frozen=True)
class SinglePolicies:
    """The classic and the optimal reorder policy of one stocked thing."""

    classic: Figures
    optimal: Figures
    sensitivity: list[dict[str, Any]]
    """The optimal policy with one figure changed: its `keyword` and its `value`."""
    notes: list[str]

    def to_dict(self) -> dict[str, Any]:
        return dict(vars(self))

    def table(self) -> Table:
        """Return a row for the classic policy, the optimal one and each variation."""
        words = {
            "annual_demand": "{:,.6g} a year",
            "lead_days": "{:,.6g} days",
            "service": "{:,.6g} % service",
        }
        named = [("Classic", self.classic), ("Optimal", self.optimal)] + [
            ("… with " + phrase(words[each["keyword"]], each["value"]), each)
            for each in self.sensitivity
        ]
        base, keys = self.optimal["cost"], ("quantity", "reorder_point", "cost")
        rows: list[Row] = [
            [name, *(each[key] for key in keys), each["cost"] - base] for name, each in named
        ]
        return Table(
            ["Policy", "Order quantity", "Reorder point", "Cost a year", "Against optimal"], rows
        )

    def pages(self) -> list[Page]:
        return [Page("Reorder", self.table(), [TEXT] + [MONEY] * 4, "Reorder", self.notes)]


def reorder_single(
    annual: float, daily_sd: float, conditions: Conditions, carton: int | None
) -> SinglePolicies:
    """Return the classic and the optimal policy for one demand, and their sensitivity."""
    if annual < 1e-6:
        raise KeywordError("annual_demand", "give a number above 0.")

    def stock(factor: float, conditions: Conditions) -> StockModel:
        return StockModel(np.array([annual * factor]), np.array([daily_sd * factor]), conditions)

    sensitivity = [
        {"keyword": keyword, "value": value, **_figures(stock(factor, changed).optimal())}
        for keyword, value, factor, changed in variations(annual, conditions)
    ]
    own = stock(1, conditions)
    notes = [THIN] if own.thin[0] and daily_sd and conditions.lead_days else []
    if carton:
        whole = _figures(own.whole(carton))
        notes.append(
            phrase(
                "In cartons of {:,}: order {:,.0f} pieces when {:,.0f} are left, at {:,.2f} a "
                "year.",
                carton,
                whole["quantity"],
                whole["reorder_point"],
                whole["cost"],
            )
        )
    return SinglePolicies(_figures(own.classic()), _figures(own.optimal()), sensitivity, notes)


def variations(annual: float, conditions: Conditions) -> list[tuple[str, float, float, Conditions]]:
    """List the changes to try: the keyword, its new value, the factor on demand, the conditions.

    As in the thesis, the factor also scales the deviation.
    """
    days = [f * conditions.lead_days for f in _FACTORS if 0 < f * conditions.lead_days <= 3650]
    services = [each for each in (90.0, 95.0, 97.0, 99.0, 99.9) if each != conditions.service]
    return [
        *(("annual_demand", annual * factor, factor, conditions) for factor in _FACTORS),
        *(("lead_days", each, 1.0, replace(conditions, lead_days=each)) for each in days),
        *(("service", each, 1.0, replace(conditions, service=each)) for each in services),
    ]


def _figures(policy: Policy) -> Figures:
    return {name: float(values[0]) for name, values in vars(policy).items()}
