"""What leaves for the supplier depends on the order alone, down to the last byte."""

from dataclasses import replace

import numpy as np
import pytest

import lotsmith
from lotsmith import Demand, write_order
from lotsmith.planning.terms.declared import Terms
from tests.app.cli.commands import run
from tests.app.order.audit import parts_in, told_by
from tests.app.season.sheets import plain_season

HEADING = {"company": "Moda", "article": "Polo", "supplier": "Mill", "order_number": "0815"}
MONEY = {"price": 7.13, "retail": 19.93, "salvage": 3.17, "uncertainty": 27.5}
TERMS = [
    MONEY | {"aim": "profit", "price_breaks": "101=6.87,60001=6.41", "total": 640},
    MONEY | {"total": 640, "forecast": 587, "usual": "1-2-1", "sweep": (1, 2), "lot_cost": 0.37},
    {"price": 7.13, "holdback": 21, "exclude": ["Zwickau3"], "pin": ["Zwickau4=2x1-2-1"]},
    MONEY | {"mix": 2, "top_up": 0.37, "short_weight": 2.71, "at_least": 1, "gap": 50},
    MONEY | {"colour_split": "Navy=61,Red=39", "total": 640, "colour_min": 111},
    MONEY | {"colour_split": "Navy=61,Red=39", "colour_lots": "mixed", "gap": 50},
]
SECRETS = """zwickau confidential branch demand forecast profit retail salvage uncertain proved
    reserve usual 19.93 27.5 60001 60,001"""


@pytest.fixture(scope="module", params=TERMS)
def result(request, tmp_path_factory):
    values = np.random.default_rng(1).gamma(9, 1, (24, 3)).round(2)
    rows = [f"Zwickau{n},{','.join(map(str, row))}" for n, row in enumerate(values)]
    path = tmp_path_factory.mktemp("confidential") / "confidential.csv"
    path.write_text("\n".join(["Branch,S,M,L", *rows]))
    result = lotsmith.plan(lotsmith.read_demand(path), lot_types=2, time_limit=2, **request.param)
    return replace(result, notes=(*result.notes, "A confidential note."))


def stripped(result):
    """Give the same lots and price, for one nameless branch that wants nothing, under no terms."""
    plan, lines = result.outcome.plan, result.lot_types
    plan = replace(
        plan,
        lots=np.array([[line.lots for line in lines]]),
        loose_pieces=plan.loose_pieces.sum(0, keepdims=True),
        loose=np.zeros(1, bool),
        objective=0.0,
    )
    terms = Terms(price=result.price_paid(result.terms.price), colour_lots=result.terms.colour_lots)
    demand = Demand(("",), result.demand.sizes, np.zeros((1, len(result.demand.sizes))))
    return type(result)(demand, terms, replace(result.outcome, plan=plan, status="unknown"))


@pytest.mark.parametrize("name", ["o.xlsx", "o.pdf"])
def test_the_suppliers_file_is_the_same_without_anything_private(result, tmp_path, name):
    write_order(result, tmp_path / name, **HEADING, for_="supplier")
    told = told_by(tmp_path)
    assert "0815" in told
    assert [word for word in [*SECRETS.split(), tmp_path.name] if word in told] == []
    write_order(stripped(result), tmp_path / f"bare {name}", **HEADING, for_="supplier")
    assert parts_in(tmp_path / name) == parts_in(tmp_path / f"bare {name}")


@pytest.mark.parametrize("name", ["o.xlsx", "o.pdf"])
def test_the_audit_finds_all_that_in_the_buyers_own_file(result, tmp_path, name):
    write_order(result, tmp_path / name, **HEADING)
    told = told_by(tmp_path)
    assert all(word in told for word in ("zwickau7", "confidential note", "demand"))


@pytest.mark.parametrize(
    ("name", "for_"),
    [("o.xlsx", "warehouse"), ("o.csv", "warehouse"), ("o.pdf", "labels"), ("o.csv", "erp"),
     ("o.xlsx", "erp")],
)  # fmt: skip
def test_other_readers_learn_no_demand_and_only_the_erp_a_price(result, tmp_path, name, for_):
    write_order(result, tmp_path / name, **HEADING, for_=for_)
    told = told_by(tmp_path)
    assert "zwickau7" in told
    words = "confidential", "demand", "forecast", "profit", "retail", "proved"
    assert [word for word in words if word in told] == []
    other = replace(result.terms, price=1.0, retail=None, price_breaks=())
    blind = replace(result, terms=other, notes=())
    write_order(blind, tmp_path / f"b{name}", **HEADING, for_=for_)
    assert (parts_in(tmp_path / name) == parts_in(tmp_path / f"b{name}")) == (for_ != "erp")


def test_a_batch_for_the_supplier_keeps_its_overview_and_warns_of_it(tmp_path):
    season, out = plain_season(tmp_path, 1, **MONEY), tmp_path / "out"
    assert "private" not in run("batch", season, "--out", out).stderr.replace(str(tmp_path), "")
    said = run("batch", season, "--out", out, "--for", "supplier").stderr
    assert "overview.xlsx and the hidden folder .lotsmith-batch are private" in said
    assert {each.name for each in out.iterdir()} == {"A0.xlsx", "overview.xlsx", ".lotsmith-batch"}
    assert not [part for part in parts_in(out / "A0.xlsx").values() if b"rofit" in part]
