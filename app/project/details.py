"""What stands on an order, but does not shape its plan."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from ..demand.variants import Codes, Warehouses
from ..errors import InputError
from .money import (
    Pricing,
)

LABELS = {
    "article": "Article",
    "colour": "Colour",
    "supplier": "Supplier",
    "order_number": "Order number",
}
DATE_LABELS = {"order_date": "Order date", "delivery_date": "Delivery date"}
LISTS = {"codes": 3, "warehouses": 2}
"""The details that are read from a file, with the number of texts in each of their rows."""


@dataclass(frozen=True)
class Details:
    """What stands on the order, but does not shape the plan."""

    article: str = ""
    colour: str = ""
    supplier: str = ""
    order_number: str = ""
    price: float | None = None
    """What a piece costs to buy."""
    currency: str = ""
    order_date: date | None = None
    delivery_date: date | None = None
    codes: Codes | None = None
    warehouses: Warehouses | None = None
    """None leaves them to the demand sheet, and an empty list says that there are none."""

    @property
    def name(self) -> str:
        return ", ".join(filter(None, (self.article, self.colour)))

    @property
    def pricing(self) -> Pricing:
        return Pricing(self.price, self.currency)

    def priced(self, pricing: Pricing) -> "Details":
        return replace(self, price=pricing.price, currency=pricing.currency)

    def facts(self) -> list[tuple[str, str]]:
        """List the labels and values of the names and dates that are filled in."""
        labels = (LABELS | DATE_LABELS).items()
        return [(label, str(value)) for key, label in labels if (value := getattr(self, key))]

    def check_dates(self) -> None:
        """Raise InputError if the delivery is due before the order is placed."""
        if self.order_date and self.delivery_date and self.delivery_date < self.order_date:
            raise InputError(
                f"The delivery date {self.delivery_date} is before the order date "
                f"{self.order_date}. Change one of them."
            )

    def to_json(self) -> dict[str, Any]:
        return {
            key: value.isoformat() if isinstance(value, date) else value
            for key, value in vars(self).items()
            if value is not None or key not in LISTS
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Details":
        """Return the stored details, where any may be missing.

        Raises ValueError or TypeError for unsound content.
        """
        values = {**stored}
        for key, value in stored.items():
            if key == "price":
                values[key] = None if value is None else float(value)
                if not 0 <= (values[key] or 0) < math.inf:
                    raise ValueError("a price is negative or no number")
            elif key in DATE_LABELS:
                values[key] = None if value is None else date.fromisoformat(value)
            elif key in LISTS:
                values[key] = None if value is None else text_rows(value, LISTS[key])
            elif not isinstance(value, str):
                raise TypeError(f"{key} is not a text")
        return cls(**values)


def text_rows(rows: Iterable[Any], width: int) -> tuple[Any, ...]:
    """Return the rows as tuples. Raises TypeError unless each has `width` texts."""
    found = tuple(() if isinstance(row, str) else tuple(row) for row in rows)
    if not all(len(row) == width and all(isinstance(cell, str) for cell in row) for row in found):
        raise TypeError(f"each row of a list must be {width} texts")
    return found
