"""Named sets of lot-types, which planners keep across projects."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from solver_core.model.family import Family

from ..demand.lot_text import Lot
from ..demand.sizes import find_size
from ..demand.table import Demand
from ..errors import InputError
from ..phrases import finding_of, joined, listed, quoted
from ..planning.building.brief import Brief
from ..planning.building.feasible_brief import brief_for
from ..planning.completing.lot_rules import family_of, size_ranges
from ..planning.completing.struck_lots import Struck, struck_note
from ..planning.explaining.reasons import explain
from ..planning.selecting.selection import select
from ..planning.selecting.table_changes import term_name
from ..planning.terms.declared import Terms, parse_terms
from ..planning.terms.refusal import TermError
from ..stores import Damaged, Store
from ..tables.readers.lot_rules import read_rules
from ..tables.readers.lots import read_lots

STORE = Store("lot-type-sets.json", 1)
_KEYWORDS = ("per_size", "lot_size", "carton", "lots")


class _Unsuited(InputError):
    pass


@dataclass(frozen=True)
class LotSet:
    sizes: tuple[str, ...]
    terms: Terms
    """The set as terms: `lots` or a `per_size` for each size, and any limits on a lot's size."""

    @classmethod
    def of(cls, brief: Brief) -> "LotSet":
        """Return the set of all lot-types that a brief's terms allow, banned ones included."""
        sizes, terms = brief.demand.sizes, brief.terms
        if terms.lots is not None:
            return cls(sizes, Terms(lots=terms.lots, carton=terms.carton))
        ranges = tuple(
            (size, ends or (0, 0))
            for size, ends in zip(sizes, size_ranges(terms, sizes), strict=True)
        )
        return cls(sizes, Terms(per_size=ranges, lot_size=terms.lot_size, carton=terms.carton))

    @property
    def family(self) -> Family:
        return family_of(self.terms, self.sizes)

    def struck(self, sizes: Sequence[str]) -> Struck:
        """Map each listed lot-type that holds a size not among these to that reason."""
        extra, reasons = self._beyond(sizes), {}
        for lot in self.terms.lots or ():
            if held := [self.sizes[at] for at in extra if lot.ratio[at]]:
                reasons[lot] = f"holds size {listed(held)}, which is not planned"
        return reasons

    def note(self, demand: Demand, terms: Terms) -> str:
        """Return a note on the lot-types that `applied` leaves out, or "" if it leaves out none."""
        return struck_note(self.struck(select(demand, terms).selection.lot_columns))

    def _beyond(self, sizes: Sequence[str]) -> list[int]:
        places = {find_size(size, self.sizes) for size in sizes}
        return [at for at in range(len(self.sizes)) if at not in places]

    def for_sizes(self, sizes: Sequence[str]) -> dict[str, Any]:
        """Return the set's terms by keyword for these sizes. One that it lacks gets no pieces."""
        places = [find_size(size, self.sizes) for size in sizes]
        if set(places) == {None}:
            raise _Unsuited(f"It is for the sizes {listed(self.sizes, 12)}.")
        extra, unfit = self._beyond(sizes), self.struck(sizes)
        keywords = {keyword: getattr(self.terms, keyword) for keyword in _KEYWORDS}
        if self.terms.lots is not None:
            fitting = [lot for lot in self.terms.lots if lot not in unfit]
            keywords["lots"] = tuple(
                Lot(tuple(0 if at is None else lot.ratio[at] for at in places)) for lot in fitting
            )
            needed = [] if fitting else extra
        else:
            ranges = [ends or (0, 0) for ends in size_ranges(self.terms, self.sizes)]
            chosen = [(0, 0) if at is None else ranges[at] for at in places]
            keywords["per_size"] = tuple(zip(sizes, chosen, strict=True))
            needed = [at for at in extra if ranges[at][0]]
        if needed:
            names = listed([self.sizes[at] for at in needed])
            raise _Unsuited(f"Its lots hold size {names}, which is not planned.")
        return keywords

    def applied(self, demand: Demand, terms: Terms) -> Terms:
        """Return the terms with the set's lot-types. Raises InputError if they do not suit."""
        try:
            return replace(
                terms, offer=(), **self.for_sizes(select(demand, terms).selection.lot_columns)
            )
        except _Unsuited as error:
            raise InputError(f"The set cannot serve this article. {error}") from None

    def warning(self, demand: Demand, terms: Terms) -> str:
        """Return why the set cannot serve this article or serves it badly, or else ""."""
        try:
            warning = warning_about(brief_for(demand, self.applied(demand, terms)))
            return joined(" ", filter(None, (warning, self.note(demand, terms))))
        except TermError as error:
            return f"Check {term_name(error.keyword)}: " + finding_of(error.problem)
        except InputError as error:
            return finding_of(error.message)


def warning_about(brief: Brief) -> str:
    """Return why the lot-types give no plan or leave a wanted size out, or else ""."""
    if not brief.feasible:
        return explain(brief)
    sizes, terms = brief.demand.sizes, brief.terms
    most = [ends[1] if ends else 1 for ends in size_ranges(terms, sizes)]
    if terms.lots is not None:
        most = [max(column) for column in zip(*(lot.ratio for lot in terms.lots), strict=True)]
    wanted = brief.problem.cost.lacking.sum(0)
    if unserved := [at for at, pieces in enumerate(most) if not pieces and wanted[at] >= 0.5]:
        share = 100 * wanted[unserved].sum() / wanted.sum()
        names = listed([sizes[at] for at in unserved])
        return f"No lot holds size {names}, which is {share:.0f} % of the demand."
    return ""


def stored_sets() -> dict[str, LotSet]:
    """Return the user's kept sets by name. Raises InputError if their file is newer or damaged."""
    content = STORE.read()
    try:
        return {
            name: LotSet(tuple(entry["sizes"]), parse_terms(entry["terms"]))
            for name, entry in content.get("sets", {}).items()
        }
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise Damaged(f"{STORE.path} is damaged. Mend it, or move it away.") from error


def store_set(name: str, lot_set: LotSet | None) -> None:
    """Keep a set under this name, or with None delete the one that has it."""
    if not name.strip():
        raise InputError("Type a name for the set.")
    stored_sets()  # a damaged file may still be mended, so it is not written over
    sets = dict(STORE.read().get("sets", {}))
    if lot_set is None:
        sets.pop(name, None)
    else:
        terms = {k: v for k, v in lot_set.terms.to_dict().items() if k in _KEYWORDS and v}
        sets[name.strip()] = {"sizes": lot_set.sizes, "terms": terms}
    STORE.put("sets", sets)


def named_set(name: str) -> LotSet:
    """Return the stored set of this name. Raises InputError if there is none."""
    sets = stored_sets()
    if name not in sets:
        known = f"There are {listed(list(map(quoted, sets)), 20)}." if sets else "None is kept yet."
        raise InputError(f"There is no lot-type set {quoted(name)}. {known}")
    return sets[name]


def read_set(path: Path, sizes: tuple[str, ...]) -> LotSet:
    """Read a set from a file of rules as Lotsmith exports them, or from any list of lot-types."""
    if rules := read_rules(path):
        return LotSet(tuple(rules["per_size"]), parse_terms(rules))
    return LotSet(sizes, Terms(lots=read_lots(path, sizes)))
