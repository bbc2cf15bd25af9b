"""Why a network is impossible, in its own numbers."""

import numpy as np

from solver_core.network.model import Design

from ..phrases import counted, listed, quoted
from .chain import Chain, pieces

_MOST_TOLD = 8


def plain_obstacles(chain: Chain) -> list[str]:
    """Return the reasons that mere adding up shows, each of which proves that no design exists."""
    network, slack = chain.network, chain.network.slack
    found = [
        f"The branches need {pieces(need)} of {quoted(article)}, and the suppliers with a route to "
        f"a warehouse have {pieces(has)}: {pieces(need - has)} are lacking."
        for article, need, has in zip(
            chain.articles,
            network.demand.sum(1),
            (network.supply * network.channels.any(2)).sum(1),
            strict=True,
        )
        if need > has + slack
    ]
    need, room = network.volume.sum(), network.most.sum()
    if need > room + slack:
        found.append(
            f"The branches need {pieces(need)} pieces, and all warehouses together handle at most "
            f"{pieces(room)}: {pieces(need - room)} too few."
        )
    if need < network.least.min() - slack:
        found.append(
            f"The branches need {pieces(need)} pieces, and no warehouse may handle fewer than "
            f"{pieces(network.least.min())}."
        )
    routed = np.isfinite(network.outbound).any(0)
    if not routed.all():
        found.append(f"No route leads to {_branches(chain, np.flatnonzero(~routed).tolist())}.")
    return _cut(found or _branch_obstacles(chain))


def _branch_obstacles(chain: Chain) -> list[str]:
    """Return the reasons why single branches can be served by no warehouse."""
    network = chain.network
    if unfed := np.flatnonzero(~network.reaches.any(0)).tolist():
        return [
            f"For {_branches(chain, unfed)}, no warehouse with a route there can get every article "
            "that is needed. Add routes from the suppliers."
        ]
    rooms = np.where(network.reaches, network.most[:, None], 0).max(0)
    return [
        f"{quoted(branch)} needs {pieces(need)} pieces from one warehouse, and the largest that "
        f"can serve it handles {pieces(room)}."
        for branch, need, room in zip(chain.branches, network.volume, rooms, strict=True)
        if need > room + network.slack
    ]


def near_miss(chain: Chain, design: Design | None) -> list[str]:
    """Say which limits would have to be wider for this design, the nearest miss, to be allowed."""
    lead = "With one warehouse for each branch, the limits cannot all be kept."
    if design is None:
        return [lead]
    network, slack, changes = chain.network, chain.network.slack, []
    for at in np.flatnonzero(design.opened).tolist():
        name, handled = quoted(chain.warehouses[at]), design.throughput[at]
        if handled > network.most[at] + slack:
            changes.append(f"Raise Most of {name} {_step(network.most[at], handled)}.")
        elif handled < network.least[at] - slack:
            changes.append(f"Lower Least of {name} {_step(network.least[at], handled)}.")
    taken = design.flows.sum(2)
    for article, supplier in np.argwhere(taken > network.supply + slack).tolist():
        what = f"{quoted(chain.articles[article])} at {quoted(chain.suppliers[supplier])}"
        step = _step(network.supply[article, supplier], taken[article, supplier])
        changes.append(f"Raise the supply of {what} {step}.")
    return [f"{lead} These changes together would be enough:", *changes] if changes else [lead]


def _step(old: float, new: float) -> str:
    return f"from {pieces(old)} to {pieces(new)}"


def _branches(chain: Chain, places: list[int]) -> str:
    names = listed([quoted(chain.branches[at]) for at in places])
    return f"{counted(len(places), 'branch', 'branches')} ({names})"


def _cut(reasons: list[str]) -> list[str]:
    rest = len(reasons) - _MOST_TOLD
    return reasons if rest < 2 else [*reasons[:_MOST_TOLD], f"There are {rest:,} more reasons."]
