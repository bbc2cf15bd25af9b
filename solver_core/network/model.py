"""Model (12)-(18) in section 1.3 of Bessadok, "Analyses of approximate optimization of logistic
problems", which is Geoffrion and Graves's distribution system."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..model.arrays import Flags, Floats, Ints

ROUNDING = 1e-10
"""Of the total demand: what adding up fractions in another order can change."""


@dataclass(frozen=True, eq=False)
class Network:
    """Plants j ship commodities i through distribution centres k to customer zones h.

    The paper's c[i, j, k, h] is `inbound[j, k] + outbound[k, h]`. It therefore does not matter
    whose pieces go on to which zone, and x needs no index h. Nothing is negative.
    """

    supply: Floats
    """[commodity, plant]: s"""
    demand: Floats
    """[commodity, zone]: d"""
    inbound: Floats
    """[plant, centre]: per piece; infinite without a route."""
    outbound: Floats
    """[centre, zone]: likewise."""
    fixed: Floats
    """[centre]: f"""
    variable: Floats
    """[centre]: v"""
    least: Floats
    """[centre]: the lower V."""
    most: Floats
    """[centre]: the upper V, which may be infinite."""

    @cached_property
    def volume(self) -> Floats:
        """Return [zone]: its demand for all commodities."""
        return np.asarray(self.demand.sum(0))

    @cached_property
    def slack(self) -> float:
        """Return the pieces by which a limit may seem to be passed through rounding alone."""
        return ROUNDING * float(self.volume.sum())

    @cached_property
    def channels(self) -> Flags:
        """Return [commodity, plant, centre]: where something can flow."""
        return (self.supply > 0)[:, :, None] & np.isfinite(self.inbound)

    @cached_property
    def reaches(self) -> Flags:
        """Return [centre, zone]: whether there is a route, and a channel for all that the zone
        wants.
        """
        lacking = ~self.channels.any(1).T @ (self.demand > 0)
        return np.asarray(np.isfinite(self.outbound) & ~lacking)

    def needs(self, centres: Ints) -> Floats:
        """Return [commodity, centre]: what passes through, given the centre of each zone."""
        return np.array([np.bincount(centres, row, len(self.fixed)) for row in self.demand])


@dataclass(frozen=True, eq=False)
class Design:
    """A centre is open, z = 1, exactly if it serves a zone."""

    network: Network
    centres: Ints
    """[zone]: the k with y = 1."""
    flows: Floats
    """[commodity, plant, centre]: x"""

    @cached_property
    def opened(self) -> Flags:
        return np.bincount(self.centres, minlength=len(self.network.fixed)) > 0

    @cached_property
    def throughput(self) -> Floats:
        return np.asarray(self.network.needs(self.centres).sum(0))

    @cached_property
    def costs(self) -> Floats:
        """Return [part, centre]: the fixed, variable, inbound and outbound parts of (12)."""
        network, shipped = self.network, self.flows.sum(0)
        onward = network.outbound[self.centres, np.arange(len(self.centres))] * network.volume
        return np.array(
            [
                network.fixed * self.opened,
                network.variable * self.throughput,
                (np.where(shipped > 0, network.inbound, 0) * shipped).sum(0),
                np.bincount(self.centres, onward, len(network.fixed)),
            ]
        )

    @property
    def objective(self) -> float:
        return float(self.costs.sum())

    def is_feasible(self) -> bool:
        """Tell whether the design keeps the model's constraints (13) to (18), by arithmetic that
        owes nothing to the solver.
        """
        network, flows, slack = self.network, self.flows, self.network.slack
        return bool(
            network.reaches[self.centres, np.arange(len(self.centres))].all()
            and (flows >= 0).all()
            and not flows[~network.channels].any()
            and (flows.sum(2) <= network.supply + slack).all()
            and (abs(flows.sum(1) - network.needs(self.centres)) <= slack).all()
            and (self.throughput <= network.most + slack).all()
            and (self.throughput >= network.least * self.opened - slack).all()
        )
