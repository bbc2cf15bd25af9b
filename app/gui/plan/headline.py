"""The four figures above a plan."""

import math

import numpy as np
from PySide6.QtWidgets import QWidget

from ...demand.table import Demand
from ...demand.variants import Variant, sizes_in
from ...order.report import WINDOW, Entry, Report
from ...order.tables import total_lots
from ...planning.results.cost_of_choices import cost_of_choices
from ...planning.results.price_comparison import aimed_profit
from ...planning.results.result import Result
from ...planning.results.wording import closer_than_usual, counts_pieces, objective_name
from ..state.live_plan import LivePlan
from ..widgets.numerals import (
    amount,
    counted,
    localized,
    money_text,
    number,
    percent_at_most,
    signed,
)
from ..widgets.parts import Line, button, column, label, restyle, row
from .charts import ProgressChart

ENDINGS = {"stop": "Stopped", "time": "Time is up", "gap": "Near enough"}


class Figure(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__(accessibleName=name)
        self.value, self.detail = Line(role="figure"), Line(role="muted")
        self.top = row(self.value, None)
        self.setLayout(column(self.top, self.detail, spacing=1, margins=(7, 0, 0, 0)))

    def say(self, value: str, detail: str, tone: str = "") -> None:
        self.value.setText(value)
        self.detail.setText(detail)
        restyle(self.value, "tone", tone)


class Figures(QWidget):
    """The figures that say what the plan comes to."""

    def __init__(self) -> None:
        super().__init__()
        self.order, self.fit = Figure("Order"), Figure("Fit")
        self.comparison = Figure("Comparison")
        layout = row(spacing=12)
        for figure in (self.order, self.fit, self.comparison):
            layout.addWidget(figure, 1)
        self.base = label(role="caption", wrap=True)
        self.setLayout(column(layout, row(self.base, margins=(7, 0, 0, 0)), spacing=2))

    def show_result(self, result: Result, whole: Demand) -> None:
        """Show a plan's figures. `whole` is the demand before branches or sizes were left out."""
        report = Report(result, WINDOW)
        said = entries_text(report.remarks() + report.fit())
        self.base.setText(f"{said} {_base(result.demand, whole)}".strip())
        self.base.setVisible(bool(self.base.text()))
        lots, branches = total_lots(result), report.served
        detail = f"in {counted(lots, 'lot')} for {counted(branches, 'branch', 'branches')}"
        if result.terms.loose_cost is not None:
            loose = counted(int(result.loose.sum()), "branch", "branches")
            detail = f"{number(int(result.in_lots))} % in lots; loose for {loose}"
        elif singles := int(result.loose_by_size.sum()):
            detail = f"{number(singles)} of them loose, the rest in {counted(lots, 'lot')}"
        self.order.say(counted(result.total, "piece"), detail)
        short, over = result.short, result.over
        off = short + over
        if min(short, over) >= 100:  # whole numbers that do not add up look like a mistake
            share = round(short + (round(off) - off) / 2)
            short, over = share, round(off) - share
        self.fit.say(f"{amount(off)} off demand", f"{amount(short)} short, {amount(over)} over")
        self.comparison.say(*_comparison(result))

    def show_steering(self, result: Result, free: Result | None) -> None:
        """Show what locks, bans, pins or an offer cost against the `free` plan, which has none."""
        priced = free and cost_of_choices(result, free)
        if free is None or not priced:
            if free is None:
                self.comparison.say("…", "your choices are being priced")
            else:
                self.comparison.say("Your choices", "no plan was found without them")
            return
        more, base = priced
        offered = result.terms.offer and not result.terms.available
        other = f"without {'the offer' if offered else 'your choices'}"
        if free.status != "optimal":
            other += ", so far"
        if profits := _profits(result, free):
            self.comparison.say(*_earning(*profits, other))
            return
        if abs(more) < 0.05:
            self.comparison.say("Costs nothing", f"as good as {other}")
            return
        unit = "off demand" if counts_pieces(result.terms) else objective_name(result.terms).lower()
        share = f"{number(100 * abs(more) / base, 1)} % " if base else ""
        self.comparison.say(
            f"{'+' if more > 0 else '−'}{amount(abs(more))} {unit}",
            f"{share}{'more' if more > 0 else 'less'} than {other}",
        )


def entries_text(entries: list[Entry]) -> str:
    """Write a section of the plan's report as one paragraph, with the locale's numbers."""
    return " ".join(localized(entry.text) for entry in entries)


def _base(planned: Demand, whole: Demand) -> str:
    """Say how much of the table is planned, since leaving out a branch improves the fit."""
    colours = {column.colour for column in planned.sizes if isinstance(column, Variant)}
    parts = [
        f"{number(len(some))} of {counted(len(every), *words)}"
        for some, every, words in (
            (planned.branches, whole.branches, ("branch", "branches")),
            (colours, whole.colours, ("colour", "colours")),
            (sizes_in(planned.sizes), sizes_in(whole.sizes), ("size", "sizes")),
        )
        if len(some) < len(every)
    ]
    if not parts:
        return ""
    kept = np.ix_(np.isin(whole.branches, planned.branches), np.isin(whole.sizes, planned.sizes))
    share = 100 * max(0, whole.total - whole.values[kept].sum()) / (whole.total or 1)
    size = "under " + number(0.1, 1) if 0 < share < 0.05 else number(share, 1)
    return (
        f"Figures and charts count {' and '.join(parts)}. "
        f"What is left out has {size} % of the demand."
    )


def _profits(result: Result, other: Result) -> tuple[float, float] | None:
    """Return the expected profits of both plans, or None unless both were made for profit."""
    own, others = aimed_profit(result), aimed_profit(other)
    return None if own is None or others is None else (own, others)


def _earning(profit: float, base: float, other: str) -> tuple[str, str]:
    if abs(profit - base) < 0.5:
        return "The same profit", f"as {other}"
    share = f"{number(100 * abs(profit / base - 1), 1)} % " if min(profit, base) > 0 else ""
    return (
        f"{signed(profit - base)} profit",
        f"{share}{'more' if profit > base else 'less'} than {other}",
    )


def _comparison(result: Result) -> tuple[str, str]:
    """Return a figure and its caption on how the plan compares with the usual pack."""
    usual = result.usual
    if usual and usual.status == "optimal" and (profits := _profits(result, usual)):
        return _earning(*profits, "the usual pack")
    closer = closer_than_usual(result)
    if closer is not None:
        pack = "the usual pack"
        if not counts_pieces(result.terms):  # the figure beside it counts pieces
            pack += f", in {objective_name(result.terms).lower()}"
        if abs(closer) < 0.05:
            return "As close", f"as {pack}"
        share = number(abs(closer), 1 if abs(closer) < 9.95 else 0)
        return f"{share} % {'closer' if closer > 0 else 'further off'}", f"than {pack}"
    wanted = result.demand.total
    met = 100 * (1 - result.short / wanted) if wanted else 100
    unfit = result.usual is not None and result.usual.status == "infeasible"
    # Beside the sales that are expected to be lost, it must say that it knows no uncertainty.
    detail = "if it comes just as forecast" if result.money else "in the right size and branch"
    detail = "the usual pack alone has no plan" if unfit else detail
    return f"{number(int(met + 1e-9))} % of demand met", detail


def describe_room(result: Result) -> str:
    """Say how much more a plan for profit could earn at most, which tells more than its gap."""
    room = math.ceil((result.objective or 0) - result.bound)
    return f"at most {money_text(room)} more to earn"


class SearchStatus(Figure):
    """Says how far the search has come, and how far the plan on screen can be trusted."""

    def __init__(self, live: LivePlan) -> None:
        super().__init__("Status")
        self._live = live
        self._progress = ProgressChart()
        self._progress.setFixedSize(56, 24)
        self._stop = button("Stop", "small", "Keep the best plan so far (Esc)")
        self._stop.clicked.connect(live.stop)
        self.top.addWidget(self._progress)
        self.top.addWidget(self._stop)
        self._resume = button("Go on", "small", "Search further, from this plan")
        self._resume.clicked.connect(live.plan_again)
        self.top.addWidget(self._resume)

    def refresh(self, typo: str) -> None:
        """Show the state of the search. `typo` names the field whose entry was refused, if any."""
        live, result = self._live, self._live.current
        searching = live.searching and not typo
        self._stop.setVisible(searching)
        self._progress.setVisible(searching and bool(live.trace))
        gap = result.gap if result else None
        cut_short = result is not None and result.outcome.ending in ("stop", "time")
        self._resume.setVisible(cut_short and bool(gap) and not searching)
        distance = "" if gap is None else f"at most {percent_at_most(gap)} from the best"
        if result and gap and not result.bound:
            distance = "not known how near the best"
        elif result and gap and aimed_profit(result) is not None:
            distance = describe_room(result)
        if typo:
            self.say("Check the terms", f"see “{typo}”", "warn")
        elif searching or result is None:
            self.say("Searching", distance or "this plan is for the earlier terms")
            self._progress.show_trace(live.trace)
        elif result.objective is None:
            self.say("No plan", "this one is for the earlier terms", "warn")
        elif result.status == "optimal":
            self.say("✓ Best possible", "proved for these terms", "good")
        else:
            self.say(ENDINGS.get(result.outcome.ending, "Not proved"), distance, "warn")
