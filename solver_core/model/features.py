"""The features that a problem may have, and the combinations that no problem may have.

This module needs no NumPy, so terms can be checked before any array exists.
"""

import math
from collections.abc import Iterable
from enum import StrEnum
from functools import cache
from typing import TypeAlias


class Feature(StrEnum):
    """One way in which a problem goes beyond the plain one: the sum of deviations in norm 1."""

    MIXES = "several lot-types for one branch"
    LOOSE = "loose pieces in place of lots"
    TOP_UP = "single pieces on top of the lots"
    LOT_TYPE_CHARGE = "a charge for each lot-type"
    QUOTAS = "quotas of lots"
    RANKS = "an objective that weighs branches by rank"
    WORST_IGNORED = "an objective that ignores the worst-served branch"
    LIMITS = "limits to a delivery"
    UNCERTAINTY = "an uncertain demand"
    GAINFUL_EXCESS = "a gain from each piece over"
    RESERVE = "a reserve"
    PARTS = "parts"
    SHARED_LOT_TYPES = "parts that share their lot-types"
    JOINT_TOTALS = "a total for each of the parts that share their lot-types"
    NORM_NOT_1 = "a norm other than 1"
    NORM_NOT_LINEAR = "a norm other than 1 and infinity"
    NORM_UNUSUAL = "a norm other than 1, 2 and infinity"
    NORM_BELOW_1 = "a norm below 1"


Features: TypeAlias = frozenset[Feature]
Combination: TypeAlias = tuple[Feature, ...]

CLASHES: tuple[Combination, ...] = (
    # A limit is kept by making its breach the largest cost, which must then count in full.
    (Feature.LIMITS, Feature.NORM_BELOW_1),
    (Feature.LIMITS, Feature.WORST_IGNORED),
    (Feature.MIXES, Feature.NORM_UNUSUAL),
    (Feature.MIXES, Feature.RANKS),
    # Single pieces and risks are worked out size by size, so the sizes' costs must add up.
    (Feature.TOP_UP, Feature.LOOSE),
    (Feature.TOP_UP, Feature.NORM_NOT_1),
    (Feature.TOP_UP, Feature.RANKS),
    (Feature.TOP_UP, Feature.GAINFUL_EXCESS),
    (Feature.UNCERTAINTY, Feature.NORM_NOT_1),
    (Feature.UNCERTAINTY, Feature.RANKS),
    (Feature.PARTS, Feature.RANKS),
    (Feature.RESERVE, Feature.QUOTAS, Feature.SHARED_LOT_TYPES),
)
"""The combinations of features that no problem may have, whatever the method."""


class Unsupported(ValueError):
    """A combination of features is beyond one `method`, or beyond all if that is None."""

    def __init__(self, combination: Combination, method: str | None = None) -> None:
        super().__init__(combination, method)
        self.combination, self.method = combination, method

    def __str__(self) -> str:
        subject = f"The method {self.method} cannot plan" if self.method else "No method can plan"
        return f"{subject} with {' together with '.join(self.combination)}."


def first_within(features: Features, combinations: Iterable[Combination]) -> Combination | None:
    """Return the first combination that lies wholly within the features, or None."""
    return next(filter(features.issuperset, combinations), None)


@cache
def refuse_clashes(features: Features) -> None:
    """Raise Unsupported if the features hold one of the `CLASHES`."""
    if clash := first_within(features, CLASHES):
        raise Unsupported(clash)


def features_of_norm(norm: float) -> list[Feature]:
    """Return the features that this norm gives a problem. The norm 1 gives none."""
    if norm == 1:
        return []
    holds = {
        Feature.NORM_NOT_1: True,
        Feature.NORM_NOT_LINEAR: norm != math.inf,
        Feature.NORM_UNUSUAL: norm not in (2, math.inf),
        Feature.NORM_BELOW_1: norm < 1,
    }
    return [feature for feature, is_held in holds.items() if is_held]
