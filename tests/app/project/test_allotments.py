"""A season's constraint stands beside the buyer's terms, and can be lifted without a trace."""

from dataclasses import replace
from pathlib import Path

import pytest

from lotsmith.phrases import Doubt
from lotsmith.planning.planner import plan_terms
from lotsmith.planning.terms.declared import Terms
from lotsmith.project.file import read_project, write_project
from lotsmith.project.merging import merged
from lotsmith.project.season import Season

SAVED = Path(__file__).parents[2] / "saved"


@pytest.fixture
def project():
    """A budget of format 3 cut three articles from 73, 71 and 100 pieces."""
    return read_project(SAVED / "project-3-budget.lotsmith")


def test_a_cut_of_format_3_becomes_an_allotment_with_both_plans(project):
    cut = project.articles[0]
    assert (cut.plan.total, cut.terms.between, cut.asked.between) == (53, (0, 53), None)
    assert (cut.asked.per_size, cut.scenarios) == (None, ())
    assert (cut.lifted().plan.total, cut.lifted().terms) == (73, cut.own_terms)


def test_what_the_buyer_did_in_format_3_stays(project):
    _, edited, accepted, named_alike = project.articles
    assert (edited.asked.lot_types, edited.plan.total, edited.is_cut) == (1, 44, True)
    assert (accepted.order.plan.total, accepted.strays, accepted.allotment) == (60, False, None)
    assert (named_alike.allotment, named_alike.plan.total) == (None, 90)
    assert [len(each.scenarios) for each in project.articles[1:]] == [2, 2, 2]


def test_an_edit_keeps_the_allotment_out_of_the_terms_whichever_terms_it_starts_from(project):
    cut = project.articles[0]
    for start in (cut.terms, cut.own_terms):
        edited = cut.asking(cut.demand, replace(start, lot_types=1))
        assert edited.asked == replace(cut.asked, lot_types=1)
        assert (edited.terms.between, edited.plan, edited.lifted().plan) == ((0, 53), None, None)
        assert cut.asking(cut.demand, start) is cut


def test_another_quantity_ends_the_allotment(project):
    cut = project.articles[0]
    edited = cut.asking(cut.demand, replace(cut.terms, total=200))
    assert (edited.allotment, edited.asked) == (None, replace(cut.asked, total=200))


def test_each_kept_plan_comes_back_with_its_own_order(project):
    cut = project.articles[0].keeping_screen("Cut")
    both = replace(cut, scenarios=cut.lifted().keeping_screen("Free").scenarios)
    for article in (both, both.lifted()):
        for name, pieces in ("Cut", 53), ("Free", 73):
            back = article.returned_to(article.scenario(name))
            assert back.plan.total == plan_terms(back.demand, back.terms).total == pieces


def test_a_new_price_outdates_the_plan_only_where_it_is_a_term(project):
    priced = project.articles[3]
    plain = priced.asking(priced.demand, replace(priced.asked, aim=Terms().aim, retail=None))
    plain = replace(plain, plan=plan_terms(plain.demand, plain.terms))
    dearer = replace(priced.details, price=8.0)
    assert (priced.with_details(dearer).plan, priced.with_details(dearer).terms.price) == (None, 8)
    assert (plain.with_details(dearer).plan, plain.terms.price) == (plain.plan, None)


def test_the_budget_is_saved_and_survives_a_save_by_someone_else(project, tmp_path):
    write_project(replace(project, season=Season(1100.5)), tmp_path / "p.lotsmith")
    theirs = read_project(tmp_path / "p.lotsmith")
    assert theirs.articles[0].lifted().plan.total == 73
    assert merged(project, project.without_article(), theirs)[0].season == Season(1100.5)


def test_a_project_of_format_4_opens_whole():
    project = read_project(SAVED / "project-4.lotsmith")
    cut = project.article
    assert (project.season, cut.plan.total, cut.lifted().plan.total) == (Season(1100), 53, 73)
    (note,) = cut.demand.notes
    assert (isinstance(note, Doubt), note.finding) == (True, "1,200 rows were not read.")
    assert "--where" in note
    assert [each.pricing for each in project.articles[2].scenarios] == [(7, "")] * 2
