"""What is typed is what is ordered, and ordering more does not raise the forecast."""

import numpy as np
import pypdf
import pytest
from PySide6.QtCore import Qt

import lotsmith
from tests.app.gui.clipping import clipped
from tests.app.gui.orders import import_season
from tests.app.gui.test_colours import cards, done, undo
from tests.app.gui.test_deliveries import come
from tests.app.gui.test_money import aim_at, chart_of, compared
from tests.app.gui.test_negotiation import cells, keep
from tests.app.season.sheets import write_season

ORDER, FORECAST = "Pieces to order", "Forecast of sales"
PRICES = {"Price of a piece": "4.2", "Retail price": "12.9"}


def ordering(buyer, pieces):
    buyer.type(ORDER, str(pieces))
    return buyer.result()


def opened(buyer, path, rows):
    lines = (f"b{at},{','.join(map(str, row))}\n" for at, row in enumerate(rows))
    path.write_text("Branch,S,M,L\n" + "".join(lines))
    return buyer.open(path)


def by_colour(result):
    return result.supply.reshape(40, -1, 4).sum((0, 2)).tolist()


def add_colours(buyer, **shares):
    buyer.click("Add colours")
    for at, (name, share) in enumerate(shares.items(), 1):
        buyer.fill({f"Colour {at}": name, f"Amount of colour {at}": share})


@pytest.fixture
def trader(buyer):
    """Has typed 600 pieces, and then both prices."""
    buyer.click("At most 2 lot-types")
    buyer.type(ORDER, "600")
    buyer.click("Prices and profit")
    buyer.fill(PRICES)
    buyer.result()
    return buyer


def test_the_quantity_is_the_forecast_too_until_a_plan_is_kept(buyer):
    for pieces in (500, 600):
        assert ordering(buyer, pieces).demand.total == pytest.approx(pieces)
    assert not buyer.sees(FORECAST)
    keep(buyer, "Ask")
    assert buyer.find(FORECAST).text() == "600"
    larger = ordering(buyer, 720)
    assert (larger.total, larger.demand.total) == (pytest.approx(720, rel=0.01), pytest.approx(600))
    buyer.type(FORECAST, "650")
    result = buyer.result()
    assert (result.total, result.demand.total) == (pytest.approx(720, rel=0.01), pytest.approx(650))
    assert undo(buyer).demand.total == pytest.approx(600)
    buyer.type(FORECAST, "0")
    assert buyer.window.workspace.typo
    buyer.type(FORECAST, "600")
    ordering(buyer, 600)
    assert buyer.terms == buyer.window.workspace.article.scenarios[0].terms


@pytest.mark.painted
def test_a_larger_order_has_one_profit_in_every_tab_and_file(trader, sheet, start_window, tmp_path):
    buyer, ask = trader, trader.result()
    keep(buyer, "Ask")
    buyer.fill({"Break 1, from pieces": 720, "Break 1, price": "3.90"})
    larger = ordering(buyer, 720)
    keep(buyer, "Break")
    assert larger.demand.total == pytest.approx(600)
    assert 720 <= larger.total <= 727
    alone = lotsmith.plan(
        lotsmith.read_demand(sheet),
        lot_types=2,
        forecast=600,
        between=(720, 727),
        price=3.9,
        retail=12.9,
    )
    assert larger.money.profit == pytest.approx(alone.money.profit)
    profit = f"{alone.money.profit:,.0f}"
    assert compared(buyer)["Expected profit"][:2] == [f"{ask.money.profit:,.0f}", profit]
    assert profit in chart_of(buyer).profits.accessibleDescription()
    buyer.go_to("Plan")
    assert buyer.sees(profit)
    assert not clipped(buyer.window)

    buyer.export(tmp_path / "order.xlsx")
    rows = cells(tmp_path / "order.xlsx", "Summary")
    (written,) = [row[1] for row in rows if row and row[0] == "Expected profit"]
    assert written == pytest.approx(alone.money.profit, abs=0.5)
    buyer.choose_file("Save", tmp_path / "p.lotsmith")
    buyer.wait(lambda: not buyer.window.workspace.modified)
    later = start_window()
    assert later.open(tmp_path / "p.lotsmith").money.profit == pytest.approx(alone.money.profit)
    assert (later.find(ORDER).text(), later.find(FORECAST).text()) == ("720", "600")


def test_the_quantity_of_a_break_earns_it_in_colours_too(trader, start_window, tmp_path):
    add_colours(trader, Navy=60, Red=40)
    done(trader)
    keep(trader, "Ask")
    trader.fill({"Break 1, from pieces": 720, "Break 1, price": "3.90"})
    larger = ordering(trader, 720)
    navy, red = by_colour(larger)
    assert (432 <= navy <= 436, 288 <= red <= 290, larger.money.price) == (True, True, 3.9)
    lines = compared(trader)
    assert lines["Quantity"] == ["600 pieces", "720 pieces"]
    assert not lines.keys() & {"Forecast", "Demand scaled to"}

    trader.export(tmp_path / "own.pdf")
    text = "".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "own.pdf").pages)
    assert "Quantity 720 pieces Forecast 600 pieces" in " ".join(text.split())
    assert "scaled to" not in text
    trader.choose_file("Save", tmp_path / "p.lotsmith")
    trader.wait(lambda: not trader.window.workspace.modified)
    assert start_window().open(tmp_path / "p.lotsmith").money.profit == larger.money.profit


