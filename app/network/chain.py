"""A network with the names that its workbook gives, and that workbook's layout."""

from dataclasses import dataclass

from solver_core.network.model import Network

HEADINGS = {
    "Suppliers": ("Supplier", "Article", "Supply"),
    "Warehouses": ("Warehouse", "Fixed cost", "Cost per piece", "Least", "Most"),
    "Demand": ("Branch", "Article", "Quantity"),
    "Routes": ("From", "To", "Cost per piece"),
}
"""By the name of the sheet."""


@dataclass(frozen=True, eq=False)
class Chain:
    network: Network
    articles: tuple[str, ...]
    suppliers: tuple[str, ...]
    warehouses: tuple[str, ...]
    branches: tuple[str, ...]
    notes: tuple[str, ...] = ()


def pieces(number: float) -> str:
    """Demand need not be whole, and a shortfall must not be shown as 0."""
    return f"{number:,.6f}".rstrip("0").rstrip(".")
