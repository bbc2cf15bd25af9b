"""What spans the articles of a project, and what that allots to one of them."""

from dataclasses import dataclass, replace

from ..planning.results.result import Result
from ..planning.terms.declared import Range, Terms

RULES_FOR_LOTS = ("lot_types", "multiples", "per_size", "lot_size")
"""Their defaults follow the order interval, so an allotment keeps them as they were without it."""
_OF_THE_ORDER = (
    "total", "between", "tolerance", "aim", "offer", "available", "sizes", "colour_split",
    "colour_lots",
)  # fmt: skip
"""A buyer who changes one of these asks for another order than the one that was allotted."""


@dataclass(frozen=True)
class Season:
    """The constraints that hold for all articles of a project together."""

    budget: float | None = None
    """The most that all orders may cost."""


@dataclass(frozen=True, eq=False)
class Allotment:
    """The share of a season's constraints that falls to one article, beside the buyer's terms."""

    terms: Terms
    """It states only the order interval and the rules for lots."""
    free_plan: Result | None = None
    """The plan without the allotment, for as long as the article asks the same."""

    @classmethod
    def of(cls, between: Range, free_plan: Result) -> "Allotment":
        """Return the allotment of this order interval to the article that has this plan."""
        rules = {key: getattr(free_plan.terms, key) for key in RULES_FOR_LOTS}
        return cls(Terms(between=between, **rules), free_plan)

    def applied(self, asked: Terms) -> Terms:
        """Return the terms that the article is planned with. A rule that the buyer set stays."""
        open_rules = [key for key in RULES_FOR_LOTS if getattr(asked, key) is None]
        rules = {key: getattr(self.terms, key) for key in open_rules}
        return replace(asked, between=self.terms.between, tolerance=None, **rules)

    def taken_from(self, edited: Terms, asked: Terms) -> Terms:
        """Return the buyer's part of some terms, if they were made by editing the applied ones."""
        if edited.between != self.terms.between:
            return edited
        applied, keys = self.applied(asked), ("between", "tolerance", *RULES_FOR_LOTS)
        unedited = [key for key in keys if getattr(edited, key) == getattr(applied, key)]
        return replace(edited, **{key: getattr(asked, key) for key in unedited})

    def outlasts(self, before: Terms, after: Terms) -> bool:
        """Tell whether it still holds when the buyer's terms change from the one to the other."""
        return all(getattr(before, key) == getattr(after, key) for key in _OF_THE_ORDER)
