"""`lotsmith batch`."""

import sys
from pathlib import Path

import click

from ..order.readers import NAMES
from ..phrases import counted
from ..planning.terms.parsing import ungrouped_amount, whole
from .options import PATH, company_option, for_workbook_option, json_option, parsed_by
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
@for_workbook_option
@company_option
@json_option
def batch(
    season: Path,
    out: Path,
    jobs: int | None,
    scheduler: str | None,
    budget: float | None,
    for_: str | None,
    company: str,
    as_json: bool,
) -> None:
    """Plan every article of a season sheet.

    The sheet has a row for each article, with the columns article, demand (a path from the sheet's
    folder) and any term by its keyword. Run again, it plans only what has changed or is missing.
    """
    from ..season.batch import run_batch
    from ..season.folder import RECORDS
    from ..season.overview import assumption, overview_table
    from .progress import progress_bar

    try:
        with progress_bar() as progress:
            done = run_batch(season, out, jobs, scheduler, progress, company, for_, budget)
    except KeyboardInterrupt:
        if budget is None:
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
