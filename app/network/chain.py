"""A network with the names that its workbook gives, and that workbook's layout."""

from dataclasses import dataclass

from solver_core.network.model import Network

HEADINGS = {
    "Suppliers": ("Supplier", "Article", "Supply"),
    "Warehouses": ("Warehouse", "Fixed cost", "Cost per piece", "Least", "Most"),
    "Demand": ("Branch", "Article", "Quantity"),
    "Routes": ("From", "To", "Cost per piece"),
}
"""The headings of each sheet of a network's workbook, by the sheet's name."""


@dataclass(frozen=True, eq=False)
class Chain:
    network: Network
    articles: tuple[str, ...]
    suppliers: tuple[str, ...]
    warehouses: tuple[str, ...]
    branches: tuple[str, ...]
    notes: tuple[str, ...] = ()


def pieces(number: float) -> str:
    """Write a quantity with up to six decimals, so that a small shortfall is not shown as 0."""
    return f"{number:,.6f}".rstrip("0").rstrip(".")
