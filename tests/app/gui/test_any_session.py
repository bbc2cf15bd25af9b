"""Whatever a buyer does, each export writes what the window says, and undo gives back what was."""

import itertools

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from PySide6.QtCore import Qt

from tests.app.gui.buyer import CTRL
from tests.app.gui.orders import announced, export_all, import_season, order_line, written
from tests.app.season.sheets import write_demand, write_season
from tests.effort import EFFORT

Key = Qt.Key
GOOD = {
    "Pieces to order": ["9", "300", "1,200", ""],
    "Lots per branch, at least": ["1", ""],
    "Price of a piece": ["4.20", "€3.90", ""],
}
BAD = {
    "Pieces to order": ["12.000", "40o"],
    "Tolerance in percent": ["3..", "500"],
    "Price of a piece": ["3.9.0"],
}


def entries(texts):
    return st.sampled_from([(name, text) for name in texts for text in texts[name]])


class Session(RuleBasedStateMachine):
    def __init__(self, buyer, folder):
        super().__init__()
        self.buyer, self.folder, self.space = buyer, folder, buyer.window.workspace
        folder.mkdir()
        write_demand(folder / "d.csv", 1)
        self.import_sheet(300)
        self.states = {}
        """What the project was at each place of the history."""
        buyer.click("Order details")
        buyer.click("Prices and profit")

    def teardown(self):
        self.space.history.setClean()
        self.buyer.window.close()

    def state(self):
        return [
            (
                a.terms,
                a.details,
                [(s.name, s.accepted, s.pricing, s.plan.total) for s in a.scenarios],
            )
            for a in self.space.project.articles
        ]

    def enter(self, name, text):
        self.buyer.type(name, text)
        self.buyer.press(Key.Key_Return)

    def click_in(self, tab, name):
        self.buyer.go_to(tab)
        if self.buyer.sees(name) and self.buyer.find(name).isEnabled():
            self.buyer.click(name)

    @rule(entry=entries(GOOD))
    def edit(self, entry):
        self.enter(*entry)
        if self.space.typo:  # at odds with another term
            self.buyer.press(Key.Key_Z, CTRL)

    @rule(entry=entries(BAD), then=st.sampled_from(["undo", "switch", "reopen"]))
    def mistype(self, entry, then):
        if not self.buyer.find(entry[0]).isEnabled():
            return
        before = self.state()
        self.enter(*entry)
        assert self.space.typo
        assert not self.buyer.find("Export order").isEnabled()
        {"undo": self.take_back, "switch": self.switch, "reopen": self.save_and_reopen}[then]()
        assert (self.state(), self.space.typo) == (before, "")

    def take_back(self):
        self.buyer.press(Key.Key_Z, CTRL)

    @rule()
    def switch(self):
        self.buyer.menu("Article", "Next article")()

    @precondition(lambda self: self.buyer.result().objective is not None)
    @rule(row=st.integers(0, 2))
    def leave_out(self, row):
        self.buyer.click_cell("Branches", row, 0)
        self.buyer.press(Key.Key_Delete)

    @rule(lots=st.sampled_from([50, 70]))
    def share_out(self, lots):
        self.buyer.go_to("Compare")
        pack = "-".join("1" * len(self.space.article.demand.sizes))
        self.buyer.fill({"Lots of pack 1": lots, "Pack 1": pack})
        self.buyer.click("Share it out")

    @precondition(lambda self: self.space.terms.offer)
    @rule()
    def drop_offer(self):
        self.buyer.click("Drop: An offer of 1 pack")

    @rule(button=st.sampled_from(["Keep", "Withdraw"]))
    def compare(self, button):
        self.click_in("Compare", button)

    @precondition(lambda self: self.buyer.result().objective is not None)
    @rule()
    def accept(self):
        total, price = self.buyer.result().total, self.space.article.details.price
        self.buyer.go_to("Compare")
        if self.buyer.find("Scenario").currentText() == "The plan on screen":
            self.buyer.click("Accept")
        else:
            self.click_in("Plan", "Accept this plan instead")
        self.buyer.go_to("Plan")
        assert announced(self.buyer) == (total, price)

    @precondition(lambda self: order_line(self.buyer).startswith("⚠"))
    @rule()
    def show_the_order(self):
        order = announced(self.buyer)
        self.buyer.click("Show the order")
        self.buyer.result()
        assert (announced(self.buyer), order_line(self.buyer)[0]) == (order, "✓")

    @precondition(lambda self: self.space.history.canUndo() or self.space.history.canRedo())
    @rule(back=st.booleans())
    def undo_or_redo(self, back):
        history = self.space.history
        place = min(max(history.index() + (-1 if back else 1), 0), history.count())
        self.buyer.press(Key.Key_Z if back else Key.Key_Y, CTRL)
        assert (history.index(), self.state()) == (place, self.states[place])

    @rule(total=st.sampled_from([300, 450]))
    def import_sheet(self, total):
        articles = self.space.project.articles if self.space.project else ()
        own = [(a.terms.exclude, a.terms.offer, len(a.scenarios)) for a in articles]
        rows = [{"article": name, "demand": "d.csv", "total": total} for name in ("Tee", "Polo")]
        import_season(self.buyer, write_season(self.folder / "s.csv", rows))
        articles = self.space.project.articles
        assert {a.terms.total for a in articles} == {total}
        assert own in ([], [(a.terms.exclude, a.terms.offer, len(a.scenarios)) for a in articles])

    @rule()
    def save_and_reopen(self):
        before, path = self.state(), self.folder / "p.lotsmith"
        self.buyer.choose_file(self.buyer.menu("File", "Save as…"), path)
        self.buyer.open(path)
        assert self.state() == before

    @invariant()
    def exports_write_what_the_window_says(self):
        buyer, article = self.buyer, self.space.article
        buyer.go_to("Plan")
        result = buyer.result()
        self.states[self.space.history.index()] = self.state()
        order, one, folder = announced(buyer), self.folder / "o.xlsx", self.folder / "all"
        if order_line(buyer).startswith("✓"):
            assert order == (result.total, article.details.price)
        export_all(buyer, folder)
        of_all = folder / f"{article.name}.xlsx"
        if order is None:
            assert (of_all.exists(), buyer.find("Export order").isEnabled()) == (False, False)
        else:
            one.unlink(missing_ok=True)
            buyer.export(one, *["The accepted order"] * order_line(buyer).startswith("⚠"))
            assert written(one) == written(of_all) == order
        assert self.state() == self.states[self.space.history.index()]


@pytest.mark.timeout(300 * EFFORT)
def test_any_session(start_window, tmp_path):
    folders = (tmp_path / str(number) for number in itertools.count())
    how = settings(
        max_examples=4 * EFFORT,
        stateful_step_count=16,
        derandomize=True,
        deadline=None,
        database=None,
        phases=[Phase.generate],  # shrinking would take a window for each try
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(lambda: Session(start_window(), next(folders)), settings=how)
