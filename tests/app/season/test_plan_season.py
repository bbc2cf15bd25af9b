"""Python, `batch` on a sheet and `batch` on a project plan a season alike."""

import json

import pytest

import lotsmith
from lotsmith.project.file import read_project
from tests.app.cli.commands import answer, run
from tests.app.season.sheets import plain_season, write_demand, write_season

PRICED = {"aim": "profit", "price": "7 EUR", "retail": 20}


def totals(said):
    return [each["total"] for each in said["articles"]]


def test_a_season_is_its_articles_plans_and_nothing_is_written(tmp_path):
    sheet = plain_season(tmp_path, 3, 8, supplier="Hai", price=2)
    before, season = set(tmp_path.rglob("*")), lotsmith.plan_season(sheet)
    demands = [lotsmith.read_demand(tmp_path / "demand" / f"{n}.csv") for n in range(3)]
    alone = [lotsmith.plan(demand, lot_types=2) for demand in demands]
    assert list(season.results) == ["A0", "A1", "A2"]
    assert season.objective == season.bound == pytest.approx(sum(r.objective for r in alone))
    assert (season.status, season.gap, set(tmp_path.rglob("*"))) == ("optimal", 0, before)
    (supplier,) = season.to_dict()["suppliers"]
    pieces = sum(each.total for each in alone)
    assert (supplier["supplier"], supplier["pieces"], supplier["value"]) == (
        "Hai",
        pieces,
        2 * pieces,
    )
    ratios = {tuple(line.pieces) for each in alone for line in each.lot_types}
    assert set(map(tuple, supplier["lot_types"][0]["ratios"])) == ratios
    said = answer("batch", sheet, "--out", tmp_path / "out")
    unnamed = [each | {"file": None} for each in said["articles"]]
    assert json.loads(json.dumps(season.to_dict())) == said | {
        "overview": None,
        "articles": unnamed,
    }


def test_a_name_that_stands_twice_has_its_colour_and_a_faulty_row_fails_alone(tmp_path):
    write_demand(tmp_path / "d.csv", 1, 6)
    rows = [{"article": "Polo", "colour": c, "demand": "d.csv"} for c in ("Navy", "Red")]
    rows += [{"article": "Tee", "demand": "d.csv"}, {"article": "Bad", "demand": "gone.csv"}]
    season = lotsmith.plan_season(write_season(tmp_path / "s.csv", rows))
    assert list(season.results) == [("Polo", "Navy"), ("Polo", "Red"), "Tee"]
    assert season.status == "feasible"
    assert "Bad: s.csv, row 5" in season.notes[0]
    rows[3] |= {"demand": "d.csv", "total": 2, "multiples": "1:2", "per_size": "1:2"}
    season = lotsmith.plan_season(write_season(tmp_path / "s.csv", rows))
    assert (season.status, season.objective, season.gap) == ("infeasible", None, None)


@pytest.mark.parametrize("keywords", [{"budget": -1}, {"budget": "much"}, {"time_limit": -1}])
def test_a_bad_keyword_is_refused_by_its_name(tmp_path, keywords):
    with pytest.raises(lotsmith.InputError, match=next(iter(keywords)).replace("_", "-")):
        lotsmith.plan_season(plain_season(tmp_path, 1), **keywords)


def test_a_budget_is_saved_with_the_season_and_holds_when_that_is_planned_again(tmp_path):
    sheet, project = plain_season(tmp_path, 3, 8, **PRICED), tmp_path / "p.lotsmith"
    free = totals(answer("batch", sheet, "--out", tmp_path / "a"))
    cut = answer("batch", sheet, "--out", tmp_path / "a", "--budget", 1400, "--save", project)
    assert 7 * sum(totals(cut)) <= 1400 < 7 * sum(free)
    saved = read_project(project)
    assert [each.plan.total for each in saved.articles] == totals(cut)
    assert [each.lifted().plan.total for each in saved.articles] == free
    assert {each.asked.between for each in saved.articles} == {None}
    assert answer("plan", project, "--article", "A1")["total"] == totals(cut)[1]

    season = lotsmith.plan_season(project)
    assert [each.total for each in season.results.values()] == totals(cut)
    assert season.objective - season.bound == pytest.approx(
        cut["budget"]["bound"] - cut["budget"]["profit"], abs=1e-6
    )
    assert totals(answer("batch", project, "--out", tmp_path / "b")) == totals(cut)
    again = answer("batch", project, "--out", tmp_path / "b")
    assert [each["reused"] for each in again["articles"]] == [True] * 3
    ample = answer("batch", project, "--out", tmp_path / "b", "--budget", 9000, "--save", project)
    assert totals(ample) == free
    assert not any(each.allotment for each in read_project(project).articles)


def test_saving_a_season_adds_to_a_project_and_spares_its_inputs(tmp_path):
    sheet, project = plain_season(tmp_path, 2, 8), tmp_path / "p.lotsmith"
    answer("plan", tmp_path / "demand" / "0.csv", "--article", "Own", "--save", project)
    answer("batch", sheet, "--out", tmp_path / "out", "--save", project)
    articles = read_project(project).articles
    assert [each.name for each in articles] == ["Own", "A0", "A1"]
    assert all(each.plan for each in articles)
    done = run("plan", project, "--article", "A1", "--out", sheet)
    assert (done.exit_code, sheet.read_text().startswith("article")) == (2, True)
    assert run("batch", sheet, "--out", tmp_path / "out", "--save", sheet).exit_code == 2
