"""What stands on an order, but does not shape its plan."""

from dataclasses import dataclass

LABELS = {
    "article": "Article",
    "colour": "Colour",
    "supplier": "Supplier",
    "order_number": "Order number",
}


@dataclass(frozen=True)
class Details:
    """What stands on the order, but does not shape the plan."""

    article: str = ""
    colour: str = ""
    supplier: str = ""
    order_number: str = ""
    price: float | None = None
    """What a piece costs to buy."""

    @property
    def name(self) -> str:
        return ", ".join(filter(None, (self.article, self.colour)))

    def facts(self) -> list[tuple[str, str]]:
        return [(label, value) for key, label in LABELS.items() if (value := getattr(self, key))]
