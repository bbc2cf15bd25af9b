"""`lotsmith plan`."""

from __future__ import annotations

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..errors import InputError
from ..files import check_not_an_input, is_one_of
from ..order.readers import ERP, LABELS, check_is_order, files_for
from ..phrases import quoted
from ..planning.terms.declared import FILES
from ..project.details import LISTS
from ..project.money import agreed_currency
from .options import (
    EXIT_STATUS,
    PATH,
    company_option,
    detail_options,
    erp_option,
    for_option,
    json_option,
    list_options,
    reading_options,
    term_options,
)
from .saving import project_at, save_project
from .terminal import print_json, print_note, print_notes

if TYPE_CHECKING:
    from ..project.model import Article, Project, Scenario
    from ..stock.sought import Sought


@click.command()
@click.argument("file", type=PATH, required=False)
@click.option("--sample", is_flag=True, help="Plan the generated sample chain in place of FILE.")
@click.option("--sample-in-colours", is_flag=True, help="Plan its article in three colours.")
@term_options
@click.option("--set", "set_name", metavar="NAME", help="Choose from a kept set of lot-types.")
@click.option("--scenario", metavar="NAME", help="Start from this scenario of the project.")
@click.option("--without", metavar="TERM", multiple=True, help="Drop a stored term, such as pin.")
@click.option("--out", type=PATH, metavar="FILE", help="Write the order as .xlsx, .csv or .pdf.")
@for_option
@list_options
@erp_option
@click.option("--save", type=PATH, metavar="FILE", help="Keep it all in a .lotsmith project.")
@company_option
@detail_options
@json_option
@reading_options
def plan(
    file: Path | None,
    sample: bool,
    sample_in_colours: bool,
    set_name: str | None,
    scenario: str | None,
    without: tuple[str, ...],
    out: Path | None,
    for_: str | None,
    lists: dict[str, Path],
    erp: dict[str, str],
    save: Path | None,
    company: str,
    as_json: bool,
    terms: dict[str, Any],
    details: dict[str, Any],
    reading: dict[str, Any],
) -> None:
    """Plan an order from a demand sheet or a project.

    Terms left out are chosen from the data, and the summary states those used. A project gives its
    accepted order, or else its plan as stored, unless a flag asks for another. Ctrl-C ends the
    search and gives the best plan so far.
    """
    from ..order.export import check_target, write_order
    from ..planning.flag_overrides import dropped, repacked
    from ..planning.terms.objective import weights_file
    from ..project.merging import Seen
    from ..sample import sample_article
    from .plan_report import print_result
    from .progress import plan_watched

    if (sample or sample_in_colours) == (file is not None):
        raise click.UsageError("Give either a demand FILE or --sample.")
    if for_ and not out:
        raise click.UsageError(f"--for {for_} says whom a file is for. Name the file with --out.")
    for name in LISTS:  # they are kept among the details, and dropping them asks for no search
        if name in (each.lstrip("-") for each in without):
            without = tuple(each for each in without if each.lstrip("-") != name)
            details[name] = ()
    named = [*map(terms.get, FILES), weights_file(terms.get("objective")), *lists.values()]
    inputs = list(filter(None, named))
    if file is None:
        file, own = sample_article(in_colours=sample_in_colours)
        terms = {**vars(repacked(dropped(own, without), terms)), **terms}
    if "price" in (name.lstrip("-") for name in without):  # it is kept among the details
        details.setdefault("price", (None, ""))
    written = files_for(out, for_) if out else []
    for each in written:
        check_not_an_input(each, file, save, *inputs)
    if out:
        check_target(out, for_)
    seen = project_at(save) if save else Seen()
    in_place = seen.project if save and is_one_of(save, [file]) else None
    project = _opened(file, reading, details, in_place)
    for each in written:
        check_not_an_input(each, *project.files, *(seen.project.files if seen.project else ()))
    details |= _read_lists(lists, details.get("article", project.article.details.article))
    if "available" in terms:
        project = project.with_article(project.article.securing_order())
    # `article` is what --save keeps, and `shown` is what is printed and written.
    article, accepted = project.article, project.article.accepted
    if scenario is not None:
        article = _returned_to(article, scenario, keeping_screen=save is not None)
    sought = _with_details(article, details).sought
    article = shown = _with_details(_with_terms(article, terms, without, set_name, sought), details)
    if accepted and not (terms or without) and set_name is None and scenario is None:
        shown = _with_details(project.article.returned_to(accepted), details)
    if out or lists:
        _check_details(shown, company, out, for_, lists)
    result = shown.plan
    if result is None or (shown is article and article.terms.sweep):
        result = plan_watched(shown.demand, shown.terms)
    if shown is article:
        article = shown = replace(article, plan=result if result.outcome.plan else None)
    against = article.ordered_before(result)
    heading = shown.details_of(shown.on_screen) if shown.on_screen else shown.details
    if accepted and not result.terms.available:
        _say_whether_accepted(shown, accepted)
    print_notes(result.notes)
    try:
        if save:
            kept = article.made_from(inputs)
            if seen.project is None or in_place:
                save_project(project.saving(kept), save, seen)
            else:
                save_project(_with_order_secured(seen.project, kept).updated(kept), save, seen)
        if out and result.outcome.plan:
            keywords: dict[str, Any] = vars(heading) | {"company": company, "for_": for_}
            write_order(result, out, **keywords, erp=erp, against=against)
            print_note(f"Wrote {' and '.join(map(str, written))}")
        elif out:
            print_note(f"There is no plan, so {out} was not written.")
    finally:  # a target that was locked meanwhile must not cost the result of a long search
        if as_json:
            print_json(result.to_dict())
        else:
            print_result(result, heading, against)
    sys.exit(EXIT_STATUS[result.status])


