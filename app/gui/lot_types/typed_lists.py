"""The lists that the buyer typed. They are kept for each article while rules are in force."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass

from ...demand.lot_text import Lot, parse_lot_type
from ...errors import InputError
from ...planning.completing.struck_lots import Struck
from ...planning.terms.declared import Terms
from ...project.sets import LotSet
from ..state.workspace import Workspace

Sizes = tuple[str, ...]
Lots = tuple[Lot, ...] | None


@dataclass(frozen=True)
class Typed:
    text: str = ""
    lots: Lots = None
    """The list in force for this text."""
    fault: str = ""
    """Why the text cannot be read, if it cannot."""

    @classmethod
    def of(cls, lots: Lots) -> "Typed":
        return cls("".join(f"{lot}\n" for lot in lots or ()), lots or None)

    def repeats(self) -> Struck:
        """Map each lot-type that is typed more than once to a remark that says so."""
        counts: Counter[Lot] = Counter()
        for line, times in Counter(self.text.splitlines()).items():
            with suppress(InputError):  # a heading or a remark
                counts[parse_lot_type(line)] += times
        return {lot: f"is listed {n} times, and counts once" for lot, n in counts.items() if n > 1}


class TypedLists:
    """The typed lists of every article.

    A list names pieces by position, so an article has one for each choice of sizes.
    """

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._names: list[str] = []
        self._demand: object = None
        self._lists: dict[str, dict[Sizes, Typed]] = {}

    def own(self) -> dict[Sizes, Typed]:
        """Return the lists of the article on screen, as the same object even after a renaming."""
        project = self._workspace.project
        assert project is not None
        before, self._names = self._names, [article.name for article in project.articles]
        if before != self._names and len(before) == len(self._names):
            # Qt counts a step only once it is done, so the demand tells the first from a new file.
            edited = self._workspace.history.count() or project.article.demand is self._demand
            renamed = zip(before, self._names, strict=True)
            moved = {new: self._lists.pop(old, {}) for old, new in renamed}
            self._lists = self._lists | moved if edited else {}
        self._demand = project.article.demand
        return self._lists.setdefault(project.article.name, {})

    def set_aside(self, sizes: Sizes) -> Typed | None:
        """Return the list typed for these sizes, or else what suits them of one for more sizes."""
        typed = self.own().get(sizes)
        if typed and typed.text.strip():
            return typed
        wider = self._wider(sizes)
        if wider and len(wider.struck(sizes)) < len(wider.terms.lots or ()):
            return Typed.of(wider.for_sizes(sizes)["lots"])
        return None

    def unplanned(self, sizes: Sizes) -> Struck:
        """Return the packs that were listed before one of their sizes was taken out of the plan."""
        wider = self._wider(sizes)
        return wider.struck(sizes) if wider else {}

    def _wider(self, sizes: Sizes) -> LotSet | None:
        for other, typed in reversed(self.own().items()):
            if typed.lots and set(sizes) < set(other):
                return LotSet(other, Terms(lots=typed.lots))
        return None
