"""The three ways of packing colours: choosing one, and planning all three to compare them."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QRadioButton, QWidget

from ...demand.table import Demand
from ...errors import InputError
from ...phrases import finding_of, listed
from ...planning.results.price_comparison import aimed_profit
from ...planning.results.result import Result
from ...planning.results.wording import counts_pieces, objective_name
from ...planning.selecting.table_changes import lost_terms
from ...planning.terms.declared import MIXED, PACKINGS, SEPARATE, SHARED, Terms
from ...planning.terms.refusal import TermError
from ..plan.headline import describe_room
from ..state.live_plan import CURVE_SECONDS
from ..state.tasks import Task, Worker
from ..state.workspace import Workspace
from ..widgets.messages import capitalized
from ..widgets.numerals import amount, counted, localized, money_text, percent_at_most
from ..widgets.parts import Line, clicking, column, label, named, row, tip
from .recolouring import repacked

WAYS = {
    SHARED: "Same ratios for all colours",
    SEPARATE: "Own ratios for each colour",
    MIXED: "Colours mixed in a lot",
}
Answers = dict[str, Result | str]
"""For each way its plan, or why its terms were refused."""


class Packing(QWidget):
    """A comparison stays while the buyer goes from one of its three sets of terms to another."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._demand: Demand | None = None
        self._compared: dict[str, Terms] = {}
        self._answers: Answers = {}
        self.worker = Worker("packing", self)
        self.worker.progressed.connect(self._heard)
        self.worker.finished.connect(self._heard)
        self.worker.failed.connect(self._failed)
        hint = f"Plan each way for up to {CURVE_SECONDS:g} seconds"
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

    def _follow(self) -> None:
        draft = self._workspace.draft
        assert draft is not None
        if draft.demand is not self._demand or draft.terms not in self._compared.values():
            self.worker.cancel()
            self._compared, self._answers = {}, {}
        self._show()

    def _start(self) -> None:
        if draft := self._workspace.draft:
            self._demand, self._answers = draft.demand, {}
            self._compared = {way: repacked(draft, way) for way in WAYS}
            self.worker.start(partial(_plan_each, draft.demand, self._compared))
            self._show()

    def _heard(self, answers: Answers) -> None:
        self._answers = answers
        self._show()

    def _failed(self, error: str) -> None:
        self._heard(dict.fromkeys(WAYS, error) | self._answers)

    def _take(self) -> None:
        space = self._workspace
        way = next(way for way, radio in self._radios.items() if radio.isChecked())
        if space.draft and way != space.terms.colour_lots:
            terms = self._compared.get(way) or repacked(space.draft, way)
            space.recast("change of the packing", terms, "this packing")
        self._show()

    def _show(self) -> None:
        now = self._workspace.terms
        self._radios[now.colour_lots].setChecked(True)
        self._compare.setEnabled(not self._compared)
        for way, figures in self._figures.items():
            answer = self._answers.get(way, "Planning…" if self._compared else "")
            text = answer if isinstance(answer, str) else _describe(answer)
            gone = lost_terms(replace(now, colour_lots=SHARED), self._compared.get(way, now))
            if gone and way in self._answers:
                text += f"\nWithout {listed(gone, len(gone))}"
            figures.setText(text)
            figures.setToolTip("" if isinstance(answer, str) else tip(localized(answer.conflict)))
            figures.setVisible(bool(text))
            self._radios[way].setAccessibleDescription(text)


def _describe(result: Result) -> str:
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


def _plan_each(demand: Demand, ways: dict[str, Terms], task: Task) -> Answers:
    from ...planning.planner import plan_terms

    answers: Answers = {}
    for way, terms in ways.items():
        task.report(dict(answers))
        if task.stopped():
            break
        brief = replace(terms.alone(), time_limit=min(terms.time_limit, CURVE_SECONDS))
        try:
            answers[way] = plan_terms(demand, brief, stop=task.stopped)
        except InputError as error:
            problem = error.problem if isinstance(error, TermError) else str(error)
            answers[way] = capitalized(finding_of(problem))
    return answers
