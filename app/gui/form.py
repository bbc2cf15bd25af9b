"""Turns what stands in the fields into terms, and terms into what stands in the fields."""

from dataclasses import replace

from PySide6.QtCore import QObject

from ..errors import InputError
from ..planning.terms import Terms
from .fields import Changes, Field
from .workspace import Workspace


class Form(QObject):
    """One for the whole window, so that a fault in any field holds back all later edits."""

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._fields: list[Field] = []
        self._pending: list[Field] = []
        """Fields whose text has not become a term yet, the last edited last."""
        self._applying = False
        self._run = object()
        self._last: Field | None = None
        workspace.changed.connect(self._show)
        workspace.typo_changed.connect(self._drop_typos)

    def take_fields_of(self, parent: QObject) -> None:
        for field in parent.findChildren(Field):
            self._fields.append(field)
            field.edited.connect(self._edited)
            field.paused.connect(self._pause)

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
        draft = self._workspace.draft
        assert draft is not None
        if not self._applying:
            self._pending = []
            self._pause()
        for field in self._fields:
            if field not in self._pending:
                field.show_asked(draft)
                field.flag("")
            field.show_used(draft)
