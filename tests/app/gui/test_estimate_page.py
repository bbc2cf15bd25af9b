import time

import pytest
from PySide6.QtCore import Qt

import lotsmith
from lotsmith import estimating
from lotsmith.sample import sample_history
from tests.app.demand.shops import saved, simulate
from tests.app.gui.clipping import clipped


def estimate(buyer):
    page = buyer.window.estimator
    buyer.wait(lambda: page.estimate and not page.busy, 60_000)
    return page.estimate


@pytest.mark.painted
def test_a_newcomer_goes_from_the_sample_history_to_a_proved_plan(newcomer):
    newcomer.click("Estimate from sales…")
    newcomer.click("Try the generated sample history")
    estimate(newcomer)
    newcomer.type("Find products", "polo")
    newcomer.click("Only these products")
    newcomer.type("Last day", "2025-06-30")
    newcomer.pick("Method", "Early sales, size by size")
    shown, (sales, deliveries) = estimate(newcomer), sample_history()
    same = lotsmith.estimate(
        sales, deliveries=deliveries, products="polo", until="2025-06-30", method="paper"
    )
    assert shown.values == pytest.approx(same.values)
    halves = [[f"{each / 2:.1f} %" for each in both] for both in shown.back_test.values()]
    assert [row[1:] for row in newcomer.table("Methods tried on later sales")[1:]] == halves
    assert len(halves) == 3
    newcomer.click("Use this demand")
    assert newcomer.result().status == "optimal"
    assert newcomer.result().demand.values == pytest.approx(same.values)


def test_the_banner_has_the_notes_of_a_file_but_not_those_the_page_has_shown(newcomer, tmp_path):
    newcomer.click("Estimate from sales…")
    newcomer.click("Try the generated sample history")
    assert estimate(newcomer).notes
    newcomer.click("Use this demand")
    newcomer.result()
    assert not newcomer.window.banner.isVisible()
    newcomer.window.workspace.history.setClean()
    newcomer.menu("File", "Estimate from sales…")()
    (tmp_path / "d.csv").write_text("Branch,S,M\na,1,2\nb,3,4\nTotal,4,6\n")
    newcomer.open(tmp_path / "d.csv")
    notes = newcomer.result().demand.notes
    assert notes
    assert newcomer.window.banner.text == "\n".join(notes)


@pytest.mark.parametrize("ticked", [False, True])
def test_the_suggested_uncertainty_is_assumed_only_if_ticked(newcomer, tmp_path, ticked):
    _, sales, deliveries = simulate(12, 6, success=[0.9, 1.1] * 3)
    newcomer.click("Estimate from sales…")
    newcomer.choose_file("Choose sales", saved(sales, tmp_path / "till.csv"))
    assert estimate(newcomer).uncertainty is None
    newcomer.choose_file("Choose deliveries", saved(deliveries, tmp_path / "sent.csv"))
    suggested = estimate(newcomer).uncertainty.percent
    assert "6 products suggest" in newcomer.window.estimator.findings.notes.toPlainText()
    if ticked:
        newcomer.click("Assume the suggested uncertainty")
    newcomer.click("Use this demand")
    result = newcomer.result()
    assert suggested < 30
    assert result.terms.uncertainty == (suggested if ticked else 30)
    assert not [note for note in result.notes if "profit" in note]


def test_a_file_in_doubt_is_settled_in_the_preview(newcomer, tmp_path):
    sales = simulate(12, 3)[1]
    sales["product"] = sales["product"].astype(str) + "-" + sales.pop("size").astype(str)
    newcomer.click("Estimate from sales…")
    newcomer.choose_file("Choose sales", saved(sales, tmp_path / "till.csv"))
    newcomer.wait(lambda: newcomer.window.preview.isVisible())
    newcomer.pick("Size in the product code", "After the last -")
    newcomer.wait(lambda: not newcomer.window.preview.busy)
    newcomer.click("Use this table")
    assert estimate(newcomer).sold.sum() == len(sales)
    newcomer.click("No products")
    newcomer.wait(lambda: newcomer.sees("Nothing was sold"))
    assert not newcomer.find("Use this demand").isEnabled()
    newcomer.find("Products").setFocus()
    newcomer.press(Qt.Key.Key_Home)
    newcomer.press(Qt.Key.Key_Space)
    assert estimate(newcomer).sold.sum() == sales["product"].str.startswith("P00").sum()


def test_a_long_estimate_shows_progress_and_can_be_cancelled(newcomer, monkeypatch):
    def endless(*arguments):
        while True:
            arguments[4]("Estimating", 0.4)
            time.sleep(0.005)

    monkeypatch.setattr(estimating, "estimate_ledgers", endless)
    newcomer.click("Estimate from sales…")
    newcomer.click("Try the generated sample history")
    newcomer.wait(lambda: newcomer.sees("Estimating"))
    assert newcomer.find("Progress").value() == 40
    newcomer.click("Cancel")
    newcomer.wait(lambda: newcomer.sees("Cancelled"))
    assert not newcomer.window.estimator.busy


@pytest.mark.parametrize("deliveries", [True, False])
def test_no_label_is_cut_off_in_the_smallest_window(newcomer, deliveries):
    newcomer.window.resize(newcomer.window.minimumSize())
    newcomer.click("Estimate from sales…")
    newcomer.click("Try the generated sample history")
    estimate(newcomer)
    if not deliveries:
        newcomer.click("Do without deliveries")
        estimate(newcomer)
    assert clipped(newcomer.window.estimator) == []
