"""The folded groups of terms: costs and limits, stock, and what counts as a good fit."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ...demand.table import Demand
from ...errors import InputError
from ...planning.building.brief import stock_notes
from ...planning.selecting.colours import in_colours
from ...planning.terms.declared import COSTS, FIT, STOCK, TERMS, Box, Terms
from ...planning.terms.objective import SUM, objective_from
from ...planning.terms.parsing import MOST_PIECES
from ...planning.terms.stock import Stock, parse_stock
from ...project.model import Article
from ...project.settings import recent_files
from ..state.workspace import ArticleDraft, Workspace
from ..widgets.dialogs import ask_sources, folder_to_offer
from ..widgets.messages import notes_text
from ..widgets.numerals import counted, exact, number, parse_decimal, parse_whole
from ..widgets.parts import Choice, Line, button, label, named, row
from .fields import Changes, Field, TextField


def folded_fields(workspace: Workspace) -> dict[str, list[Field]]:
    """Return each group's fields: those built by hand, then those that the terms declare."""
    folds: dict[str, list[Field]] = {
        COSTS: [QuotaField(), _mix_field()],
        STOCK: [StockField(lambda: workspace.article)],
        FIT: [ObjectiveField()],
    }
    for keyword, term in TERMS.items():
        if term.box:
            folds[term.box.fold].append(_field(keyword, term.box))
    return folds


def _mix_field() -> Field:
    hint = "How many different ones a branch may get: 2, or any."
    return TextField(TERMS["mix"].label, "mix", _parse_mix, str, default=Terms.mix, hint=hint)


def _parse_mix(text: str) -> int | str:
    """Read a number of lot-types, or "any". The "a" on the way to "any" is no mistake."""
    return "any" if "any".startswith(text.strip().lower()) else parse_whole(text, 1)


def _field(keyword: str, box: Box) -> Field:
    """Build the field for a term that is declared with a `box`."""
    term = TERMS[keyword]

    def parse(text: str) -> float:
        return math.inf if text.strip().lower() in ("inf", "∞") else parse_decimal(text, box.unit)

    def write(value: float) -> str:
        return "inf" if math.isinf(value) else f"{exact(value)} {box.unit}".strip()

    return _BoxField(
        box.title or term.label,
        keyword,
        term.parse if term.by_size else parse,
        term.to_text if term.by_size else write,
        default=getattr(Terms, keyword),
        hint=box.hint,
    )


class _BoxField(TextField):
    def show_used(self, draft: ArticleDraft) -> None:
        box = TERMS[self._term].box
        assert box is not None
        self.explain(box.hint_under(draft.terms.aim))


class StockField(Field):
    def __init__(self, article: Callable[[], Article]) -> None:
        super().__init__(TERMS["on_hand"].label)
        self._article = article
        self._path: Path | None = None
        self._stock: Stock | InputError | None = None
        self._file, self._notes = Line(), label(role="caption", wrap=True)
        choose = named(button("Choose a file…", "link"), "Choose the stock file")
        choose.clicked.connect(self._ask_file)
        self._clear = named(button("Clear", "link"), "Clear the stock")
        self._clear.clicked.connect(self._cleared)
        self._review = named(button("How it is read", "link"), "How the stock is read")
        self._review.clicked.connect(self._read_again)
        self._review.hide()
        self._arrange(
            self._file, row(choose, None, self._clear), row(self._review, None), self._notes
        )

    def read(self) -> Changes:
        if isinstance(self._stock, InputError):
            raise self._stock
        return {"on_hand": self._stock}

    def show_asked(self, draft: ArticleDraft) -> None:
        self._stock = draft.terms.on_hand
        self._path = next(map(Path, draft.terms.files), None)

    def show_used(self, draft: ArticleDraft) -> None:
        used = draft.brief.terms
        notes = "Pieces already in the branches: a table, or your shop system’s export."
        if stock := used.on_hand:
            self._file.setText(f"{counted(round(stock.table.total), 'piece')} from {stock}")
            notes = notes_text(stock_notes(used))
        self._notes.setText(notes)
        self._notes.setVisible(bool(notes))
        self._file.setVisible(stock is not None)
        self._review.setVisible(self._path is not None)
        self._clear.setVisible(self._stock is not None)

    def _ask_file(self) -> None:
        title = "The pieces on hand, by branch and size"
        for path in ask_sources(self, title, folder_to_offer(recent_files())):
            self._read_file(path)

    def _read_again(self) -> None:
        if self._path:
            self._read_file(self._path, review=True)

    def _read_file(self, path: Path, *, review: bool = False) -> None:
        from .stock_dialog import StockDialog

        article = self._article()
        colours = in_colours(article.demand, article.terms).colours
        dialog = StockDialog(
            self, path, article.sought.planning(article.demand, colours), review=review
        )
        dialog.ended.connect(partial(self._take, path))
        dialog.begin()

    def _take(self, path: Path, found: Demand | InputError) -> None:
        try:
            self._stock = found if isinstance(found, InputError) else parse_stock(found)
        except InputError as error:
            self._stock = error
        self._path = path
        self._changed()

    def _cleared(self) -> None:
        self._stock = self._path = None
        self._changed()

    def _changed(self) -> None:
        self._clear.setVisible(self._stock is not None)
        self._review.setVisible(self._path is not None)
        self._act()


