"""The steps that take a project file of an earlier format to the present one."""

from typing import Any

from .old_notes import give_notes_their_parts

FORMAT = 4


def migrated(index: dict[str, Any]) -> dict[str, Any]:
    """Change the index of a project file to the present format, and return it."""
    for version in range(index["format"], FORMAT):
        _MIGRATIONS[version](index)
    return index


def _give_scenarios_prices(index: dict[str, Any]) -> None:
    """Format 1 had one price for an article, at which it showed and exported all its scenarios."""
    for article in index["articles"]:
        article["origin"] |= {"from_sales": False, "closed": [], "season_terms": None}
        for scenario in article["scenarios"]:
            scenario |= {"price": article["details"]["price"], "currency": ""}


def _count_lots_by_lot_type(index: dict[str, Any]) -> None:
    """Format 2 gave each branch one lot-type and a number of its lots, which was -1 for loose."""
    plans = [part["plan"] for each in index["articles"] for part in (each, *each["scenarios"])]
    for plan in filter(None, plans):
        plans.append(plan["usual"])
        given = list(zip(plan.pop("choice") or (), plan["lots"] or (), strict=True))
        rows = range(len(plan["lot_types"] or ()))
        plan["lots"] = [[max(lots, 0) * (choice == row) for choice, lots in given] for row in rows]
        plan["loose"] = [branch for branch, (_, lots) in enumerate(given) if lots == -1]
        plan["singles"] = None


def _make_allotments(index: dict[str, Any]) -> None:
    """Format 3 had no season. A budget rewrote an article's terms, and left it two scenarios.

    Those terms become an allotment beside the buyer's own. The two scenarios go only if the article
    still holds both their plans, and two that merely have these names are left alone.
    """
    index["season"] = {"budget": None}
    for article in index["articles"]:
        article["allotment"], kept = None, {each["name"]: each for each in article["scenarios"]}
        free, cut, own = (
            kept.get("Without a budget"),
            kept.get("Within the budget"),
            article["terms"],
        )
        if not (free and cut) or any(each["accepted"] for each in kept.values()):
            continue
        keys = ("between", "tolerance", "lot_types", "multiples", "per_size", "lot_size")
        others = [key for key in cut["terms"] if key not in keys]
        is_pair = free["demand"] == cut["demand"] and cut["terms"]["tolerance"] is None
        is_pair = is_pair and all(free["terms"][key] == cut["terms"][key] for key in others)
        is_same = all(own[key] == cut["terms"][key] for key in ("between", "tolerance"))
        if not (is_pair and is_same and own["between"] not in (None, free["terms"]["between"])):
            continue
        is_unchanged = (
            own == cut["terms"] and article["demand"] == cut["demand"] and article["plan"]
        )
        article["allotment"] = {
            "terms": {key: own[key] for key in keys},
            "free_plan": free["plan"] if is_unchanged else None,
        }
        own |= {key: free["terms"][key] for key in keys if own[key] == cut["terms"][key]}
        if is_unchanged:
            article["scenarios"] = [s for s in article["scenarios"] if s not in (free, cut)]


def _part_notes_and_make_allotments(index: dict[str, Any]) -> None:
    give_notes_their_parts(index)
    _make_allotments(index)


_MIGRATIONS = {
    1: _give_scenarios_prices,
    2: _count_lots_by_lot_type,
    3: _part_notes_and_make_allotments,
}
"""Each takes the index of its format to the next."""
