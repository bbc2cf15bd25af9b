import json
import zipfile
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest

import lotsmith
from lotsmith import Demand, InputError
from lotsmith.demand.editing import without_colours
from lotsmith.demand.lot_text import Lot
from lotsmith.demand.variants import Variant
from lotsmith.phrases import Doubt
from lotsmith.planning.planner import plan_terms
from lotsmith.planning.terms.declared import Terms, parse_terms
from lotsmith.project import file, sets, settings
from lotsmith.project.details import Details
from lotsmith.project.file import read_project, write_project
from lotsmith.project.model import Article, Origin, Project, Scenario
from lotsmith.project.money import Pricing
from lotsmith.tables.options import reading_from_flags

SAVED = Path(__file__).parents[2] / "saved"
VALUES = np.array([[1.25, 2.5, 1], [2, 4.1, 2], [0.1, 0.2, 3], [3, 1 / 3, 1], [1, 2, 1.5]])
DEMAND = Demand(
    ("007", "=1+1", "Köln, Süd", "東京", "a\nb"),
    ("S", "M", "L"),
    VALUES,
    ("x", Doubt("y")),
    "d.xlsx",
)
ASKED = [
    {"lot_types": 2, "total": 30, "usual": "1-2-1", "pin": ["007=2x1-1-1"], "time_limit": "inf"},
    {"lot_types": 1, "loose_cost": 0.3, "exclude": ["東京"], "sizes": ["S", "L"], "norm": 2},
    {"offer": ["3x1-2-1", "4x1-1-1"], "objective": "weights:0,1,1,2,3", "multiples": "0:3"},
]
PRICES = [(4.2, "EUR"), (3.9, "USD"), (None, "")]
READING = reading_from_flags(sheet="Plan", where=["Article=1"])


def example():
    planned = [(terms, plan_terms(DEMAND, terms)) for terms in map(parse_terms, ASKED)]
    scenarios = tuple(
        Scenario(f"<{n}>", DEMAND, *each, n == 1, Pricing(*PRICES[n]))
        for n, each in enumerate(planned)
    )
    details = Details("Tee", "navy", "Mill & Co", "0042", 4.5, "EUR", None, date(2027, 3, 31))
    origin = Origin(("gone/d.xlsx",), READING, True, ("007",), Terms(total=30))
    first = Article(DEMAND, planned[0][0], details, origin, planned[0][1], scenarios)
    return Project((first, Article(replace(DEMAND, values=2 * VALUES), Terms(total=1))), 1)


COLOURED = replace(
    DEMAND,
    sizes=(*(Variant("Navy", size) for size in "SML"), *(Variant("001", size) for size in "ML")),
    values=np.hstack([2 * VALUES, 3 * VALUES[::-1, :2]]),
)
SEPARATE = {"colour_lots": "separate", "lot_types": 2, "tolerance": 20}
ASKED_IN_COLOURS = [
    (COLOURED, {"lot_types": 2, "tolerance": 20, "loose_cost": 0.4}),
    (COLOURED, SEPARATE | {"require": ["Navy:1-2-1"], "pin": ["007=2xNavy:1-2-1+1x001:0-1-1"]}),
    (COLOURED, {"colour_lots": "mixed", "lot_types": 2, "tolerance": 20}),
    (DEMAND, {"colour_split": "Navy=60,Red=40", "total": 90, "lot_types": 2, "usual": "1-2-1"}),
    (DEMAND, {"mix": 2, "total": 90, "lot_types": 2, "per_size": "0:2", "multiples": "1:8"}),
]


def example_in_colours():
    asked = [(demand, parse_terms(terms)) for demand, terms in ASKED_IN_COLOURS]
    scenarios = tuple(
        Scenario(f"<{n}>", *each, plan_terms(*each), n == 1) for n, each in enumerate(asked)
    )
    first = scenarios[0]
    return Project((Article(COLOURED, first.terms, plan=first.plan, scenarios=scenarios),))


def facts(project):
    def asked(part):
        demand = part.demand
        plan = part.plan and part.plan.to_dict()
        return demand.to_dict(), list(map(type, demand.notes)), demand.source, part.terms, plan

    return project.current, [
        (
            a.details,
            a.origin,
            asked(a),
            [vars(s) | dict.fromkeys(("demand", "plan"), asked(s)) for s in a.scenarios],
        )
        for a in project.articles
    ]


def rewritten(path, change):
    with zipfile.ZipFile(path) as zipped:
        members = {name: zipped.read(name) for name in zipped.namelist()}
    index = json.loads(members["project.json"])
    change(index)
    with zipfile.ZipFile(path, "w") as zipped:
        for name, data in (members | {"project.json": json.dumps(index)}).items():
            zipped.writestr(name, data)


@pytest.fixture
def path(tmp_path):
    write_project(example(), tmp_path / "p.lotsmith")
    return tmp_path / "p.lotsmith"


@pytest.mark.parametrize("made", [example, example_in_colours])
def test_a_project_comes_back_whole(tmp_path, made):
    project = made()
    write_project(project, tmp_path / "p.lotsmith")
    assert facts(read_project(tmp_path / "p.lotsmith")) == facts(project)


