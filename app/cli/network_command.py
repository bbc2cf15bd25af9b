"""`lotsmith network`."""

import sys
from pathlib import Path

import click

from ..files import check_not_an_input, check_writable
from ..planning.terms import parsing
from .options import EXIT_STATUS, PATH, json_option, parsed_by
from .terminal import print_json, print_line, print_note, print_notes, print_table


@click.command()
@click.argument("file", type=PATH)
@click.option("--out", type=PATH, metavar="FILE", help="Write the answer as an .xlsx workbook.")
@click.option(
    "--gap",
    metavar="PCT",
    default="0",
    callback=parsed_by(parsing.percent),
    help="Stop once proved within PCT % of the best.",
)
@click.option(
    "--time-limit",
    metavar="S",
    default="60",
    callback=parsed_by(parsing.seconds),
    help="Stop after S seconds (default 60; inf for never).",
)
@click.option("--decimal", metavar="MARK", help="The decimal mark of numbers that are text.")
@json_option
def network(
    file: Path, out: Path | None, gap: float, time_limit: float, decimal: str | None, as_json: bool
) -> None:
    """Find which warehouses to run, and which of them serves each branch."""
    from ..network.reading import read_chain
    from ..network.serving import Service, serve
    from ..network.workbook import warehouse_table, write_service
    from ..tables.options import reading_from_flags
    from .progress import searching

    if out:
        check_not_an_input(out, file)
        check_writable(out, ".xlsx")
    chain = read_chain(file, reading_from_flags(decimal=decimal).decimal)
    with searching() as (stop, update):

        def report(so_far: Service) -> None:
            update(f"{so_far.headline} Ctrl-C keeps the best so far.")

        service = serve(chain, gap=gap, time_limit=time_limit, stop=stop, on_progress=report)
    print_notes(service.notes)
    found = service.outcome.design is not None
    if as_json:  # before the file, which may have been locked during a long search
        print_json(service.to_dict())
    else:
        print_line(service.headline, bold=True)
        for reason in service.reasons:
            print_line(reason)
        if found:
            table = warehouse_table(service)
            rows = [
                [str(name), f"{count:,.0f}", f"{pieces:,.0f}", *(f"{cost:,.2f}" for cost in costs)]
                for name, count, pieces, *costs in (*table.rows, table.total or ())
            ]
            print_table(list(table.header), rows)
    if out and found:
        write_service(service, out, file.name)
        print_note(f"Wrote {out}")
    elif out:
        print_note(f"There is no design, so {out} was not written.")
    sys.exit(EXIT_STATUS[service.outcome.status])
