"""Generated networks, and the workbook to fill in that holds a small one."""

import math
import os

import numpy as np

from solver_core.network.model import Network

from ..order.sheet import MONEY, TEXT, WHOLE
from ..order.simple_book import Page, write_pages
from ..order.tables import Row, Table
from .chain import HEADINGS, Chain

_RATE = "0.000"
_FORMATS = {
    "Suppliers": (TEXT, TEXT, WHOLE),
    "Warehouses": (TEXT, MONEY, _RATE, WHOLE, WHOLE),
    "Demand": (TEXT, TEXT, WHOLE),
    "Routes": (TEXT, TEXT, _RATE),
}
_MADE_UP = "These rows are made up. Type or paste your own over them."
_ADVICE = {
    "Suppliers": "Supply is the most that a supplier can deliver of an article, in pieces.",
    "Warehouses": "An open warehouse has its fixed cost, and handles from Least to Most pieces. "
    "A blank Least or Most is no limit.",
    "Demand": "Give all pieces and fixed costs for the same period, such as a year.",
    "Routes": "A route leads from a supplier to a warehouse, or from a warehouse to a branch. "
    "Goods take no route that is not listed.",
}


def generate(
    branches: int, warehouses: int, articles: int, suppliers: int, room: float, seed: int
) -> Chain:
    """Make up a network on a square, whose warehouses hold `room` times the demand in all."""
    random = np.random.default_rng(seed)
    plants, centres, zones = (random.random((n, 2)) for n in (suppliers, warehouses, branches))
    sizes = random.lognormal(0, 0.6, branches)
    demand = np.ceil(sizes * random.uniform(200, 2000, (articles, branches)))
    shares = random.uniform(0.5, 1.5, (articles, suppliers))
    shares *= random.random(shares.shape) < 0.5
    shares[np.arange(articles), random.integers(suppliers, size=articles)] = 1
    supply = 1.15 * demand.sum(1, keepdims=True) * shares / shares.sum(1, keepdims=True)
    most = random.uniform(0.7, 1.3, warehouses)
    most *= room * demand.sum() / most.sum()
    network = Network(
        supply=np.ceil(supply / 100) * 100,
        demand=demand,
        inbound=(0.05 + np.linalg.norm(plants[:, None] - centres, axis=2) / 2).round(3),
        outbound=(0.05 + np.linalg.norm(centres[:, None] - zones, axis=2)).round(3),
        fixed=(0.15 * most * random.uniform(0.7, 1.3, warehouses)).round(-2),
        variable=random.uniform(0.05, 0.2, warehouses).round(2),
        least=(0.4 * most).round(-2),
        most=most.round(-2),
    )
    return Chain(
        network,
        tuple(f"Article {n + 1}" for n in range(articles)),
        tuple(f"Supplier {n + 1}" for n in range(suppliers)),
        tuple(f"Warehouse {n + 1}" for n in range(warehouses)),
        tuple(f"{n + 1:04}" for n in range(branches)),
    )


def write_example(path: str | os.PathLike[str]) -> None:
    write_chain(generate(12, 3, 2, 3, room=2.0, seed=1), path)


def write_chain(chain: Chain, path: str | os.PathLike[str]) -> None:
    network = chain.network
    limits = np.array([network.fixed, network.variable, network.least, network.most]).T.tolist()

    def pairs(
        down: tuple[str, ...], across: tuple[str, ...], cells: list[list[float]]
    ) -> list[Row]:
        return [
            [first, second, cell]
            for first, row in zip(down, cells, strict=True)
            for second, cell in zip(across, row, strict=True)
            if cell < math.inf
        ]

    offered = np.where(network.supply > 0, network.supply, math.inf)
    rows: dict[str, list[Row]] = {
        "Suppliers": pairs(chain.suppliers, chain.articles, offered.T.tolist()),
        "Warehouses": [[name, *row] for name, row in zip(chain.warehouses, limits, strict=True)],
        "Demand": pairs(chain.branches, chain.articles, network.demand.T.tolist()),
        "Routes": pairs(chain.suppliers, chain.warehouses, network.inbound.tolist())
        + pairs(chain.warehouses, chain.branches, network.outbound.tolist()),
    }
    sending = {row[0] for row in rows["Suppliers"]} | set(chain.warehouses)
    rows["Routes"] = [row for row in rows["Routes"] if row[0] in sending]
    pages = [
        Page(name, Table(header, rows[name]), _FORMATS[name], notes=(_MADE_UP, _ADVICE[name]))
        for name, header in HEADINGS.items()
    ]
    write_pages(pages, path)
