"""Estimates that keep colours apart."""

import numpy as np
import pandas as pd
import pytest

import lotsmith
from tests.app.cli.commands import answer
from tests.app.demand.shops import saved, simulate

SALES = """Date,Branch,Colour,Size,Quantity
2025-03-03,Ulm,Navy,S,20
2025-03-03,Ulm,Navy,M,40
2025-03-04,Ulm,Red,S,20
2025-03-04,Bonn,NAVY,S,10
2025-03-05,Bonn,Navy,M,20
2025-03-05,Bonn,Red,S,10
"""
COLUMNS = ("Navy / S", "Navy / M", "Red / S")


def written(tmp_path, text, name="sales.csv"):
    (tmp_path / name).write_text(text)
    return tmp_path / name


def in_colours(tmp_path, own_codes=False):
    """Navy is wanted far more than Red, but each gets as much, so Navy sells out."""
    navy = simulate(60, 4, supply=0.5, pieces=24.0)
    red = simulate(60, 4, supply=1.5, pieces=8.0)
    files = []
    for at, name in (1, "sales.csv"), (2, "deliveries.csv"):
        frame = pd.concat([navy[at].assign(colour="Navy"), red[at].assign(colour="Red")])
        if own_codes:
            frame["product"] = frame["product"].astype(str) + frame["colour"]
        files.append(saved(frame, tmp_path / name))
    return files


def test_unasked_the_colours_are_added_up_and_asked_they_add_up_to_that(tmp_path):
    sales, deliveries = in_colours(tmp_path)
    plain = lotsmith.estimate(sales, deliveries=deliveries)
    blind = lotsmith.estimate(sales, deliveries=deliveries, column={"ignore": "colour"})
    apart = lotsmith.estimate(sales, deliveries=deliveries, by_colour=True)
    assert plain.values.tolist() == blind.values.tolist()
    assert any("--by-colour" in note for note in plain.notes)
    navy, red = np.hsplit(apart.values, 2)
    assert navy + red == pytest.approx(plain.values)
    assert navy / navy.sum(1, keepdims=True) == pytest.approx(red / red.sum(1, keepdims=True))


@pytest.mark.parametrize("own_codes", [False, True])
def test_a_colour_that_sold_out_is_not_taken_for_less_wanted(tmp_path, own_codes):
    sales, deliveries = in_colours(tmp_path, own_codes)
    navy, red = (len(simulate(60, 4, supply=20, pieces=pieces)[1]) for pieces in (24.0, 8.0))
    estimate = lotsmith.estimate(sales, deliveries=deliveries, by_colour=True)
    sold, wanted = (table[:, :5].sum() / table.sum() for table in (estimate.sold, estimate.values))
    assert abs(wanted - navy / (navy + red)) < abs(sold - navy / (navy + red)) / 3


@pytest.mark.parametrize(
    "text",
    [
        SALES,
        SALES.replace("Colour,Size", "Variant").replace(",S,", " / S,").replace(",M,", " / M,"),
        "Branch,Colour,S,M\nUlm,Navy,20,40\n,Red,20,\nBonn,Navy,10,20\n,Red,10,\n",
        "Branch,Navy / S,Navy / M,Red / S\nUlm,20,40,20\nBonn,10,20,10\n",
    ],
)
def test_the_colours_may_stand_anywhere_and_may_lack_a_size(tmp_path, text):
    estimate = lotsmith.estimate(written(tmp_path, text), by_colour=True)
    assert estimate.variants == COLUMNS
    assert estimate.sold.tolist() == [[10, 20, 10], [20, 40, 20]]
    assert estimate.values.sum(0) == pytest.approx([30, 60, 30], rel=0.01)
    assert lotsmith.estimate(tmp_path / "sales.csv").sizes == ("S", "M")


def test_a_file_for_each_colour_and_one_without(tmp_path):
    header, *rows = SALES.splitlines(keepends=True)
    red = written(tmp_path, header + "".join(r for r in rows if "Red" in r), "a.csv")
    navy = written(tmp_path, header + "".join(r for r in rows if "Red" not in r), "b.csv")
    none = written(tmp_path, "Date,Branch,Size,Quantity\n2025-03-09,Ulm,S,1\n")
    estimate = lotsmith.estimate(red, navy, none, by_colour=True)
    assert (estimate.variants, estimate.total) == (COLUMNS, pytest.approx(121))
    assert any("Without a colour" in note for note in estimate.notes)
    assert lotsmith.estimate(navy, by_colour=True).sizes == ("S", "M")
    with pytest.raises(lotsmith.InputError, match="no colours"):
        lotsmith.estimate(none, by_colour=True)


def test_the_flag_with_other_choices(tmp_path):
    sent = "Date,Branch,Size,Quantity\n" + "".join(
        f"2025-03-01,{branch},{size},90\n" for branch in ("Ulm", "Bonn") for size in "SM"
    )
    flags = "--deliveries", written(tmp_path, sent, "sent.csv"), "--out", tmp_path / "out.xlsx"
    more = "--by-colour", "--total", 500, "--like", "Jena=Ulm", "--back-test", "--method", "paper"
    estimate = answer("estimate", written(tmp_path, SALES), *flags, *more)
    assert tuple(estimate["by_size"]) == COLUMNS
    assert any("deliveries do not name" in note for note in estimate["notes"])
    demand = lotsmith.read_demand(tmp_path / "out.xlsx")
    assert (demand.variants, demand.total) == (COLUMNS, pytest.approx(500))


def test_too_many_colours_are_refused_only_when_kept_apart(tmp_path):
    rows = (f"Shop {n % 9},Blue {n},{size},1\n" for n in range(61) for size in "SM")
    sales = written(tmp_path, "Branch,Colour,Size,Quantity\n" + "".join(rows))
    assert lotsmith.estimate(sales).total == pytest.approx(122)
    with pytest.raises(lotsmith.InputError, match=r"61 colours.* 120 "):
        lotsmith.estimate(sales, by_colour=True)
