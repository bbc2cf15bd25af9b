"""The three ways of packing colours: choosing one, and planning all three to compare them."""

from dataclasses import replace

from PySide6.QtWidgets import QRadioButton, QWidget

from ...demand.table import Demand
from ...errors import InputError
from ...phrases import capitalized, listed
from ...planning.results.price_comparison import aimed_profit
from ...planning.results.result import Result
from ...planning.results.wording import counts_pieces, objective_name
from ...planning.selecting.table_changes import lost_terms
from ...planning.terms.declared import MIXED, PACKINGS, SEPARATE, SHARED, Terms
from ..plan.headline import describe_room
from ..state.derived_search import After, DerivedSearch
from ..state.live_plan import CURVE_SECONDS, LivePlan
from ..state.tasks import Task
from ..state.workspace import Workspace
from ..widgets.messages import problem_text
from ..widgets.numerals import amount, counted, localized, money_text, percent_at_most
from ..widgets.parts import Line, clicking, column, label, named, row, tip
from .recolouring import repacked

WAYS = {
    SHARED: "Same ratios for all colours",
    SEPARATE: "Own ratios for each colour",
    MIXED: "Colours mixed in a lot",
}
Answers = dict[str, Result | str]
"""Maps each way of packing to its plan, or to why its terms were refused."""
Comparison = tuple[Demand, dict[str, Terms]]
"""A demand with the terms of each way."""


class Packing(QWidget):
    """The choice among the three ways of packing.

    A comparison of them stays while the buyer goes from one of its sets of terms to another.
    """

    def __init__(self, workspace: Workspace, live: LivePlan) -> None:
        super().__init__()
        self._workspace = workspace
        self._asked: Comparison | None = None
        self.search = DerivedSearch(
            "packing",
            live,
            self,
            depends_on=self._comparison,
            compute=_plan_each,
            after=After.NOTHING,
            pause_ms=0,
        )
        self.search.changed.connect(self._show)
        hint = f"Plan each way for up to {amount(CURVE_SECONDS)} seconds"
        self._compare = clicking("Compare the three", "link", self._start, hint)
        layout = column(row(Line("Packing", "caption"), None, self._compare), spacing=2)
        self._radios = {way: QRadioButton(text) for way, text in WAYS.items()}
        self._figures = {
            way: named(label(role="caption", wrap=True), f"{text}, compared")
            for way, text in WAYS.items()
        }
        for way, radio in self._radios.items():
            radio.setProperty("role", "plain")
            radio.setToolTip(capitalized(PACKINGS[way]))
            radio.clicked.connect(self._take)
            self._figures[way].setContentsMargins(20, 0, 0, 3)
            layout.addWidget(radio)
            layout.addWidget(self._figures[way])
        self.setLayout(layout)
        workspace.changed.connect(self._follow)

    def _comparison(self) -> Comparison | None:
        """Return the comparison that was asked for, while the terms are one of its three."""
        draft, asked = self._workspace.draft, self._asked
        holds = draft and asked and draft.demand is asked[0] and draft.terms in asked[1].values()
        return asked if holds else None

    @property
    def _compared(self) -> dict[str, Terms]:
        return self._asked[1] if self._asked else {}

    def _follow(self) -> None:
        self._asked = self._comparison()
        self._show()

    def _start(self) -> None:
        if draft := self._workspace.draft:
            self._asked = draft.demand, {way: repacked(draft, way) for way in WAYS}
            self.search.follow()

    def _take(self) -> None:
        space = self._workspace
        way = next(way for way, radio in self._radios.items() if radio.isChecked())
        if space.draft and way != space.terms.colour_lots:
            terms = self._compared.get(way) or repacked(space.draft, way)
            space.change_and_name_losses("change of the packing", terms, "this packing")
        self._show()

    def _show(self) -> None:
        now = self._workspace.terms
        self._radios[now.colour_lots].setChecked(True)
        self._compare.setEnabled(not self._compared)
        answers = self.search.answer or {}
        if error := self.search.error:
            answers = dict.fromkeys(WAYS, error) | answers
        for way, figures in self._figures.items():
            answer = answers.get(way, "Planning…" if self._compared else "")
            text = answer if isinstance(answer, str) else _describe(answer)
            gone = lost_terms(replace(now, colour_lots=SHARED), self._compared.get(way, now))
            if gone and way in answers:
                text += f"\nWithout {listed(gone, len(gone))}"
            figures.setText(text)
            figures.setToolTip("" if isinstance(answer, str) else tip(localized(answer.conflict)))
            figures.setVisible(bool(text))
            self._radios[way].setAccessibleDescription(text)


def _describe(result: Result) -> str:
    """Return the figures and the status of one way's plan, or why there is none."""
    if result.objective is None:
        return "No plan fits these terms" if result.conflict else "No plan was found in time"
    fit = f"{objective_name(result.terms)} {amount(result.objective)}"
    if counts_pieces(result.terms):
        fit = f"{amount(result.objective)} off demand"
    if (profit := aimed_profit(result)) is not None:
        fit = f"{money_text(profit)} expected profit"
    status = "✓ Best possible"
    if result.status != "optimal":
        near = f"At most {percent_at_most(result.gap or 0)} from the best"
        near = near if profit is None else capitalized(describe_room(result))
        status = near if result.bound else "Not proved"
    return f"{fit}, {counted(len(result.lot_types), 'pack')}\n{status}"


def _plan_each(comparison: Comparison, task: Task) -> Answers:
    from ...planning.planner import plan_terms

    demand, ways = comparison
    answers: Answers = {}
    for way, terms in ways.items():
        task.report(dict(answers))
        if task.stopped():
            break
        brief = replace(terms.alone(), time_limit=min(terms.time_limit, CURVE_SECONDS))
        try:
            answers[way] = plan_terms(demand, brief, stop=task.stopped)
        except InputError as error:
            answers[way] = problem_text(error)
    return answers
