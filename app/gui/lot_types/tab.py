"""The tab: the editor, the lot-types that it allows, and the kept sets."""

from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from ...demand.lot_text import format_lot_type
from ...project.packs import ColourGrid
from ...project.sets import warning_about
from ..filing.commands import Filing
from ..state.workspace import Workspace
from ..terms.form import Form
from ..widgets.numerals import counted_roughly, localized, number
from ..widgets.parts import Line, card, clicking, column, label, restyle, row
from ..widgets.tables import Grid, Rows
from .editor import LotsField
from .named_sets import NamedSets

_MOST_SHOWN = 5_000
_MOST_COLUMNS = 6


class LotTypesTab(QWidget):
    def __init__(self, workspace: Workspace, form: Form, filing: Filing) -> None:
        super().__init__()
        self._workspace = workspace
        self._count, self._verdict = Line(role="figure"), label(role="muted", wrap=True)
        self._named_sets, self._members = NamedSets(workspace, filing), Rows()
        self._table = Grid("Allowed lot-types", self._members)
        self._too_many = label(role="muted", wrap=True)
        self._too_many.setContentsMargins(12, 0, 12, 0)
        files = row(
            clicking(
                "Import…", "small", self._named_sets.import_set, "Rules or a list, from any table"
            ),
            clicking("Export…", "small", self._named_sets.export_set, "As an Excel workbook"),
        )
        top = row(margins=(7, 0, 0, 0), spacing=12)
        top.addLayout(column(self._count, self._verdict, spacing=0), 1)
        top.addLayout(files)
        heading = row(Line("Allowed now", "heading"), margins=(12, 10, 12, 0))
        members = column(heading, self._too_many, margins=(0, 0, 0, 5))
        members.addWidget(self._table, 1)
        parts = row(spacing=12)
        parts.addWidget(card(column(LotsField(workspace), margins=(12, 10, 12, 12))), 4)
        parts.addWidget(card(members), 5)
        parts.addWidget(self._named_sets, 4)
        page = column(top, spacing=12, margins=(0, 12, 0, 0))
        page.addLayout(parts, 1)
        self.setLayout(page)
        form.take_fields_of(self)
        workspace.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._table.fit_columns()

    def _refresh(self) -> None:
        draft = self._workspace.draft
        if draft is None or not self.isVisible():
            return
        family, warning = draft.brief.problem.family, warning_about(draft.brief)
        self._count.setText(f"{counted_roughly(family.count, 'lot-type')} to choose from")
        self._verdict.setText(
            f"⚠ {localized(warning)}" if warning else "They can serve this article."
        )
        restyle(self._verdict, "tone", "warn" if warning else "")
        lots = family.members().tolist() if 0 < family.count <= _MOST_SHOWN else []
        if len(sizes := draft.brief.demand.sizes) <= _MOST_COLUMNS:
            self._members.show((*sizes, "Pieces"), [(*lot, sum(lot)) for lot in lots], 0)
        elif (grid := ColourGrid(sizes)).colours:
            by_colour = [(*_ratios(grid, lot), sum(lot)) for lot in lots]
            self._members.show((*grid.colours, "Pieces"), by_colour, len(grid.colours))
        else:
            rows: list[tuple[str, int]] = [(format_lot_type(lot), sum(lot)) for lot in lots]
            self._members.show(("Lot-type", "Pieces"), rows)
        self._too_many.setText(
            f"They are listed here while there are at most {number(_MOST_SHOWN)}."
        )
        self._too_many.setVisible(family.count > _MOST_SHOWN)
        self._table.fit_columns()
        self._named_sets.refresh()


def _ratios(grid: ColourGrid, lot: list[int]) -> list[str]:
    return [format_lot_type([pieces or 0 for pieces in row]) for row in grid.rows(lot).values()]
