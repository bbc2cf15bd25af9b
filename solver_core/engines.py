"""The engines that search for lot-types: what each does not support, and which one a problem gets.

A method is what a caller names. Each has one engine, but for "auto", which has three. No engine
sees pins, a reserve or parts that are apart: `methods.solve` reduces those to plainer problems.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from .model.features import (
    Combination,
    Feature,
    Features,
    Unsupported,
    first_within,
    refuse_clashes,
)


@dataclass(frozen=True)
class Engine:
    """One algorithm, with the combinations of features that it cannot solve."""

    name: str
    unsupported: tuple[Combination, ...]


_SINGLES_UNDER_UNCERTAINTY = (Feature.UNCERTAINTY, Feature.TOP_UP)

TREE = Engine("branch and bound", ((Feature.MIXES,), (Feature.RANKS,)))
ORDERED = Engine("search under an ordered objective", ((Feature.MIXES,),))
MIX_SEARCH = Engine("search for mixes", ((Feature.RANKS,), (Feature.NORM_UNUSUAL,)))
GREEDY = Engine("greedy heuristic", ((Feature.MIXES,),))
SFA = Engine(
    "score, fix, adjust",
    (
        (Feature.UNCERTAINTY,),
        (Feature.MIXES,),
        (Feature.LOOSE,),
        (Feature.TOP_UP,),
        (Feature.LOT_TYPE_CHARGE,),
        (Feature.QUOTAS,),
        (Feature.RANKS,),
        (Feature.JOINT_TOTALS,),
    ),
)
STRONG_PROGRAM = Engine("strong program in HiGHS", (_SINGLES_UNDER_UNCERTAINTY,))
DIRECT_PROGRAM = Engine(
    "direct program in HiGHS",
    (_SINGLES_UNDER_UNCERTAINTY, (Feature.UNCERTAINTY,), (Feature.NORM_NOT_LINEAR,)),
)

ENGINES: Mapping[str, tuple[Engine, ...]] = {
    "auto": (TREE, ORDERED, MIX_SEARCH),
    "sfa": (SFA,),
    "greedy": (GREEDY,),
    "milp": (STRONG_PROGRAM,),
    "milp-direct": (DIRECT_PROGRAM,),
    "milp-core": (STRONG_PROGRAM,),
}
"""The engines of each method, in the order in which they are preferred."""


def choose(method: str, features: Features) -> Engine:
    """Return the method's first engine that supports a problem with these features.

    Raises Unsupported if no problem may have them, or if none of the method's engines will do.
    """
    if method not in ENGINES:
        raise ValueError(f"There is no method {method!r}.")
    refuse_clashes(features)
    obstacle: Combination | None = None
    for engine in ENGINES[method]:
        if (obstacle := first_within(features, engine.unsupported)) is None:
            return engine
    raise Unsupported(obstacle or (), method)


def mix_search_stands_in(features: Features) -> bool:
    """Tell whether the search for mixes takes over from a tree that has no first plan.

    The tree needs a plan to start from. Under quotas its last resort is a packing of the lots,
    which makes no plan where there are parts or single pieces. The search for mixes needs none.
    """
    return Feature.QUOTAS in features and not features.isdisjoint((Feature.PARTS, Feature.TOP_UP))
