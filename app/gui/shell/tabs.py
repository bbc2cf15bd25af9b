"""Every tab of the window. A tab's code is imported when the tab is built."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .declarations import Tab
from .main_window import MainWindow

if TYPE_CHECKING:
    from ..compare.tab import CompareTab
    from ..demand.tab import DemandTab
    from ..exact.tab import ExactTab
    from ..lot_types.tab import LotTypesTab
    from ..plan.tab import PlanTab
    from ..season.tab import SeasonTab


def _plan(window: MainWindow) -> PlanTab:
    from ..plan.tab import PlanTab

    tab = PlanTab(window.workspace, window.live)
    tab.earnings.chart_wanted.connect(lambda: window.go_to(COMPARE))
    tab.order_notice.changes_wanted.connect(lambda: window.go_to(COMPARE).show_changes())
    tab.order_notice.reserve_wanted.connect(window.menus["reserve"].trigger)
    return tab


def _demand(window: MainWindow) -> DemandTab:
    """Build the Demand tab."""
    from ..demand.tab import DemandTab

    space = window.workspace
    sources = {
        "Estimate from sales…": window.menus["estimate"],
        "How it was read": window.menus["review"],
        "Export demand…": window.menus["export_demand"],
    }
    tab = DemandTab(space, sources)
    tab.table_pasted.connect(lambda text: window.opener.open_pasted(text, space.replace_demand))
    return tab


def _lot_types(window: MainWindow) -> LotTypesTab:
    from ..lot_types.tab import LotTypesTab

    return LotTypesTab(window.workspace, window.form, window.filing)


def _compare(window: MainWindow) -> CompareTab:
    from ..compare.tab import CompareTab

    return CompareTab(window.workspace, window.live, window.filing)


def _exact(window: MainWindow) -> ExactTab:
    from ..exact.tab import ExactTab

    return ExactTab(window.workspace, window.live)


def _season(window: MainWindow) -> SeasonTab:
    from ..season.tab import SeasonTab

    tab = SeasonTab(window.workspace, window.season_work)
    tab.article_wanted.connect(lambda: window.go_to(PLAN))
    return tab


PLAN = Tab("Plan", _plan, at_start=True)
DEMAND = Tab("Demand", _demand)
COMPARE = Tab("Compare", _compare)
TABS: list[Tab[MainWindow, Any]] = [
    PLAN,
    DEMAND,
    Tab("Lot-types", _lot_types, at_start=True, shown_on=lambda w: w.terms.lot_types_wanted),
    COMPARE,
    Tab("Exact check", _exact),
    Tab("Season", _season, shown_on=lambda w: w.season_work.imported),
]
