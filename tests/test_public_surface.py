"""What programs rely on. A release may add to it, and may take nothing away."""

import inspect

import pandas as pd
import pytest

import lotsmith
from lotsmith.cli.main import lotsmith as command
from lotsmith.sample import sample_demand, sample_history
from tests.app.cli.commands import answer, run

READING = """sheet column where encoding decimal header-row layout day-first month-first
    size-suffix size-after overrule means"""
TERMS = """lot-types total tolerance between multiples per-size lot-size carton lots require forbid
    pin offer usual sizes exclude norm short-weight over-weight lot-cost loose-cost top-up
    cover lot-type-cost type-lots objective method time-limit gap seed sweep on-hand at-least
    max-over colour-split colour-lots mix price price-breaks retail salvage uncertainty aim
    near available holdback forecast colour-min"""
FLAGS = {
    "plan": f"""{TERMS} {READING} sample set scenario without out save json article colour supplier
        order-number currency order-date delivery-date company for sample-in-colours codes
        warehouses erp on-hand-with""",
    "show": f"{READING} json",
    "estimate": f"""{READING} sample deliveries method sell-through products sizes from until total
        exclude like by-colour back-test out json""",
    "template": "colours network",
    "network": "out gap time-limit decimal json",
    "batch": "out jobs scheduler budget for company json time-limit save",
    "reorder": f"""{READING} annual-demand daily-sd lead-days order-cost holding-cost service
        measure carton products sizes from until out json""",
    "locate": "p objective method gap time-limit seed capacities capacity unserved-cost json",
    "warm-up": "all",
}
SIGNATURES = {
    "read_demand": "(path, *, sheet=None, column=None, where=None, encoding=None, decimal=None,"
    " header_row=None, layout=None, day_first=False, month_first=False, "
    "size_suffix=None, size_after=None, overrule=None, means=None)",
    "estimate": "(sales, *more_sales, deliveries=None, method='pooled', sell_through=50.0, "
    "products=None, sizes=None, from_=None, until=None, total=None, exclude=(), like=(), "
    "back_test=False, by_colour=False, on_progress=None, **reading)",
    "plan_season": "(sheet, *, budget=None, time_limit=None)",
    "write_demand": "(demand, path)",
    "plan": "(demand, *, on_plan=None, stop=None, **terms)",
    "write_order": "(result, path, *, article='', colour='', supplier='', order_number='', "
    "price=None, currency='', order_date=None, delivery_date=None, company='', for_=None, "
    "codes=None, warehouses=None, erp=None, against=None)",
    "locate": "(path, *, p=None, objective=None, method='auto', gap=0.0, time_limit=60.0, seed=0, "
    "capacities=False, capacity=None, unserved_cost=None, stop=None)",
}
POLICY = "--lead-days 25 --order-cost 30 --holding-cost 60 --service 97"


def names(text):
    return set(text.replace("-", "_").split())


def lacking(thing, attributes):
    return [name for name in attributes.split() if not hasattr(thing, name)]


@pytest.fixture
def sites(tmp_path):
    (tmp_path / "sites.txt").write_text("2 1\n9 3\n9 4\n1 5 2\n")
    return tmp_path / "sites.txt"


def test_the_names():
    classes = names("Demand Estimate Result InputError OutputError")
    assert set(lotsmith.__all__) == classes | set(SIGNATURES)
    assert issubclass(lotsmith.InputError, ValueError)
    assert issubclass(lotsmith.OutputError, OSError)
    assert issubclass(lotsmith.Estimate, lotsmith.Demand)
    assert run("--version").stdout == f"lotsmith {lotsmith.__version__}\n"


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_signatures(name):
    parameters = inspect.signature(getattr(lotsmith, name)).parameters.values()
    bare = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
    assert str(bare) == SIGNATURES[name]


def test_the_attributes(sites):
    demand = sample_demand()
    result = lotsmith.plan(demand, **dict.fromkeys(names(TERMS)))
    assert not lacking(demand, "branches sizes values total notes source to_dict")
    assert not lacking(
        lotsmith.estimate(sample_history()[0]), "sold own_weight back_test misplaced uncertainty"
    )
    assert not lacking(result, "status objective bound gap total short over in_lots lot_types")
    assert not lacking(result, "supply seconds notes usual sweep to_dict")
    assert not lacking(result.lot_types[0], "name pieces lots branches")
    assert not lacking(lotsmith.locate(sites), "status objective bound open seconds notes to_dict")


PLAIN_LINES = [("A", (1, 1, 1), (1, 1, 1), "", 3, 1), ("B", (1, 2, 1), (1, 2, 1), "", 3, 2)]
COLOURED_LINES = [
    ("A Navy", (1, 1, 1, 0, 0, 0), (1, 1, 1), "Navy", 3, 1),
    ("A Red", (0, 0, 0, 1, 1, 1), (1, 1, 1), "Red", 3, 1),
    ("B Navy", (1, 2, 1, 0, 0, 0), (1, 2, 1), "Navy", 3, 2),
    ("B Red", (0, 0, 0, 1, 2, 1), (1, 2, 1), "Red", 3, 2),
]
TWO_COLOURS = {"colour_split": {"Navy": 1, "Red": 1}, "total": 42}


