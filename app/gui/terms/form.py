"""Turns what stands in the fields into terms and details, and those into what stands there."""

from dataclasses import replace

from PySide6.QtCore import QObject

from ...errors import InputError
from ...phrases import listed
from ...project.model import Article
from ..state.quantity import pieces_to_order, with_aim, with_forecast, with_order
from ..state.workspace import Workspace
from ..widgets.messages import error_text, problem_text
from .fields import Changes, Field


class Form(QObject):
    """Applies the fields of the whole window, since an entry in one may mend that in another.

    Each keystroke is applied. Once an entry is refused, those that led up to it are taken back: the
    12 on the way to a refused "12.000" is nothing that the buyer meant.
    """

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._fields: list[Field] = []
        self._pending: list[Field] = []
        """Fields whose text has not been accepted yet, the last edited last."""
        self._applying = False
        self._run = object()
        self._accepted: Article | None = None
        """The article as it was before this run of typing."""
        self._last: Field | None = None
        self._shown: Article | None = None
        workspace.changed.connect(self._overtaken)
        workspace.project_changed.connect(self._follow_article)
        workspace.typo_changed.connect(self._drop_typos)

    def take_fields_of(self, parent: QObject) -> None:
        """Make the form apply and show every `Field` inside this widget."""
        for field in parent.findChildren(Field):
            self._fields.append(field)
            field.edited.connect(self._edited)
            field.paused.connect(self._pause)

    def _pause(self) -> None:
        self._run, self._accepted = object(), None

    def _edited(self) -> None:
        """Apply the field that was edited, and any whose entries were refused before."""
        edited = self.sender()
        assert isinstance(edited, Field)
        if edited is not self._last:
            self._pause()
        self._last, self._accepted = edited, self._accepted or self._workspace.article
        self._pending = [*(field for field in self._pending if field is not edited), edited]
        errors = self._apply_pending(edited)
        if edited in errors:
            self._apply(edited, self._accepted)
        self._pending = [field for field in self._pending if field in errors]
        for field in self._fields:
            field.flag(errors.get(field, ""))
        titles = [field.title for field in self._pending]
        typo = f"{titles[-1]}: {errors[self._pending[-1]]}" if titles else ""
        self._workspace.set_typo(typo, titles[-1] if titles else "")

    def _apply_pending(self, edited: Field) -> dict[Field, str]:
        """Apply the fields that wait, and return what is wrong with each that cannot be applied."""
        read: dict[Field, Changes] = {}
        errors: dict[Field, str] = {}
        for field in self._pending:
            try:
                read[field] = field.read()
            except InputError as error:
                errors[field] = error_text(error)
        if edited in errors:
            return {field: field.fault for field in self._pending} | errors
        try:
            self._change(edited, {k: v for changes in read.values() for k, v in changes.items()})
        except InputError as together:
            errors |= {field: field.fault for field in read if field is not edited}
            try:
                self._change(edited, read[edited])
            except InputError:
                errors[edited] = problem_text(together)
        return errors

    def _change(self, edited: Field, changes: Changes) -> None:
        """Apply these changes to the article's terms and details. Raises InputError."""
        assert self._accepted is not None
        now = self._workspace.article
        terms = replace(
            now.own_terms, **{k: v for k, v in changes.items() if k not in vars(now.details)}
        )
        if "forecast" in changes:
            order = changes.get("total", pieces_to_order(now.terms))
            terms = with_forecast(now, replace(terms, total=order), changes["forecast"])
        elif "total" in changes:
            terms = with_order(self._accepted, terms)
        elif terms.aim != now.terms.aim:
            terms = with_aim(now, terms)
        details = replace(
            now.details, **{k: v for k, v in changes.items() if k in vars(now.details)}
        )
        details.check_dates()
        article = replace(now.asking(now.demand, terms), scenarios=self._accepted.scenarios)
        self._apply(edited, article.with_details(details))

    def _apply(self, edited: Field, article: Article) -> None:
        now = self._workspace.article
        if (article.own_terms, article.details) == (now.own_terms, now.details):
            return
        self._applying = True
        try:
            self._workspace.revise(f"change of “{edited.title}”", article, run=self._run)
        finally:
            self._applying = False

    def _overtaken(self) -> None:
        """Drop what was being typed, since another article or a click has taken its place."""
        refused, was = [f"“{field.title}”" for field in self._pending], self._shown
        self._show()
        if refused and was and not self._applying:
            self._workspace.remarked.emit(
                f"What was typed in {listed(refused)} for {was.name} could not be used, "
                "so its last accepted value was kept."
            )

    def _follow_article(self) -> None:
        now, shown = self._workspace.article, self._shown
        if shown is None or (now.details, now.asked) != (shown.details, shown.asked):
            self._overtaken()
        elif (now.scenarios, now.origin) != (shown.scenarios, shown.origin):
            self._shown = now
            self._pause()  # taking keystrokes back must not take this back too
            if draft := self._workspace.draft:  # a kept plan brings the forecast's field
                for field in self._fields:
                    field.show_used(draft)

    def _drop_typos(self) -> None:
        if self._pending and not self._workspace.typo and not self._applying:
            self._show()

    def _show(self) -> None:
        draft, self._shown = self._workspace.draft, self._workspace.article
        assert draft is not None
        if not self._applying:
            self._pending = []
            self._pause()
            self._workspace.set_typo("")
        own = replace(draft, terms=self._shown.own_terms) if self._shown.allotment else draft
        for field in self._fields:
            if field not in self._pending:
                field.show_asked(own)
                field.flag("")
            field.show_used(draft)
