"""`lotsmith batch`."""

import sys
from pathlib import Path

import click

from ..files import is_one_of
from ..order.readers import NAMES
from ..phrases import counted
from ..planning.terms.declared import TERMS
from ..planning.terms.parsing import ungrouped_amount, whole
from .options import PATH, company_option, for_workbook_option, json_option, parsed_by
from .saving import project_at, save_project
from .terminal import print_json, print_line, print_note, print_notes, print_table


@click.command()
@click.argument("season", type=PATH)
@click.option("--out", type=PATH, metavar="FOLDER", required=True, help="Where the orders go.")
@click.option(
    "--jobs", metavar="N", callback=parsed_by(whole(1, 60)), help="Processes (default: one a core)."
)
@click.option("--scheduler", metavar="ADDRESS", help="Plan on the Dask cluster of this scheduler.")
@click.option(
    "--budget",
    metavar="AMOUNT",
    callback=parsed_by(ungrouped_amount),
    help="Choose the orders that earn most and together cost at most this.",
)
@click.option(
    "--time-limit",
    metavar="S",
    callback=parsed_by(TERMS["time_limit"].parse),
    help="Seconds for the search that ties the articles together.",
)
@click.option("--save", type=PATH, metavar="FILE", help="Keep the season as this project.")
@for_workbook_option
@company_option
@json_option
def batch(
    season: Path,
    out: Path,
    jobs: int | None,
    scheduler: str | None,
    budget: float | None,
    time_limit: float | None,
    save: Path | None,
    for_: str | None,
    company: str,
    as_json: bool,
) -> None:
    """Plan every article of a season sheet or a project.

    The sheet has a row for each article, with the columns article, demand (a path from the sheet's
    folder) and any term by its keyword. Run again, it plans only what has changed or is missing.
    """
    from ..season.articles import Sending
    from ..season.batch import run_batch
    from ..season.folder import RECORDS
    from ..season.overview import assumption, overview_table
    from ..season.reimport import saved_into
    from ..season.runners import OnWorkers
    from ..season.sources import Sources
    from .progress import progress_bar

    seen = save and project_at(save)
    sources, sending = Sources.read(season, budget), Sending.of(company, for_)
    try:
        with progress_bar() as progress, OnWorkers(jobs, scheduler, progress) as runner:
            done = run_batch(
                sources, out, runner, sending, time_limit=time_limit, saving=bool(save)
            )
    except KeyboardInterrupt:
        if sources.season.budget is None:
            print_note("What is planned is kept. The same command goes on from here.")
        else:
            print_note("The budget is not shared out. Run this again before you send any order.")
        raise
    print_notes([*done.notes, *(done.budget.notes if done.budget else ())])
    failed = [line for line in done.lines if line.error]
    for line in failed:
        print_note(f"{line.article or 'No name'}: {line.error}", "red")
    if noted := sum(bool(line.notes) for line in done.lines):
        print_note(f"The overview has notes on {counted(noted, 'article')}.")
    print_note(f"Wrote {done.overview}")
    if save and seen and done.project:
        project, remarks = done.project, list[str]()
        if seen.project and not is_one_of(save, [season]):
            project, remarks = saved_into(seen.project, project)
        print_notes(remarks)
        save_project(project, save, seen)
    elif save:
        print_note(f"No row could be read, so {save} was not written.")
    if for_:
        print_note(
            f"{done.overview.name} and the hidden folder {RECORDS} are private: they tell your "
            f"prices and any profit. Send the {NAMES[for_]} the orders only, not the folder.",
            "yellow",
        )
    if as_json:
        print_json(done.to_dict())
    else:
        table, assumed = overview_table(done.lines), assumption(done.lines)
        shown = (0, 1, 2, 4, 5) if assumed else (0, 1, 2, 5, 7)
        rows = [[_text(row[at]) for at in shown] for row in (*table.rows, table.total or ())]
        print_table([table.header[at] for at in shown], rows, left=2)
        for sentence in filter(None, [*(done.budget.describe() if done.budget else ()), assumed]):
            print_line(sentence)
        if done.reused:
            print_line(f"Unchanged since the last run: {counted(len(done.reused), 'article')}.")
    sys.exit(int(bool(failed)))


def _text(cell: str | float | None) -> str:
    return "" if cell is None else cell if isinstance(cell, str) else f"{cell:,.0f}"