def test_a_project_of_format_1_opens_whole():
    project = read_project(SAVED / "project-1.lotsmith")
    first, second = project.articles
    assert (project.current, first.details) == (1, Details("Tee", "navy", "Mill & Co", "0042", 4.5))
    assert first.origin == Origin(("gone/d.xlsx",), READING)
    assert [each.pricing for each in first.scenarios] == [(4.5, "")] * 3
    assert first.demand.to_dict() == DEMAND.to_dict()
    assert (second.demand.values == 2 * VALUES).all()
    assert [each.terms for each in first.scenarios] == list(map(parse_terms, ASKED))
    assert [each.accepted for each in first.scenarios] == [False, True, False]
    for each, asked in zip(first.scenarios, ASKED, strict=True):
        assert each.plan.objective == pytest.approx(lotsmith.plan(DEMAND, **asked).objective)
    assert first.plan.usual.lot_types[0].pieces == (1, 2, 1)


def test_a_project_of_format_2_opens_whole():
    first, expected = read_project(SAVED / "project-2.lotsmith").articles[0], example().articles[0]
    assert (first.details, first.origin) == (expected.details, expected.origin)
    assert first.demand.to_dict() == DEMAND.to_dict()
    assert [each.pricing for each in first.scenarios] == PRICES
    assert [each.terms for each in first.scenarios] == list(map(parse_terms, ASKED))
    assert first.order.plan.objective == pytest.approx(expected.order.plan.objective)


def test_a_project_of_format_3_opens_whole():
    article = read_project(SAVED / "project-3.lotsmith").article
    for each, (demand, asked) in zip(article.scenarios, ASKED_IN_COLOURS, strict=True):
        assert (each.demand.to_dict(), each.terms) == (demand.to_dict(), parse_terms(asked))
        used = each.plan.to_dict()["terms"]  # a later release may fill in other defaults
        assert each.plan.objective == pytest.approx(lotsmith.plan(demand, **used).objective)
    shared, separate, mixed, split, mix = (each.plan for each in article.scenarios)
    assert article.order.plan is separate
    assert shared.loose_by_size.any()
    pinned = {(line.colour, line.ratio, lots) for line, lots in separate.packs()[0]}
    assert pinned == {("Navy", (1, 2, 1), 2), ("001", (0, 1, 1), 1)}
    assert (mixed.stacking, mixed.demand.colours) == (None, ("Navy", "001"))
    assert {line.name for line in split.usual.lot_types} == {"A Navy", "A Red"}
    assert max(map(len, mix.packs())) == 2


def test_the_last_colour_of_a_table_is_kept(tmp_path):
    navy = without_colours(COLOURED, ["001"])
    write_project(Project((Article(navy, Terms()),)), tmp_path / "p.lotsmith")
    sizes = read_project(tmp_path / "p.lotsmith").article.demand.sizes
    assert [(each.colour, each.size) for each in sizes] == [("Navy", size) for size in "SML"]


def test_sets_and_settings_of_format_1_open_whole(user_folder):
    user_folder.mkdir()
    for name in ("lot-type-sets", "settings"):
        (user_folder / f"{name}.json").write_bytes((SAVED / f"{name}-1.json").read_bytes())
    kept = sets.stored_sets()
    assert kept["Basics"].family.members().tolist() == [[0, 2], [1, 1], [1, 3]]
    assert kept["Mill's packs"].for_sizes(("M", "S"))["lots"] == (Lot((2, 1)), Lot((1, 3)))
    assert settings.recent_files() == [Path("orders/spring.lotsmith"), Path("demand.xlsx")]


def test_a_newer_project_is_refused_and_left_alone(path):
    rewritten(path, lambda index: index.update(format=file.FORMAT + 1, articles="changed"))
    before = path.read_bytes()
    with pytest.raises(InputError, match="newer Lotsmith"):
        read_project(path)
    assert path.read_bytes() == before


def test_no_cut_or_flipped_byte_gives_another_project(path):
    data, expected, refused = path.read_bytes(), facts(read_project(path)), 0
    cuts = [data[:at] for at in range(0, len(data), 97)]
    flips = [data[:at] + bytes([data[at] ^ 16]) + data[at + 1 :] for at in range(0, len(data), 7)]
    for damaged in cuts + flips:
        path.write_bytes(damaged)
        try:
            assert facts(read_project(path)) == expected
        except InputError as error:
            refused += "p.lotsmith" in str(error)
    assert refused > len(cuts)


@pytest.mark.parametrize(
    "change",
    [
        lambda index: index["articles"][0]["plan"].update(objective=0.5),
        lambda index: index["articles"][0]["plan"].update(lots=[[9] * 5] * 2),
        lambda index: index["articles"][0]["terms"].update(exclude=["nobody"]),
        lambda index: index["demands"][0].update(sizes=["S"]),
        lambda index: index["articles"][0]["scenarios"][0].update(price=-1),
        lambda index: index.update(format=0),
        lambda index: index.update(articles=[]),
    ],
)
def test_content_that_does_not_add_up_is_refused(path, change):
    rewritten(path, change)
    with pytest.raises(InputError, match="is damaged"):
        read_project(path)


def test_orders_saved_under_other_rules_for_reserves_and_offers_open_as_they_were_placed():
    articles = read_project(SAVED / "project-3-deliveries.lotsmith").articles
    plans = [article.plan for article in articles]
    assert [plan.total for plan in plans] == [120, 119, 126, 227, 221, 226, 200, 164, 120, 80]
    held = [sum(line.reserve for line in plan.lot_types) for plan in plans]
    assert held == [6, 3, 9, 8, 7, 0, 0, 0, 6, 0]
    assert [plan.objective for plan in plans[6:]] == pytest.approx([96.52, 100.34, 28.624, 74.26])
