"""The tab: choose a model, start and stop the check, read its verdict."""

from PySide6.QtGui import QShortcut, QShowEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from ...planning.highs_models import CORE
from ...planning.results.result import Result
from ..state.live_plan import LivePlan
from ..state.workspace import Workspace
from ..widgets.parts import Line, button, card, column, holder, label, restyle, row, scrolling
from .check import Check
from .displays import RaceChart, Scores
from .models import Models
from .verdict import Verdict, improvement, judge


class ExactTab(QWidget):
    def __init__(self, workspace: Workspace, live: LivePlan) -> None:
        super().__init__()
        self._workspace, self._live = workspace, live
        self.check, self.models = Check(workspace, self), Models(live)
        self.title, self.text = label(role="figure"), label(role="muted", wrap=True)
        self._start = button("Start the check", "primary")
        self._stop = button("Stop", hint="Keep what has been found so far (Esc)")
        self._core = button("Check the shortlist instead", "primary")
        self._adopt = button("", "primary", "Show it in the Plan tab, and export it from now on")
        self._escape = QShortcut("Esc", self)
        self._chart, self._scores = RaceChart(), Scores()
        self._chart.setMinimumSize(200, 150)
        self._chart.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

        top = row(spacing=10, margins=(7, 0, 0, 0))
        top.addLayout(column(self.title, self.text, None, spacing=2), 1)
        top.addLayout(column(row(self._adopt, self._core, self._start, self._stop), None))
        self.text.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        plot = column(Line("Plan and bound over time", "heading"), margins=(12, 9, 12, 3))
        plot.addWidget(self._chart, 1)
        table = column(Line("Side by side", "heading"), spacing=10, margins=(12, 9, 12, 10))
        table.addWidget(self._scores, 1)
        findings = row(spacing=12)
        findings.addWidget(card(plot), 5)
        findings.addWidget(card(table), 4)
        self._findings = holder(findings)
        policy = self._findings.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self._findings.setSizePolicy(policy)
        page = column(top, self.models, spacing=12, margins=(0, 14, 0, 0))
        page.addWidget(self._findings, 1)
        self.setLayout(column(scrolling(holder(page, "clear"))))

        self._start.clicked.connect(self._begin)
        self._core.clicked.connect(self._begin_core)
        self._adopt.clicked.connect(self._take)
        self._stop.clicked.connect(self._halt)
        self._escape.activated.connect(self.check.stop)
        for source in (live, self.check, self.models):
            source.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    @property
    def _ours(self) -> Result | None:
        """Return the answer to check, once our search has ended."""
        result = self._live.current
        return None if self._live.searching or not result or result.conflict else result

    def _begin(self) -> None:
        if ours := self._ours:
            self.check.start(self.models.method, ours)

    def _begin_core(self) -> None:
        self.models.choose(CORE)
        self._begin()

    def _halt(self) -> None:
        (self.check if self.check.running else self._live).stop()

    def _improvement(self) -> Result | None:
        findings, ours = self.check.findings, self._ours
        return improvement(findings, ours) if findings and ours else None

    def _take(self) -> None:
        if better := self._improvement():
            self._live.adopt(better)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        ours, running = self._ours, self.check.running
        method = self.models.method
        refusal = self.models.refusal(method) if ours and not running else ""
        # The findings hold for the terms on screen only while those are the ones last planned.
        findings = self.check.findings if self._live.current else None
        verdict = self._obstacle() or self._refused(refusal) or self._verdict()
        better = self._improvement()
        self.title.setText(verdict.title)
        self.text.setText(verdict.text)
        restyle(self.title, "tone", verdict.tone)
        self._findings.setVisible(findings is not None)
        self._chart.show_findings(findings)
        if findings:
            self._scores.show_findings(findings)
        self.models.setEnabled(not running)
        offer_core = bool(refusal) and self.models.fits(CORE)
        self._core.setVisible(offer_core)
        self._stop.setVisible(running or self._live.searching)
        self._escape.setEnabled(running and not self._live.searching)
        self._start.setVisible(not (running or self._live.searching or offer_core))
        self._start.setEnabled(ours is not None and self.models.fits(method))
        restyle(self._start, "role", "" if better else "primary")
        self._adopt.setVisible(better is not None)
        if better and ours:
            same = better.outcome.plan is ours.outcome.plan
            self._adopt.setText("Adopt the proof" if same else "Adopt the better plan")

    def _obstacle(self) -> Verdict | None:
        """Return why no check can start now, or None if one can."""
        live = self._live
        if self._workspace.typo:
            return Verdict("Check the terms", self._workspace.typo, "warn")
        if live.error or (live.current and live.current.conflict and not live.searching):
            return Verdict("Nothing to check", "These terms have no plan. The Plan tab says why.")
        if self._ours is None:
            text = "The check can start once that search has ended, or you have stopped it."
            return Verdict("Lotsmith is still searching", text)
        return None

    def _refused(self, refusal: str) -> Verdict | None:
        """Return the verdict on a check that is too large, or None without a refusal."""
        if not refusal:
            return None
        if self.models.fits(CORE):
            way_out = "The shortlist fits."
        elif self.models.refusal(CORE):
            way_out = "Fewer sizes, or narrower ranges of pieces, make the check smaller."
        else:
            way_out = "The shortlist may fit: its size is being worked out."
        return Verdict("This check is too large", f"{refusal} {way_out}", "warn")

    def _verdict(self) -> Verdict:
        """Return what the check has found so far, or that there has been none."""
        findings, ours = self.check.findings, self._ours
        if findings is None:
            text = "HiGHS, an independent program, tries to beat this plan or to prove it best."
            if self.check.outdated:
                text = f"The terms changed, so the last check was dropped. {text}"
            return Verdict("Not checked", text)
        verdict = judge(findings)
        if ours is not findings.ours and self._improvement() is None:
            text = f"{verdict.text} The Plan tab is up to date with this."
            return Verdict(verdict.title, text, verdict.tone)
        return verdict