def _opened(
    file: Path, reading: dict[str, Any], details: dict[str, Any], already_read: Project | None
) -> Project:
    """Return the project in the file, or a new one around the demand sheet in it."""
    from ..demand.marks import read_marks
    from ..planning.terms.declared import Terms
    from ..project.file import is_project, read_project
    from ..project.model import Article, Origin, Project
    from ..tables.options import reading_from_flags
    from ..tables.readers.demand import read_file

    if not is_project(file):
        choices = reading_from_flags(**reading)
        origin = Origin((str(file.absolute()),), choices, products=read_marks(file).products)
        project = Project((Article(read_file(file, choices), Terms(), origin=origin),))
    elif reading:
        raise InputError(f"{file.name} is a project, so it takes no flags for reading a sheet.")
    else:
        project = already_read or read_project(file)
        if "article" in details and len(project.articles) > 1:
            project = project.showing(details.pop("article"), details.get("colour", ""))
        elif len(project.articles) > 1:
            count, name = len(project.articles), project.article.name
            print_note(f'Of {count} articles this is "{name}". Choose another with --article.')
    return project


def _with_terms(
    article: Article,
    given: dict[str, Any],
    without: tuple[str, ...],
    set_name: str | None,
    sought: Sought,
) -> Article:
    from ..planning.flag_overrides import amended, dropped
    from ..project.sets import named_set

    terms = amended(article.demand, dropped(article.own_terms, without), given, sought)
    if set_name is not None:
        lot_set = named_set(set_name)
        terms = lot_set.applied(article.demand, terms)
        if note := lot_set.note(article.demand, terms):
            print_note(note)
    return article.asking(article.demand, article.sharing_out(terms))


def _returned_to(article: Article, name: str, *, keeping_screen: bool) -> Article:
    """Return the article with this scenario on screen.

    With `keeping_screen`, the plan that was on screen is kept as a scenario, lest saving lose it.
    """
    scenario, on_screen = article.scenario(name), article.on_screen
    if keeping_screen and on_screen and not article.kept_as(on_screen):
        article = article.keeping_screen(f"Before {scenario.name}")
        print_note(f"The plan that was on screen is kept as {quoted(article.scenarios[-1].name)}.")
    return article.returned_to(scenario)


def _with_details(article: Article, given: dict[str, Any]) -> Article:
    given = dict(given)
    if "price" in given:
        given["price"], sign = given["price"]
        try:
            given["currency"] = agreed_currency(
                given.get("currency", article.details.currency), sign
            )
        except InputError as error:
            if "currency" in given:
                raise InputError(f"--price: {error}") from None
            given["currency"] = sign  # a flag overrules what is stored
    details = replace(article.details, **given)
    details.check_dates()
    return article.described_by(details)


def _read_lists(lists: dict[str, Path], article: str) -> dict[str, Any]:
    from ..tables.readers.lists import read_list

    return {name: read_list(name, path, article) for name, path in lists.items()}


def _check_details(
    article: Article, company: str, out: Path | None, for_: str | None, lists: dict[str, Path]
) -> None:
    """Raise before the search what writing the order with these details would raise after it."""
    from ..order.codes import codes_of
    from ..order.dispatch import warehouses_of
    from ..planning.selecting.selection import select

    check_is_order(article.terms, for_)
    details, is_pdf = article.details, out and out.suffix.lower() == ".pdf"
    if not (is_pdf or details.codes or details.warehouses):
        return
    planned = select(article.demand, article.terms).selection.demand
    warehouses_of(planned, details)
    if "codes" in lists or for_ == ERP:
        codes_of(planned.sizes, details)
    if is_pdf and for_ != LABELS:
        from ..order.pdf import check_letters

        check_letters(details, company, planned.sizes)


def _with_order_secured(project: Project, article: Article) -> Project:
    """Protect the order of the project's article of the same name, if `article` shares out lots."""
    shares = bool(article.terms.available)
    own = (a.securing_order() if shares and a.name == article.name else a for a in project.articles)
    return replace(project, articles=tuple(own))


def _say_whether_accepted(shown: Article, accepted: Scenario) -> None:
    name, plan = quoted(accepted.name), shown.on_screen
    if plan and accepted.orders_as(plan):
        print_note(f"This is the accepted order, {name}.")
    elif plan and accepted.has_plan_of(plan):
        print_note(f"This is not the accepted order: it is the plan of {name} at another price.")
    else:
        print_note(f"This is not the accepted order, which is {name}.")