class QuotaField(Field):
    def __init__(self) -> None:
        super().__init__("Lots of each lot-type")
        self._low = self._entry(f"{self.title}, at least")
        self._high = self._entry(f"{self.title}, at most")
        for entry in (self._low, self._high):
            entry.setPlaceholderText("any")
        inputs = row(self._low, label("to", "caption"), self._high)
        self._arrange(inputs, hint="The supplier’s minimum and capacity.")

    def read(self) -> Changes:
        low, high = self._low.read(parse_whole), self._high.read(partial(parse_whole, least=1))
        if low is not None and high is not None and low > high:
            raise InputError(f"{number(low)} is more than {number(high)}.")
        return {"type_lots": (low or 0, high or MOST_PIECES) if low or high else None}

    def show_asked(self, draft: ArticleDraft) -> None:
        low, high = draft.terms.type_lots or (0, MOST_PIECES)
        self._low.put(number(low) if low else "")
        self._high.put(number(high) if high < MOST_PIECES else "")

    def show_used(self, draft: ArticleDraft) -> None:
        self.setEnabled(not draft.terms.given_lots)


_OBJECTIVES = {
    SUM: ("All branches alike", ()),
    "worst": ("Only the worst-served", (("How many branches", "1"),)),
    "centdian": ("The worst-served above all", (("Each other one counts", "0.1"),)),
    "trimmed": (
        "All but outliers",
        (("Best-served to ignore", "0"), ("Worst-served to ignore", "1")),
    ),
    "weights": ("By weights from a file…", ()),
}
"""Maps each objective to its name, and to the caption and the default of each of its numbers."""


class ObjectiveField(Field):
    def __init__(self) -> None:
        super().__init__("Branches that count")
        self._kind = Choice(self.title)
        self._kind.picked.connect(self._picked)
        self._numbers = [(Line(role="caption"), self._entry()) for _ in range(2)]
        self._file = button("", "link", "Choose another file")
        self._file.clicked.connect(self._ask_file)
        self._weights: str | Path = SUM
        for _, entry in self._numbers:
            entry.setFixedWidth(70)
        rows = (row(caption, None, entry) for caption, entry in self._numbers)
        self._arrange(self._kind, *rows, row(self._file, None))

    def read(self) -> Changes:
        kind = self._kind.value
        if kind == "weights":
            named = isinstance(self._weights, Path)
            return {
                "objective": objective_from(f"weights:{self._weights}") if named else self._weights
            }
        parse = parse_decimal if kind == "centdian" else parse_whole
        typed = zip(self._numbers, _OBJECTIVES[kind][1], strict=False)
        numbers = [f"{parse(entry.text() or default):.12g}" for (_, entry), (_, default) in typed]
        return {"objective": ":".join([kind, *numbers])}

    def show_asked(self, draft: ArticleDraft) -> None:
        kind, *numbers = draft.terms.objective.split(":")
        if kind == "weights":
            self._weights, numbers = draft.terms.objective, []
        self._show_kind(kind, [exact(float(each)) for each in numbers])

    def show_used(self, draft: ArticleDraft) -> None:
        self._file.setText(counted(draft.terms.objective.count(",") + 1, "weight"))

    def _show_kind(self, kind: str, numbers: list[str]) -> None:
        self._kind.offer([(name, each) for each, (name, _) in _OBJECTIVES.items()], kind)
        asks = _OBJECTIVES[kind][1]
        for at, (caption, entry) in enumerate(self._numbers):
            caption.setVisible(at < len(asks))
            entry.setVisible(at < len(asks))
            entry.put(numbers[at] if at < len(numbers) else "")
            if at < len(asks):
                caption.setText(asks[at][0])
                entry.setAccessibleName(asks[at][0])
                entry.setPlaceholderText(exact(float(asks[at][1])))
        self._file.setVisible(kind == "weights")

    def _picked(self, kind: str) -> None:
        self._show_kind(kind, [])
        if kind == "weights":
            self._ask_file()
        else:
            self._act()

    def _ask_file(self) -> None:
        title = "A weight for each branch, from the best-served to the worst"
        for path in ask_sources(self, title, folder_to_offer(recent_files())):
            self._weights = path
        if self._weights == SUM:
            self._show_kind(SUM, [])
        self._act()