def test_plans_for_two_forecasts_keep_their_own_profits_and_are_also_priced_alike(trader):
    ask = trader.result()
    keep(trader, "Ask")
    trader.type(FORECAST, "720")
    hopeful = trader.result()
    lines = compared(trader)
    assert lines["Expected profit"] == [f"{each.money.profit:,.0f}" for each in (ask, hopeful)]
    assert int(lines["If priced as “Ask” is"][1].replace(",", "")) < hopeful.money.profit


def test_the_forecast_stays_through_a_change_of_the_aim(trader):
    ordering(trader, 720)
    aim_at(trader)
    free = trader.result()
    assert free.demand.total == pytest.approx(600)
    assert trader.sees("The order chooses its own size")
    assert not trader.sees("dropped")
    bound = ordering(trader, 500)
    assert (bound.total, bound.demand.total) == (pytest.approx(500, rel=0.01), pytest.approx(600))
    trader.go_to("Compare")
    assert free.total in chart_of(trader).points


def test_a_short_delivery_keeps_the_forecast_and_another_article_has_none(trader, tmp_path):
    order = ordering(trader, 720)
    short = come(trader, {"A": order.lot_types[0].lots - 5})
    assert short.demand.total == pytest.approx(600)
    assert opened(trader, tmp_path / "other.csv", [(2, 4, 2)] * 10).demand.total == 80
    assert not trader.sees(FORECAST)


def test_the_first_quantity_for_a_mere_shape_is_the_forecast_even_after_prices(newcomer, tmp_path):
    opened(newcomer, tmp_path / "year.csv", [(200, 400, 200)] * 30)
    newcomer.click("Prices and profit")
    newcomer.fill(PRICES | {"Pieces you will order": 900})
    newcomer.press(Qt.Key.Key_Return)
    assert newcomer.result().demand.total == pytest.approx(900)
    assert ordering(newcomer, 1200).demand.total == pytest.approx(900)


def test_a_season_sheet_imported_again_replaces_only_its_own_forecast(newcomer, sheet, tmp_path):
    def imported(total):
        row = {"article": "Tee", "demand": sheet.name, "total": total, "price": 4, "retail": 12}
        said = import_season(newcomer, write_season(tmp_path / "s.csv", [row]))
        return said, newcomer.result().demand.total

    imported(500)
    assert ordering(newcomer, 600).demand.total == pytest.approx(500)
    said, forecast = imported(700)
    assert forecast == pytest.approx(700)
    assert "It keeps" not in said
    newcomer.type(FORECAST, "650")
    said, forecast = imported(800)
    assert (forecast, newcomer.terms.total) == (pytest.approx(650), 800)
    assert "It keeps what you set for the forecast." in said


def test_the_order_stays_within_one_percent_unless_a_tolerance_is_typed(buyer, sheet):
    assert abs(ordering(buyer, 600).total - 600) <= 6
    assert buyer.find("Tolerance in percent").placeholderText() == "auto: 1 %"
    buyer.type("Tolerance in percent", "5")
    by_default = lotsmith.plan(lotsmith.read_demand(sheet), total=600)
    assert buyer.result().terms.between == by_default.terms.between == (570, 630)


def test_an_article_from_a_season_sheet_shows_its_five_percent(newcomer, sheet, tmp_path):
    row = {"article": "Tee", "demand": sheet.name, "total": 600}
    import_season(newcomer, write_season(tmp_path / "s.csv", [row]))
    newcomer.go_to("Plan")
    tolerance = newcomer.find("Tolerance in percent")
    assert (tolerance.placeholderText(), newcomer.sees("570 to 630 pieces")) == ("auto: 5 %", True)
    ordering(newcomer, 700)
    assert (tolerance.placeholderText(), newcomer.sees("693 to 707 pieces")) == ("auto: 1 %", True)
    undo(newcomer)
    assert tolerance.placeholderText() == "auto: 5 %"


def test_the_sample_stays_within_one_percent_too(newcomer):
    newcomer.click("Try the sample")
    assert abs(newcomer.result().total - 11_200) <= 112


@pytest.mark.parametrize(("typed", "nearest"), [(100, 96), (104, 108), (40, 36)])
def test_the_order_comes_as_near_as_whole_cartons_allow(newcomer, tmp_path, typed, nearest):
    opened(newcomer, tmp_path / "few.csv", [(8, 16, 8)] * 3)
    newcomer.click("Use cartons")
    newcomer.type("Cartons", "12")
    assert ordering(newcomer, typed).total == nearest


