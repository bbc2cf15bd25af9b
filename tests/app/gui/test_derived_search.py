import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from lotsmith.errors import InputError
from lotsmith.gui.state.derived_search import After, DerivedSearch
from tests.app.gui.buyer import CTRL


def derived(buyer, compute, **options):
    """A search that depends on the pieces to order."""
    window = buyer.window
    options = {"after": After.NOTHING, "pause_ms": 0} | options
    return DerivedSearch(
        "test",
        window.live,
        window,
        depends_on=lambda: buyer.terms.total,
        compute=compute,
        **options,
    )


def test_typing_goes_on_beside_work_that_ignores_stop_and_its_answer_never_lands(buyer):
    started, gate, heard = threading.Event(), threading.Event(), set()

    def deaf(total, task):
        task.report(total)
        started.set()
        assert gate.wait(60)
        return -total

    search = derived(buyer, deaf)
    search.changed.connect(lambda: heard.add((buyer.terms.total, search.answer)))
    buyer.type("Pieces to order", "500")
    buyer.wait(lambda: started.is_set() and search.answer == 500)
    buyer.type("Pieces to order", "600")
    assert (buyer.result().terms.total, search.answer) == (600, None)
    gate.set()
    buyer.wait(lambda: not search.busy)
    assert search.answer == -600
    assert all(answer in (None, total, -total) for total, answer in heard if total)


def test_an_answer_outlasts_other_changes_and_is_gone_for_the_first_who_hears(buyer):
    asked, read = [], []
    search = derived(buyer, lambda total, task: asked.append(total) or total)
    buyer.window.workspace.change("total", total=500)
    buyer.wait(lambda: search.answer)
    buyer.window.workspace.changed.connect(lambda: read.append(search.answer))
    buyer.click("At most 2 lot-types")
    buyer.result()
    buyer.window.workspace.change("total", total=None)
    assert (asked, read, search.busy) == ([500], [500, None], False)


@pytest.mark.usefixtures("endless_search")
def test_it_lets_the_search_for_the_plan_go_first(buyer):
    patient = derived(buyer, lambda total, task: total, after=After.SEARCH)
    eager = derived(buyer, lambda total, task: total, after=After.FIRST_PLAN)
    buyer.window.workspace.change("total", total=500)
    buyer.wait(lambda: eager.answer)
    assert (patient.answer, patient.busy) == (None, True)
    buyer.click("Stop")
    buyer.wait(lambda: patient.answer == 500)


def test_it_waits_until_its_view_is_shown_and_tells_why_it_failed(buyer):
    def refuse(total, task):
        raise InputError(f"Not {total}.")

    view = QWidget(buyer.window)
    search = derived(buyer, refuse, view=view)
    buyer.window.workspace.change("total", total=500)
    buyer.result()
    assert (search.error, search.busy) == ("", True)
    view.show()
    buyer.wait(lambda: search.error == "Not 500.")
    buyer.window.workspace.change("total", total=600)
    assert not search.error


def test_the_plan_on_screen_is_the_articles_own_at_every_moment(buyer):
    space, live, seen = buyer.window.workspace, buyer.window.live, []

    def look():
        if not live.searching and live.current:
            seen.append(live.current is space.article.plan)

    live.changed.connect(look)
    space.project_changed.connect(look)
    buyer.click("At most 2 lot-types")
    plan = buyer.result()
    live.keep()
    buyer.press(Qt.Key.Key_Z, CTRL)
    assert (space.article.scenarios, space.article.plan, live.searching) == ((), plan, False)
    assert set(seen) == {True}
