"""A network's programs for HiGHS. Numbers in brackets are those of Bessadok's equations."""

import math
from dataclasses import dataclass

import numpy as np

from ..milp import small
from ..milp.outcomes import Refused
from ..milp.program import Columns, Program
from ..milp.size import sized
from ..model.arrays import Flags, Floats, Ints
from ..runtime.watch import Watch
from .model import Design, Network

_LINKED = 3
"""y <= z is stated for so many of a zone's cheapest centres. More slow HiGHS down for little."""
_TINY = 1e-4
"""Of the total demand. So small a zone could slip through a closed centre within a tolerance."""


@dataclass(frozen=True, eq=False)
class Model:
    program: Program
    z: Columns
    y: Columns
    x: Columns

    def values_of(self, design: Design) -> Floats:
        values = np.zeros(self.program.variables)
        values[self.z[:, 0]] = design.opened
        values[self.y[design.centres, np.arange(len(design.centres))]] = 1
        values[self.x] = design.flows
        return values

    def centres_in(self, solution: Floats) -> Ints:
        return np.asarray(solution[self.y].argmax(0))


def admit(network: Network) -> None:
    """Raise Refused if the network's model will not fit in memory."""
    (commodities, zones), pairs = network.demand.shape, int(network.reaches.sum())
    variables = network.outbound.size + network.channels.size
    nonzeros = (commodities + 3) * pairs + 4 * network.channels.size
    if not (size := sized(0, variables, (1 + _LINKED) * zones, nonzeros)).fits:
        raise Refused(size)


def single_sourcing(network: Network, allowed: Flags) -> Model:
    """Return the model (12)-(18), in which one centre serves each zone, with only the pairs
    [centre, zone] that are `allowed`.
    """
    return _model(network, allowed, whole=True, elastic=False)


def multi_sourcing(network: Network) -> Model:
    """Return the model with (19) in place of (18): a zone may be split, so its optimum is a
    bound.
    """
    return _model(network, network.reaches, whole=False, elastic=False)


def least_violation(network: Network) -> Model:
    """Return the model that minimises the pieces by which the constraints (13) and (16) are
    broken.
    """
    return _model(network, network.reaches, whole=True, elastic=True)


def _model(network: Network, allowed: Flags, *, whole: bool, elastic: bool) -> Model:
    program, (centres, zones), priced = Program(), allowed.shape, not elastic
    total = network.volume.sum()
    per_piece = np.where(allowed, network.outbound + network.variable[:, None], math.inf)
    serving = np.where(allowed, per_piece, 0) * network.volume
    z = program.add_variables(centres, 1, cost=priced * network.fixed[:, None])
    y = program.add_variables(centres, zones, cost=priced * serving, upper=allowed, integer=whole)
    x = _flows(program, network, elastic=elastic)
    taken = -network.demand[:, None] * allowed, y
    program.add_constraints((1, x.transpose(0, 2, 1)), taken, lower=0, upper=0)  # (14)
    program.add_constraints((1, y.T), lower=1, upper=1)  # (15)
    through = 1, x.transpose(2, 0, 1).reshape(centres, -1)
    most = np.minimum(network.most, allowed @ network.volume)
    over, under = (_excess(program, (centres,), elastic) for _ in range(2))
    program.add_constraints(through, (-most[:, None], z), (-1, over), upper=0)  # (16)
    program.add_constraints(through, (-network.least[:, None], z), (1, under), lower=0)
    if elastic:  # or an excess could pass through a closed centre
        program.add_constraints(through, (-total, z), upper=0)
    else:
        program.add_constraints((most, z.T), lower=total - network.slack)
    rank = per_piece.argsort(0).argsort(0)
    k, h = np.nonzero(allowed & ((rank < _LINKED) | (network.volume <= _TINY * total)))
    program.add_constraints((1, y[k, h, None]), (-1, z[k]), upper=0)
    return Model(program, z, y, x)


def ship(network: Network, centres: Ints, *, elastic: bool = False) -> Design | None:
    """Return the design with the cheapest flows for these centres, or if `elastic` with those that
    overdraw least.
    """
    program, needs = Program(), network.needs(centres)
    x = _flows(program, network, elastic=elastic)
    program.add_constraints((1, x.transpose(0, 2, 1)), lower=needs, upper=needs)  # (14)
    solution, _ = small.solve(program, Watch())
    if solution is None:
        return None
    return Design(network, centres, np.where(solution[x] > network.slack / 1e3, solution[x], 0))


def _flows(program: Program, network: Network, *, elastic: bool) -> Columns:
    cost = np.where(network.channels, 0 if elastic else network.inbound, 0)
    upper = np.where(network.channels, math.inf, 0)
    x = program.add_variables(*cost.shape, cost=cost, upper=upper, integer=False)
    more = _excess(program, network.supply.shape, elastic)
    program.add_constraints((1, x), (-1, more), upper=network.supply)  # (13)
    return x


def _excess(program: Program, shape: tuple[int, ...], elastic: bool) -> Columns:
    """Add for each constraint one variable by which it may be broken, or none unless `elastic`."""
    return program.add_variables(*shape, int(elastic), cost=1.0, upper=math.inf, integer=False)
