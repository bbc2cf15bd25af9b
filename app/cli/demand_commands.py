"""The commands that show or make a demand sheet."""

from pathlib import Path
from typing import Any

import click

from ..errors import InputError
from ..files import check_not_an_input, check_writable
from ..planning.terms.parsing import MOST_PIECES, percent, whole
from .options import PATH, json_option, parsed_by, reading_options
from .terminal import print_json, print_note, print_notes


@click.command()
@click.argument("file", type=PATH)
@json_option
@reading_options
def show(file: Path, as_json: bool, reading: dict[str, Any]) -> None:
    """Print how a demand sheet is read."""
    from ..project.file import is_project, read_project
    from ..tables.readers.demand import read_demand
    from .demand_report import print_demand

    demand = read_project(file).article.demand if is_project(file) else read_demand(file, **reading)
    print_notes(demand.notes)
    if as_json:
        print_json(demand.to_dict())
    else:
        print_demand(demand)


@click.command()
@click.argument("sales", type=PATH, nargs=-1)
@click.option("--sample", is_flag=True, help="Use the generated sample history in place of SALES.")
@click.option("--deliveries", type=PATH, multiple=True, help="What the branches got. Repeatable.")
@click.option("--method", metavar="NAME", help="pooled (default), paper or separable.")
@click.option(
    "--sell-through",
    metavar="PCT",
    callback=parsed_by(percent),
    help="Where paper and separable cut a product's sales (default 50).",
)
@click.option("--products", metavar="PATTERN", multiple=True, help="Such as 47* or jeans.")
@click.option("--sizes", metavar="S,M", multiple=True, help="The new article's sizes.")
@click.option("--from", "from_", metavar="DATE", help="The first day of sales to use.")
@click.option("--until", metavar="DATE", help="The last day of sales to use.")
@click.option(
    "--total", metavar="N", callback=parsed_by(whole(1, MOST_PIECES)), help="Scale to N pieces."
)
@click.option("--exclude", metavar="A,B", multiple=True, help="Leave these branches out.")
@click.option(
    "--like", metavar="NEW=OLD", multiple=True, help="A branch copies another, or the chain."
)
@click.option("--by-colour", is_flag=True, help="Keep the colours apart, with one size curve.")
@click.option("--back-test", is_flag=True, help="Also try each method on the later sales.")
@click.option("--out", type=PATH, metavar="FILE", help="Write the demand as .xlsx or .csv.")
@json_option
@reading_options
def estimate(
    sales: tuple[Path, ...],
    sample: bool,
    out: Path | None,
    as_json: bool,
    reading: dict[str, Any],
    **given: Any,
) -> None:
    """Estimate demand from past sales."""
    from .. import estimating
    from ..order.demand_file import write_demand
    from ..sample import sample_history
    from .demand_report import print_estimate
    from .progress import progress_bar

    if sample == bool(sales):
        raise click.UsageError("Give either files of SALES or --sample.")
    if sample:
        sales, given["deliveries"] = ((path,) for path in sample_history())
    if out:
        check_not_an_input(out, *sales, *given["deliveries"])
        check_writable(out, ".xlsx", ".csv")
    keywords = {name: value for name, value in given.items() if value not in (None, ())}
    with progress_bar() as progress:
        demand = estimating.estimate(sales, on_progress=progress, **keywords, **reading)
    print_notes(demand.notes)
    if out:
        write_demand(demand, out)
        print_note(f"Wrote {out}")
    if as_json:
        print_json(demand.to_dict())
    else:
        print_estimate(demand)


@click.command()
@click.argument("file", type=PATH, required=False)
@click.option("--colours", metavar="A,B", default="", help="Give it rows for these colours.")
@click.option("--network", is_flag=True, help="Write the workbook for `lotsmith network` instead.")
def template(file: Path | None, colours: str, network: bool) -> None:
    """Write a demand workbook to fill in."""
    from ..network.example import write_example
    from ..order.demand_file import write_template

    if network and colours:
        raise click.UsageError("A network has no colours. Leave out --colours or --network.")
    file = file or Path("network.xlsx" if network else "demand.xlsx")
    if file.exists():
        raise InputError(f"{file} exists already. Give the template another name.")
    if network:
        write_example(file)
    else:
        write_template(file, [name.strip() for name in colours.split(",") if name.strip()])
    print_note(f"Wrote {file}")
