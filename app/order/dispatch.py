"""Where every lot and loose piece of an order goes: to a branch or the reserve, by a warehouse."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..demand.table import Demand
from ..errors import InputError
from ..phrases import counted, listed, phrase, quoted
from ..planning.results.result import OrderLine, Result
from ..planning.selecting.name_matching import branch_finder
from ..project.details import Details
from ..project.model import distinct

RESERVE = "(Reserve)"


class Drop(NamedTuple):
    """What one branch gets, or one lot-type's reserve in one warehouse."""

    name: str
    warehouse: str
    """The warehouse that it goes through, or empty if the order names none."""
    packs: Sequence[tuple[OrderLine, int]]
    loose: Sequence[int]
    """[size]: the pieces outside lots."""
    pieces: Sequence[int]
    """[size]: all pieces, in lots and loose."""


class Share(NamedTuple):
    """An order, or the part of it that one warehouse takes."""

    lots: Sequence[tuple[OrderLine, int]]
    loose: Sequence[int]
    pieces: Sequence[int]

    @property
    def lot_count(self) -> int:
        return sum(lots for _, lots in self.lots)


def warehouses_of(demand: Demand, details: Details) -> list[str]:
    """Return each branch's warehouse, or empty texts if the order names none.

    Raises InputError if it names some and a branch lacks one.
    """
    pairs = demand.warehouses if details.warehouses is None else details.warehouses
    if not pairs:
        return [""] * len(demand.branches)
    own, find = dict(pairs), branch_finder([name for name, _ in pairs])
    others = set(demand.branches)
    for name in others - set(own):  # 7 may stand for 0007, unless it is a branch itself
        if (at := find(name)) is not None and pairs[at][0] not in others:
            own[name] = pairs[at][1]
    if lacking := [quoted(name) for name in demand.branches if name not in own]:
        raise InputError(
            phrase(
                "{} no warehouse: {}. Complete the list of warehouses, and give it again.",
                counted(len(lacking), "branch has", "branches have"),
                listed(lacking),
            )
        )
    return [own[name] for name in demand.branches]


def drops_of(result: Result, details: Details) -> list[Drop]:
    """Return what each branch gets, and then the reserve. Together they are the whole order."""
    plan, demand = result.outcome.plan, result.demand
    assert plan is not None
    columns = result.packs(), plan.loose_pieces.tolist(), result.supply.tolist()
    sent = list(map(Drop, demand.branches, warehouses_of(demand, details), *columns))
    return sent + _reserve(result, sent) if result.has_reserve else sent


def reserve_name(result: Result) -> str:
    """Return a name for the reserve that no branch has."""
    return distinct(RESERVE, {name.casefold() for name in result.demand.branches}, str.casefold)


def whole_order(result: Result) -> Share:
    lots = [(line, line.lots) for line in result.lot_types]
    return Share(lots, result.loose_by_size.tolist(), result.ordered_by_size.tolist())


def by_warehouse(result: Result, drops: Iterable[Drop]) -> dict[str, Share]:
    """Add up the drops for each warehouse that takes any, in the order of their first branches."""
    groups: dict[str, list[Drop]] = {}
    for drop in drops:
        if any(drop.pieces):
            groups.setdefault(drop.warehouse, []).append(drop)
    return {name: _added(result, own) for name, own in groups.items()}


def _added(result: Result, drops: Sequence[Drop]) -> Share:
    """Add up the lots and the pieces of these drops."""
    counts = dict.fromkeys((line.name for line in result.lot_types), 0)
    for drop in drops:
        for line, lots in drop.packs:
            counts[line.name] += lots
    return Share(
        [(line, counts[line.name]) for line in result.lot_types if counts[line.name]],
        list(map(sum, zip(*(drop.loose for drop in drops), strict=True))),
        list(map(sum, zip(*(drop.pieces for drop in drops), strict=True))),
    )


def _reserve(result: Result, sent: Sequence[Drop]) -> list[Drop]:
    """Split each lot-type's reserve among the warehouses, as its first delivery is split.

    A lot-type without a first delivery is split as all pieces are.
    """
    shares, name, drops = by_warehouse(result, sent), reserve_name(result), []
    warehouses, none = list(shares) or [sent[0].warehouse], [0] * len(result.demand.sizes)
    for line in result.lot_types:
        weights = [dict(share.lots).get(line, 0) for share in shares.values()]
        if not any(weights):
            weights = [sum(share.pieces) for share in shares.values()] or [1]
        for warehouse, lots in zip(warehouses, _split(line.reserve, weights), strict=True):
            if lots:
                pieces = [lots * count for count in line.pieces]
                drops.append(Drop(name, warehouse, [(line, lots)], none, pieces))
    return sorted(drops, key=lambda drop: warehouses.index(drop.warehouse))


def _split(count: int, weights: Sequence[int]) -> list[int]:
    """Split a count in proportion to the weights, by the largest remainders."""
    parts = [divmod(count * weight, sum(weights)) for weight in weights]
    spare = count - sum(whole for whole, _ in parts)
    lucky = sorted(range(len(parts)), key=lambda at: -parts[at][1])[:spare]
    return [whole + (at in lucky) for at, (whole, _) in enumerate(parts)]
