"""A network's answer as tables, and as the workbook that `--warehouses` reads."""

from pathlib import Path

import numpy as np

from ..order.sheet import MONEY, TENTHS, TEXT, WHOLE
from ..order.simple_book import Page, write_pages
from ..order.tables import Row, Table
from .serving import Service

_COSTS = ("Fixed cost", "Handling", "Inbound", "Outbound", "Cost")


def warehouse_table(service: Service) -> Table:
    """Return the branches, pieces and costs of each warehouse that is open."""
    design = service.outcome.design
    assert design is not None
    counts = np.bincount(design.centres, minlength=len(design.opened))
    figures = np.array([counts, design.throughput, *design.costs, design.costs.sum(0)]).T
    rows: list[Row] = [
        [service.chain.warehouses[at], *figures[at].tolist()]
        for at in np.flatnonzero(design.opened).tolist()
    ]
    total = ["Total", *figures.sum(0).tolist()]
    return Table(["Warehouse", "Branches", "Pieces", *_COSTS], rows, total)


def write_service(service: Service, path: Path, source: str) -> None:
    network = service.chain.network
    pieces = TENTHS if (network.demand % 1).any() or (network.supply % 1).any() else WHOLE
    pairs = zip(service.branches().items(), network.volume.tolist(), strict=True)
    branches = Table(["Branch", "Warehouse", "Pieces"], [[*pair, need] for pair, need in pairs])
    flows = Table(["Supplier", "Warehouse", "Article", "Pieces"], service.flows())
    formats = (TEXT, WHOLE, pieces, *[MONEY] * len(_COSTS))
    pages = [
        Page("Branches", branches, (TEXT, TEXT, pieces)),
        Page("Warehouses", warehouse_table(service), formats, notes=(service.headline,)),
        Page("Flows", flows, (TEXT, TEXT, TEXT, pieces)),
    ]
    write_pages(pages, path, source)