@pytest.mark.parametrize(
    ("given", "lines", "stated"),
    [
        (
            {"lot_types": 2, "require": [[1, 2, 1]], "forbid": [(2, 4, 2)], "usual": "1-1-1"}
            | {"pin": {"c": (3, [1, 1, 1])}},
            PLAIN_LINES,
            {"require": [[1, 2, 1]], "forbid": [[2, 4, 2]], "usual": [1, 1, 1]}
            | {"pin": ["c=3x1-1-1"]},
        ),
        (
            TWO_COLOURS | {"offer": ["3xNavy:1-2-1", (3, "Navy:1-1-1"), "3xRed:1-2-1+3xRed:1-1-1"]},
            COLOURED_LINES,
            {"offer": ["3xNavy:1-2-1", "3xNavy:1-1-1", "3xRed:1-2-1", "3xRed:1-1-1"]},
        ),
        (
            TWO_COLOURS
            | {"colour_lots": "separate", "lot_types": 2, "lots": [(1, 2, 1), [1, 1, 1]]}
            | {"require": ["Navy:1-2-1", (1, 1, 1)]},
            COLOURED_LINES,
            {"lots": [[1, 2, 1], [1, 1, 1]], "require": ["Navy:1-2-1", [1, 1, 1]]},
        ),
    ],
)
def test_lot_types_go_in_and_come_out_as_plain_python(given, lines, stated):
    demand = pd.DataFrame([[2, 4, 2], [1, 2, 1], [3, 3, 3]], list("abc"), list("SML"))
    result = lotsmith.plan(demand, **given)
    found = [(x.name, x.pieces, x.ratio, x.colour, x.lots, x.branches) for x in result.lot_types]
    assert found == lines
    terms = result.to_dict()["terms"]
    assert {keyword: terms[keyword] for keyword in stated} == stated
    assert lotsmith.plan(demand, **terms).lot_types == result.lot_types


def test_the_commands_and_their_flags():
    def flags(of):
        return names(" ".join(f.lstrip("-") for p in of.params for f in p.opts if f[0] == "-"))

    assert flags(command) == {"sample", "version"}
    assert set(command.commands) == {*FLAGS, "highs-child"}
    for name, expected in FLAGS.items():
        assert flags(command.commands[name]) == names(expected), name


def test_the_json_of_a_plan():
    plain = names("""status objective bound gap short over total in_lots terms sizes seconds notes
        lot_types branches""")
    plan = answer("plan", "--sample", "--sweep", "1:2")
    assert set(plan) == plain | {"usual", "sweep"}
    assert set(plan["usual"]) == set(plan["sweep"][0]) == plain
    assert set(plan["terms"]) == names(TERMS)
    assert set(plan["lot_types"][0]) == names("name pieces lots branches")
    assert set(plan["branches"][0]) == names("branch lot_type lots loose pieces packs loose_pieces")
    assert set(plan["branches"][0]["packs"][0]) == names("lot_type lots")
    none = lotsmith.plan(sample_demand(), total=9, multiples=(1, 2)).to_dict()
    assert set(none) == plain | {"remedies"}
    assert set(none["remedies"][0]) == names("label flags terms")


def test_the_json_of_money():
    terms = {"price": 7, "retail": 20, "lots": [[1, 2, 2, 1, 1]], "price_breaks": [(15000, 6)]}
    plain = names("profit cost revenue sold left_over lost_sales sell_through price profit_range")
    result = lotsmith.plan(sample_demand(), **terms)
    assert set(result.to_dict()["money"]) == plain
    assert not lacking(result.money, " ".join(plain))
    money = lotsmith.plan(sample_demand(), **terms, aim="profit").to_dict()["money"]
    assert set(money) == plain | {"breaks"}
    assert set(money["breaks"][0]) == names("start price pieces profit proved")


def test_the_json_of_demand_and_of_a_season(tmp_path):
    estimate = answer("estimate", "--sample", "--back-test", "--out", tmp_path / "d.csv")
    assert set(estimate) == names(
        "sizes demand notes accounts evidence by_size back_test uncertainty"
    )
    assert set(estimate["uncertainty"]) == names("percent products likely")
    assert set(estimate["accounts"][0]) == names("file rows used pieces parts")
    assert set(estimate["evidence"]["0007"]) == names("sold own_weight")
    assert set(estimate["by_size"]["M"]) == names("sold estimated sold_out days_to_sell_out left")
    assert set(estimate["back_test"]["pooled"]) == names("sizes branches_and_sizes")
    assert set(answer("show", tmp_path / "d.csv")) == names("sizes demand notes accounts")
    (tmp_path / "season.csv").write_text("article,demand\nPolo,d.csv\n")
    batch = answer("batch", tmp_path / "season.csv", "--out", tmp_path / "out")
    assert set(batch) == names("articles overview notes suppliers")
    expected = "article colour status objective error total file reused notes"
    assert set(batch["articles"][0]) == names(expected)


def test_the_json_of_reorder_and_locate(sites):
    single = answer("reorder", *POLICY.split(), "--annual-demand", 500, "--daily-sd", 2)
    assert set(single) == names("classic optimal sensitivity notes")
    assert set(single["classic"]) == set(single["optimal"]) == names("quantity reorder_point cost")
    assert set(single["sensitivity"][0]) == names("keyword value quantity reorder_point cost")
    chain = answer("reorder", sample_history()[0], *POLICY.split())
    assert set(chain) == names("stocks cost sensitivity notes")
    assert set(chain["sensitivity"][0]) == names("keyword value cost")
    assert set(chain["stocks"][0]) == names("""branch size annual_demand daily_sd quantity
        reorder_point cost classic_quantity classic_reorder_point warning""")
    assert set(answer("locate", sites)) == names("status objective bound open seconds notes")
