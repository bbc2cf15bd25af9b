"""The terms at the side of the window. A new term is one more field in its column."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from ..errors import InputError
from ..planning.lot_text import format_lot_type, parse_lot_type
from ..planning.terms import Terms
from .fields import Changes, Field, RangeField, TextField
from .numerals import counted, counted_roughly, exact, parse_decimal
from .term_fields import CountField, LotSizeField, SizesField, TotalField
from .widgets import Fold, Line, button, clear, column, holder, label, row, scrolling
from .workspace import Workspace

WIDTH = 270


class TermsPanel(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._pending: list[Field] = []
        """Fields whose text has not become a term yet, the last edited last."""
        self._applying = False
        self._run = object()
        self._choices = label(role="caption", wrap=True)
        self._marks = column(spacing=2)
        self._marked: object = None
        self._last: Field | None = None

        per_size = RangeField("Pieces of each size in a lot", "per_size")
        usual = TextField("Usual pack, for comparison", "usual", parse_lot_type, format_lot_type)
        rule = holder(row(), "rule")
        rule.setFixedHeight(1)
        body = column(
            label("Terms", "section"),
            TotalField(),
            CountField(),
            RangeField("Lots per branch", "multiples"),
            LotSizeField(),
            column(per_size, self._choices, self._marks, spacing=5),
            usual,
            rule,
            column(
                *self._fold("Sizes to plan", SizesField()),
                *self._fold("What counts as a good fit", *_fit_fields()),
                spacing=2,
            ),
            None,
            spacing=13,
            margins=(18, 14, 18, 12),
        )
        self._area = scrolling(holder(body, "terms"))
        self._area.setObjectName("sidebar")
        self.setLayout(column(self._area))
        self.setFixedWidth(WIDTH)
        self._usual = usual
        self._fields = self.findChildren(Field)
        for field in self._fields:
            field.edited.connect(self._edited)
            field.paused.connect(self._pause)
        workspace.changed.connect(self._show)
        workspace.typo_changed.connect(self._drop_typos)

    def _fold(self, title: str, *fields: Field) -> tuple[QWidget, QWidget]:
        body = holder(column(*fields, spacing=10, margins=(0, 2, 0, 10)))
        fold = Fold(title, body)
        fold.toggled.connect(self._reveal)
        return fold, body

    def _reveal(self, opened: bool) -> None:
        fold = self.sender()
        if opened and isinstance(fold, Fold):  # once the layout has made room for it
            QTimer.singleShot(30, self, partial(self._area.ensureWidgetVisible, fold.body, 0, 0))

    def _pause(self) -> None:
        self._run = object()

    def _edited(self) -> None:
        edited = self.sender()
        assert isinstance(edited, Field)
        if edited is not self._last:
            self._pause()
        self._last = edited
        self._pending = [*(field for field in self._pending if field is not edited), edited]
        changes: Changes = {}
        errors: dict[Field, str] = {}
        for field in self._pending:
            try:
                changes |= field.read()
            except InputError as error:
                errors[field] = str(error)
        if not errors:
            try:
                self._apply(edited, replace(self._workspace.terms, **changes))
            except InputError as error:
                flagged = [field for field in self._pending if not field.error.isHidden()]
                errors[flagged[0] if flagged else edited] = str(error)
        for field in self._fields:
            field.flag(errors.get(field, ""))
        for field, message in errors.items():
            self._workspace.set_typo(f"{field.title}: {message}")

    def _apply(self, edited: Field, terms: Terms) -> None:
        self._applying = True
        try:
            self._workspace.edit(f"change of “{edited.title}”", terms, run=self._run)
        finally:
            self._applying = False
        self._pending = []

    def _drop_typos(self) -> None:
        if self._pending and not self._workspace.typo and not self._applying:
            self._show()

    def _show(self) -> None:
        article = self._workspace.article
        assert article is not None
        if not self._applying:
            self._pending = []
            self._pause()
        for field in self._fields:
            if field not in self._pending:
                field.show_asked(article)
                field.flag("")
            field.show_used(article)
        count = article.brief.problem.family.count
        self._choices.setText(f"{counted_roughly(count, 'lot-type')} to choose from")
        ones = format_lot_type((1,) * len(article.brief.demand.sizes))
        self._usual.entry.setPlaceholderText(f"such as {ones}")
        self._show_marks(article.terms)

    def _show_marks(self, terms: Terms) -> None:
        """The terms that are set by a click elsewhere, each with the way back."""
        marked = (terms.require, terms.forbid, terms.exclude)
        if marked == self._marked:
            return
        self._marked = marked
        clear(self._marks)
        space = self._workspace
        for lot in terms.require:
            self._mark(f"Locked {format_lot_type(lot)}", "Unlock", partial(space.toggle_lock, lot))
        for lot in terms.forbid:
            self._mark(f"Banned {format_lot_type(lot)}", "Allow", partial(space.toggle_ban, lot))
        if terms.exclude:
            text = f"{counted(len(terms.exclude), 'branch', 'branches')} left out"
            self._mark(text, "Take back", partial(space.change, "take back", exclude=()))

    def _mark(self, text: str, verb: str, remove: Callable[[], None]) -> None:
        link = button(verb, "link")
        link.setAccessibleName(f"{verb}: {text}")
        link.clicked.connect(lambda: remove())
        self._marks.addWidget(holder(row(Line(text), None, link, margins=(8, 3, 3, 3)), "mark"))


def _fit_fields() -> list[Field]:
    return [
        TextField(
            "Norm",
            "norm",
            lambda text: math.inf if text.strip().lower() in ("inf", "∞") else parse_decimal(text),
            lambda norm: "inf" if math.isinf(norm) else exact(norm),
            default=Terms.norm,
            hint="2 or inf weighs big misses more.",
        ),
        TextField(
            "Gap",
            "gap",
            partial(parse_decimal, unit="%"),
            lambda gap: f"{exact(gap)} %",
            default=Terms.gap,
            hint="Stop once this near to the best.",
        ),
        TextField(
            "Time limit",
            "time_limit",
            partial(parse_decimal, unit="s"),
            lambda seconds: f"{exact(seconds)} s",
            default=Terms.time_limit,
            hint="Then keep the best plan so far.",
        ),
    ]
