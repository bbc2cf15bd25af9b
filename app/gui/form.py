"""Turns what stands in the fields into terms and details, and those into what stands there."""

from dataclasses import replace

from PySide6.QtCore import QObject

from ..errors import InputError
from ..planning.terms import TERMS
from ..project.details import Details
from ..project.model import Article
from .fields import Changes, Field
from .workspace import Workspace


class Form(QObject):
    """One for the whole window, so that a fault in any field holds back all later edits.

    Each keystroke is applied. Once an entry is refused, those that led up to it are taken back:
    the 12 on the way to a refused "12.000" is nothing that the buyer meant.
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
        """As it was before this run of typing."""
        self._last: Field | None = None
        self._details: Details | None = None
        workspace.changed.connect(self._overtaken)
        workspace.project_changed.connect(self._follow_details)
        workspace.typo_changed.connect(self._drop_typos)

    def take_fields_of(self, parent: QObject) -> None:
        for field in parent.findChildren(Field):
            self._fields.append(field)
            field.edited.connect(self._edited)
            field.paused.connect(self._pause)

    def _pause(self) -> None:
        self._run, self._accepted = object(), None

    def _edited(self) -> None:
        edited = self.sender()
        assert isinstance(edited, Field)
        if edited is not self._last:
            self._pause()
        self._last, self._accepted = edited, self._accepted or self._workspace.article
        self._pending = [*(field for field in self._pending if field is not edited), edited]
        errors = self._apply_pending(edited)
        if errors:
            was, now = self._accepted, self._workspace.article
            self._apply(edited, replace(now, terms=was.terms, details=was.details, plan=was.plan))
        else:
            self._pending = []
        for field in self._fields:
            field.flag(errors.get(field, ""))
        faults = [f"{field.title}: {message}" for field, message in errors.items()]
        self._workspace.set_typo(faults[-1] if faults else "")

    def _apply_pending(self, edited: Field) -> dict[Field, str]:
        """Gives what is wrong with each field. If anything is, nothing was applied."""
        changes: Changes = {}
        errors: dict[Field, str] = {}
        for field in self._pending:
            try:
                changes |= field.read()
            except InputError as error:
                errors[field] = str(error)
        if errors:
            return errors
        article = self._workspace.article
        terms = replace(article.terms, **{k: v for k, v in changes.items() if k in TERMS})
        details = replace(article.details, **{k: v for k, v in changes.items() if k not in TERMS})
        try:
            details.check_dates()
            self._apply(edited, replace(article.asking(article.demand, terms), details=details))
        except InputError as error:
            flagged = [field for field in self._pending if not field.error.isHidden()]
            return {flagged[0] if flagged else edited: str(error)}
        return {}

    def _apply(self, edited: Field, article: Article) -> None:
        now = self._workspace.article
        if (article.terms, article.details) == (now.terms, now.details):
            return
        self._applying = True
        try:
            self._workspace.revise(f"change of “{edited.title}”", article, run=self._run)
        finally:
            self._applying = False

    def _overtaken(self) -> None:
        """Another article, or a change by a click, takes the place of what was being typed."""
        refused = [field.title for field in self._pending if not field.error.isHidden()]
        self._show()
        if refused and not self._applying:
            self._workspace.remarked.emit(
                f"What was typed in “{refused[-1]}” could not be used, "
                "so its last accepted value was kept."
            )

    def _follow_details(self) -> None:
        if self._workspace.article.details != self._details:
            self._overtaken()

    def _drop_typos(self) -> None:
        if self._pending and not self._workspace.typo and not self._applying:
            self._show()

    def _show(self) -> None:
        draft, self._details = self._workspace.draft, self._workspace.article.details
        assert draft is not None
        if not self._applying:
            self._pending = []
            self._pause()
            self._workspace.set_typo("")
        for field in self._fields:
            if field not in self._pending:
                field.show_asked(draft)
                field.flag("")
            field.show_used(draft)
