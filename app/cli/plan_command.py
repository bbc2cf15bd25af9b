"""`lotsmith plan`."""

from __future__ import annotations

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..errors import InputError
from .options import (
    EXIT_STATUS,
    PATH,
    detail_options,
    json_option,
    reading_options,
    spare_inputs,
    term_options,
)
from .terminal import print_json, print_note, print_notes

if TYPE_CHECKING:
    from ..project.model import Article, Project


@click.command()
@click.argument("file", type=PATH, required=False)
@click.option("--sample", is_flag=True, help="Plan the generated sample chain in place of FILE.")
@term_options
@click.option("--set", "set_name", metavar="NAME", help="Choose from a kept set of lot-types.")
@click.option("--scenario", metavar="NAME", help="Start from this scenario of the project.")
@click.option("--without", metavar="TERM", multiple=True, help="Drop a stored term, such as pin.")
@click.option("--out", type=PATH, metavar="FILE", help="Write the order as .xlsx, .csv or .pdf.")
@click.option("--save", type=PATH, metavar="FILE", help="Keep it all in a .lotsmith project.")
@detail_options
@json_option
@reading_options
def plan(
    file: Path | None,
    sample: bool,
    set_name: str | None,
    scenario: str | None,
    without: tuple[str, ...],
    out: Path | None,
    save: Path | None,
    as_json: bool,
    terms: dict[str, Any],
    details: dict[str, Any],
    reading: dict[str, Any],
) -> None:
    """Plan an order from a demand sheet or a project.

    Terms left out are chosen from the data, and the summary states those used. A project's plan is
    given as stored, unless a flag changes its terms. Ctrl-C ends the search and gives the best plan
    so far.
    """
    from ..order.export import check_target, write_order
    from ..planning.amending import dropped
    from ..project.file import write_project
    from ..sample import SAMPLE_TERMS, sample_path
    from .progress import plan_watched
    from .report import print_result

    if sample == (file is not None):
        raise click.UsageError("Give either a demand FILE or --sample.")
    if file is None:
        file, terms = sample_path(), {**vars(dropped(SAMPLE_TERMS, without)), **terms}
    if out:
        spare_inputs(out, file, terms.get("lots"))
        check_target(out)
    target = _project_at(save) if save else None
    project = _opened(file, reading, details)
    if out:
        spare_inputs(out, *(read for each in project.articles for read in each.origin.files))
    article = replace(project.article, details=replace(project.article.details, **details))
    if scenario is not None:
        article = article.returned_to(article.scenario(scenario))
    article = _with_terms(article, terms, without, set_name)
    result = article.plan
    if result is None or article.terms.sweep:
        result = plan_watched(article.demand, article.terms)
    print_notes(result.notes)
    try:
        if save:
            article = replace(article, plan=result if result.outcome.plan else None)
            if target is None or save.samefile(file):
                write_project(project.saving(article), save)
            else:
                write_project(target.updated(article), save)
            print_note(f"Wrote {save}")
        if out and result.outcome.plan:
            write_order(result, out, **vars(article.details))
            print_note(f"Wrote {out}")
        elif out:
            print_note(f"There is no plan, so {out} was not written.")
    finally:  # a target that was locked meanwhile must not cost the result of a long search
        if as_json:
            print_json(result.to_dict())
        else:
            print_result(result, article.details.price)
    sys.exit(EXIT_STATUS[result.status])


def _project_at(path: Path) -> Project | None:
    """What stands there already is added to, never written over."""
    from ..files import check_writable
    from ..project.file import SUFFIX, read_project

    if path.suffix.lower() != SUFFIX:
        raise InputError(f"--save {path}: a project's name must end in {SUFFIX}.")
    check_writable(path)
    return read_project(path) if path.exists() else None


def _opened(file: Path, reading: dict[str, Any], details: dict[str, Any]) -> Project:
    from ..planning.terms import Terms
    from ..project.file import is_project, read_project
    from ..project.model import Article, Origin, Project
    from ..tables.demand import read_file
    from ..tables.options import reading_from_flags

    if not is_project(file):
        choices = reading_from_flags(**reading)
        origin = Origin((str(file.absolute()),), choices)
        project = Project((Article(read_file(file, choices), Terms(), origin=origin),))
    elif reading:
        raise InputError(f"{file.name} is a project, so it takes no flags for reading a sheet.")
    else:
        project = read_project(file)
        if "article" in details and len(project.articles) > 1:
            project = project.showing(details.pop("article"), details.get("colour", ""))
        elif len(project.articles) > 1:
            count, name = len(project.articles), project.article.name
            print_note(f'Of {count} articles this is "{name}". Choose another with --article.')
    return project


def _with_terms(
    article: Article, given: dict[str, Any], without: tuple[str, ...], set_name: str | None
) -> Article:
    from ..planning.amending import amended, dropped
    from ..project.sets import named_set

    terms = amended(article.demand, dropped(article.terms, without), given)
    if set_name is not None:
        terms = named_set(set_name).applied(article.demand, terms)
    return article.asking(article.demand, terms)
