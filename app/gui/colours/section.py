"""The colours among the terms. Without any, all that shows is the link that adds them."""

from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QWidget

from ..state.live_plan import LivePlan
from ..state.workspace import Workspace
from ..terms.fields import TextField
from ..widgets.numerals import amount, number, parse_whole
from ..widgets.parts import Line, clicking, column, label, named, row
from .editor import ColourEditor
from .packing import Packing
from .recolouring import recoloured


class Colours(QWidget):
    def __init__(self, workspace: Workspace, live: LivePlan) -> None:
        super().__init__()
        self._workspace, self._live = workspace, live
        self.add = clicking("Add colours", "link", self._open, "Order this article in several")
        """The link that adds colours. It stands outside this widget, which hides without any."""
        self._links = (
            named(clicking("Edit", "link", self._open), "Edit the colours"),
            named(clicking("Remove", "link", self._remove), "Remove the colours"),
        )
        self._names, self.packing = label(wrap=True), Packing(workspace, live)
        heading = row(Line("Colours", "caption"), None, *self._links)
        least = partial(parse_whole, least=1)
        self._least = TextField("Pieces of each colour, at least", "colour_min", least, number)
        names = column(heading, self._names, spacing=2)
        self.setLayout(column(names, self.packing, self._least, spacing=8))
        self.hide()
        workspace.changed.connect(self._show)

    def _show(self) -> None:
        draft = self._workspace.draft
        assert draft is not None
        whole = draft.whole
        self.add.setVisible(not whole.colours)
        self.setVisible(bool(whole.colours))
        self.packing.setVisible(bool(draft.brief.planned.colours))
        self._least.setVisible(bool(draft.brief.stacking or draft.terms.colour_min))
        for link in self._links:
            link.setVisible(draft.terms.colour_split is not None)
        shares = dict.fromkeys(whole.colours, 0.0)
        for variant, pieces in zip(whole.variants, whole.values.sum(0), strict=False):
            shares[variant.colour] += 100 * pieces / (whole.total or 1)
        each = (f"{name}\xa0{amount(round(share, 1))}\xa0%" for name, share in shares.items())
        self._names.setText(", ".join(each))

    def _open(self) -> None:
        if self._workspace.draft and (panel := self.parentWidget()):
            editor = ColourEditor(self._workspace, self._live, self.window())
            editor.open_at(panel.mapToGlobal(QPoint(12, 40)))

    def _remove(self) -> None:
        if draft := self._workspace.draft:
            self._workspace.change_and_name_losses(
                "remove the colours", recoloured(draft, None, {}), "one colour"
            )
