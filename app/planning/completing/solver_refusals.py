"""The solver's refusals of combinations, in the buyer's words.

`solver_core.engines` decides what is refused. This module says which features the terms ask for,
and which term to blame.
"""

from solver_core import engines
from solver_core.model.features import Combination, Feature, Features, Unsupported, features_of_norm

from ...errors import InputError
from ...phrases import Message
from ..selecting.selection import Selection
from ..terms.declared import TERMS, Terms
from ..terms.objective import SUM, weights_of
from ..terms.refusal import TermError, blaming

_ASKED_BY = {
    Feature.MIXES: "mix",
    Feature.LOOSE: "loose_cost",
    Feature.TOP_UP: "top_up",
    Feature.LOT_TYPE_CHARGE: "lot_type_cost",
    Feature.QUOTAS: "type_lots",
    Feature.RANKS: "objective",
}
"""The features that one term asks for as soon as it is stated, with that term's keyword."""

_CLASHES: dict[Combination, tuple[str, str]] = {
    (Feature.MIXES, Feature.NORM_UNUSUAL): (
        "mix",
        "mixes are searched under the norms 1, 2 and inf. Use one of those.",
    ),
    (Feature.MIXES, Feature.RANKS): (
        "mix",
        "mixes are searched for the sum of all branches. Count the sum.",
    ),
    (Feature.TOP_UP, Feature.LOOSE): (
        "top_up",
        "single pieces on top cannot go with loose pieces in place of lots. "
        "Give only one of the two a cost.",
    ),
    (Feature.TOP_UP, Feature.NORM_NOT_1): (
        "top_up",
        "single pieces are placed under the norm 1. Use that norm.",
    ),
    (Feature.TOP_UP, Feature.RANKS): (
        "top_up",
        "single pieces are placed for the sum of all branches. Count the sum.",
    ),
    (Feature.PARTS, Feature.RANKS): (
        "objective",
        "lots of one colour are planned colour by colour, which ranks no whole branch. "
        "Count the sum, or mix the colours in a lot.",
    ),
}
"""The term to blame and the words, for the clashes whose words do not depend on the terms."""


def refuse_unsupported(selection: Selection, terms: Terms) -> None:
    """Raise InputError if the terms' method, or every method, cannot keep these terms together."""
    try:
        engines.choose(terms.method, _features_of(selection, terms))
    except Unsupported as refusal:
        in_words = _beyond_the_method if refusal.method else _beyond_all_methods
        raise in_words(refusal, terms) from None


def _features_of(selection: Selection, terms: Terms) -> Features:
    """Return the features of the solver's problem that the terms ask for."""
    features = {feature for feature, keyword in _ASKED_BY.items() if terms.states(keyword)}
    features.update(features_of_norm(terms.norm))
    if terms.aim.counts_money:
        features.add(Feature.UNCERTAINTY)
    if terms.searches_first_delivery:
        features.add(Feature.RESERVE)
    if terms.limits:
        features.add(Feature.LIMITS)
    if terms.limits and terms.objective != SUM:
        with blaming("objective"):
            weights = weights_of(terms.objective, len(selection.demand.branches))
        if weights and not weights[-1]:
            features.add(Feature.WORST_IGNORED)
    if selection.stacking:
        features.add(Feature.PARTS)
    if selection.stacking and not terms.colours_apart:
        features.add(Feature.SHARED_LOT_TYPES)
        if not terms.has_interval_alone:
            features.add(Feature.JOINT_TOTALS)
        if selection.stacking.lacked:  # limits keep a colour from getting a size that it lacks
            features.add(Feature.LIMITS)
    return frozenset(features)


def _beyond_all_methods(refusal: Unsupported, terms: Terms) -> InputError:
    """Return the error for terms that no method can keep together."""
    match refusal.combination:
        case (Feature.LIMITS, Feature.NORM_BELOW_1) if not terms.limits:
            problem = "below norm 1, colours that lack a size cannot share ratios."
            return TermError("norm", f"{problem} Use a norm of 1 or more, or separate ratios.")
        case (Feature.LIMITS, Feature.NORM_BELOW_1):
            reason = f"under a norm below 1, such as {terms.norm:g}. Use a norm of 1 or more"
            return _limit_not_kept(terms, reason)
        case (Feature.LIMITS, Feature.WORST_IGNORED):
            return _limit_not_kept(terms, "if the worst-served branch does not count. Let it count")
        case (Feature.RESERVE, Feature.QUOTAS, Feature.SHARED_LOT_TYPES):
            problem = "a reserve has colours, but these lots are counted in all colours together."
            remedy = "Name each pack's colour" if terms.offer else "Give each colour its own ratios"
            return TermError("holdback", f"{problem} {remedy}, or hold nothing back.")
        case clash if clash in _CLASHES:
            return TermError(*_CLASHES[clash])
    return InputError(f"{refusal} Drop one of them.")


def _limit_not_kept(terms: Terms, reason: str) -> TermError:
    """Return the error that blames the first of the terms' limits, for this reason."""
    keyword = terms.limits[0]
    name = TERMS[keyword].name
    return TermError(keyword, f"{name} cannot be kept {reason}, or drop this limit.")


def _beyond_the_method(refusal: Unsupported, terms: Terms) -> InputError:
    """Return the error for terms that the chosen method cannot keep, though another can."""
    remedy = "Use the method auto."
    match refusal.combination:
        case (Feature.NORM_NOT_LINEAR,):
            return InputError(
                Message(
                    "The direct program is linear, so it can express only the norms 1 and inf.",
                    by_flag="The strong one (--method milp) takes any norm.",
                )
            )
        case (Feature.UNCERTAINTY, Feature.TOP_UP):
            problem = "cannot plan single pieces for profit."
        case (Feature.UNCERTAINTY,):
            problem = "cannot plan for profit."
        case (Feature.JOINT_TOTALS,):
            problem = "keeps one total, and not each colour's."
            remedy = "Use the method auto, or --between."
        case (Feature.MIXES,) if terms.method == "greedy":
            problem = "gives a branch one lot-type."
        case (feature,) if feature in _ASKED_BY:
            problem = f"has no place for the term {_ASKED_BY[feature].replace('_', ' ')}."
        case combination:
            problem = f"cannot plan with {' together with '.join(combination)}."
    return TermError("method", Message(f"this method {problem}", by_flag=remedy))