@pytest.mark.painted
def test_a_main_size_that_is_far_off_is_named_with_a_change_that_mends_it(newcomer, tmp_path):
    rows = [(6, 3, 3)] * 12 + [(3, 3, 6)] * 18
    opened(newcomer, tmp_path / "two kinds.csv", rows)
    assert not newcomer.sees("% short")
    newcomer.click("At most 1 lot-type")
    assert newcomer.result().supply.sum(0).tolist() == [90, 90, 180]
    assert newcomer.sees("Size S is 29 % short: 90 pieces for about 126 wanted.")
    newcomer.wait(lambda: newcomer.sees("Allow 2 lot-types"), 60_000)
    assert not clipped(newcomer.window)
    newcomer.click("Allow 2 lot-types")
    assert newcomer.result().supply.sum(0) == pytest.approx(np.sum(rows, 0), rel=0.15)
    assert not newcomer.sees("% short")
    undo(newcomer)
    assert newcomer.sees("% short")
    newcomer.click("Dismiss the line about sizes")
    assert not newcomer.sees("% short")


def test_pinning_a_branch_to_what_it_has_changes_nothing(newcomer, tmp_path):
    """Alike branches that want half pieces have many plans that are equally good."""
    before = opened(newcomer, tmp_path / "ties.csv", [(1.5, 2.5, 1.5), (2.5, 3.5, 2.5)] * 6)
    for row in (0, 5, 11):
        newcomer.click_cell("Branches", row, 0)
        newcomer.click("Pin…")
        assert done(newcomer).supply.tolist() == before.supply.tolist()
    assert len(newcomer.terms.pin) == 3
    assert undo(newcomer).supply.tolist() == before.supply.tolist()


def test_shares_become_pieces_and_pieces_shares(buyer):
    def amounts():
        return [buyer.find(f"Amount of colour {at}").text() for at in (1, 2, 3)]

    ordering(buyer, 1200)
    add_colours(buyer, Navy=50, Red=30, Sand=20)
    buyer.click("Pieces")
    assert amounts() == ["600", "360", "240"]
    buyer.type("Amount of colour 1", "900")
    buyer.click("Shares in %")
    assert amounts() == ["60", "24", "16"]
    assert by_colour(done(buyer)) == pytest.approx([900, 360, 240], rel=0.01)


def test_pieces_of_colours_set_the_order_and_leave_the_forecast(trader):
    add_colours(trader, Navy=50, Red=50)
    trader.click("Pieces")
    trader.type("Amount of colour 1", "420")
    result = done(trader)
    assert by_colour(result) == pytest.approx([420, 300], rel=0.01)
    assert result.demand.total == pytest.approx(600)
    trader.click("Edit the colours")
    trader.type("Amount of colour 1", "300")
    assert trader.result().demand.total == pytest.approx(600)
    assert not trader.sees("This drops")
    done(trader)


def test_a_minimum_for_each_colour_is_asked_only_with_colours(buyer):
    least = "Pieces of each colour, at least"
    assert not buyer.sees(least)
    ordering(buyer, 1000)
    add_colours(buyer, Navy=80, Red=20)
    free = done(buyer)
    buyer.type(least, "300")
    raised = buyer.result()
    navy, red = by_colour(raised)
    assert 792 <= navy <= 808
    assert 300 <= red <= 303
    assert raised.demand.total == pytest.approx(1000)
    assert raised.objective > free.objective
    assert buyer.sees("1,092 to 1,111 with the minimum")
    assert not buyer.sees("set by the colours’ minimum")
    buyer.go_to("Compare")
    buyer.wait(lambda: buyer.sees("set by the colours’ minimum"))
    buyer.click("Colours mixed in a lot")
    assert buyer.result().terms.colour_min is None
    assert not buyer.sees(least)
    undo(buyer)
    buyer.click("Remove the colours")
    assert buyer.result().terms.colour_min is None
    assert not buyer.sees(least)


def test_the_aim_profit_names_the_minimum_that_stands_in_its_way(trader):
    add_colours(trader, Navy=80, Red=20)
    done(trader)
    trader.fill({"Break 1, from pieces": 720, "Break 1, price": "3.90"})
    trader.type("Pieces of each colour, at least", "200")
    trader.result()
    aim_at(trader)
    trader.wait(lambda: trader.sees("cannot keep both their minimum and a price break"))


def test_a_delivery_of_shared_ratios_shows_them_as_the_order_did(buyer):
    ordering(buyer, 1000)
    add_colours(buyer, Navy=60, Red=40)
    order = done(buyer)
    ratios, first = cards(buyer), order.lot_types[0]
    come(buyer, {first.name: first.lots - 2})
    assert len(cards(buyer)) == len(ratios) < len(order.lot_types)
    assert not buyer.sees("Lot-types per colour")
