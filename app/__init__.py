"""Plan fashion orders in lots.

demand = lotsmith.read_demand("demand.xlsx")
result = lotsmith.plan(demand, lot_types=3, total=11190)
lotsmith.write_order(result, "order.xlsx")
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import InputError, OutputError

__all__ = [
    "Demand",
    "Estimate",
    "InputError",
    "OutputError",
    "Result",
    "estimate",
    "locate",
    "plan",
    "plan_season",
    "read_demand",
    "write_demand",
    "write_order",
]

# Loaded on first use, so that `import lotsmith` and `lotsmith --help` wait for no library.
_HOMES = {
    "Demand": ".demand.table",
    "Estimate": ".demand.estimate",
    "estimate": ".estimating",
    "Result": ".planning.results.result",
    "locate": ".location.api",
    "plan": ".planning.api",
    "plan_season": ".season.api",
    "read_demand": ".tables.readers.demand",
    "write_demand": ".order.demand_file",
    "write_order": ".order.export",
}

if TYPE_CHECKING:
    from .demand.estimate import Estimate
    from .demand.table import Demand
    from .estimating import estimate
    from .location.api import locate
    from .order.demand_file import write_demand
    from .order.export import write_order
    from .planning.api import plan
    from .planning.results.result import Result
    from .season.api import plan_season
    from .tables.readers.demand import read_demand
else:

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version("lotsmith")
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(_HOMES[name], __name__), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
