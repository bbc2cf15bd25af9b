"""The uncertainty that is suggested, on simulated seasons whose spread is known."""

import numpy as np
import pytest

import lotsmith
from tests.app.cli.commands import run
from tests.app.demand.shops import saved, simulate


def successes(spread, products=16):
    """With exactly this spread."""
    drawn = np.random.default_rng(1).gamma(1, 1, products)
    return 1 + spread / 100 * (drawn - drawn.mean()) / drawn.std(ddof=1)


@pytest.fixture
def suggested(tmp_path):
    def suggest(success, branches=40, supply=1.15, **keywords):
        _, sales, sent = simulate(branches, len(success), success=success, supply=supply)
        files = saved(sales, tmp_path / "sales.csv"), saved(sent, tmp_path / "sent.csv")
        return lotsmith.estimate(files[0], **{"deliveries": files[1]} | keywords).uncertainty

    return suggest


@pytest.mark.parametrize("supply", [1.15, 0.6], ids=["ample", "sold out"])
@pytest.mark.parametrize("spread", [0, 20, 50])
def test_a_known_spread_is_recovered(suggested, spread, supply):
    found = suggested(successes(spread), supply=supply)
    # At 50 the best product is wanted 2.7 times over, and is judged by its last few shelves.
    assert found.percent == pytest.approx(spread, abs=5, rel=0.2)
    assert found.likely[0] <= found.percent <= found.likely[1]
    assert found.products == 16


def test_chance_in_a_small_chain_is_not_taken_for_spread(suggested):
    assert suggested(successes(0, 40), branches=8).percent <= 6  # chance alone makes 12


@pytest.mark.parametrize("period", [{"until": "2025-06-15"}, {"from_": "2025-05-01"}])
def test_products_with_part_of_their_season_are_left_out(suggested, period):
    found = suggested(successes(0), **period)
    assert found.products < 10
    assert found.percent <= 6


def test_nothing_is_suggested_from_few_products_or_without_deliveries(suggested):
    assert suggested(successes(30, 5)) is None
    assert suggested(successes(30), deliveries=None) is None


def test_the_terminal_says_it_in_plain_words():
    said = run("estimate", "--sample").stdout
    assert "10 products suggest an uncertainty of 30 %" in said
    assert "sales between 64 % and 140 % of the forecast in eight seasons of ten" in said
    assert "No uncertainty is suggested" in run("estimate", "--sample", "--products", "polo").stdout
