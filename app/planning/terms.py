"""The terms of a plan."""

from dataclasses import dataclass
from typing import TypeAlias

from solver_core.family import LotType

Range: TypeAlias = tuple[int, int]
SizeRanges: TypeAlias = tuple[tuple[str, Range], ...]


@dataclass(frozen=True)
class Terms:
    """What the buyer asks for. A term that is None is chosen from the data."""

    lot_types: int | None = None
    total: int | None = None
    tolerance: float | None = None
    between: Range | None = None
    multiples: Range | None = None
    per_size: Range | SizeRanges | None = None
    lot_size: Range | None = None
    carton: tuple[int, ...] | None = None
    lots: tuple[LotType, ...] | None = None
    require: tuple[LotType, ...] = ()
    forbid: tuple[LotType, ...] = ()
    usual: LotType | None = None
    sizes: tuple[str, ...] | None = None
    exclude: tuple[str, ...] = ()
    norm: float = 1.0
    time_limit: float = 60.0
    gap: float = 0.0
    seed: int = 0
    sweep: Range | None = None
