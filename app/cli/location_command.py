"""`lotsmith locate`."""

import sys
from pathlib import Path
from typing import Any

import click

from solver_core.location.methods import METHODS

from .options import EXIT_STATUS, PATH, json_option
from .terminal import print_json, print_line, print_notes

_STATUS = {
    "optimal": "Optimal (proved)",
    "feasible": "Not proved",
    "infeasible": "No solution exists",
    "unknown": "No solution found",
}


@click.command()
@click.argument("file", type=PATH)
@click.option("-p", "p", metavar="N", help="Open at most N sites.")
@click.option("--objective", metavar="NAME", help="As for plan. The default is the file's own.")
@click.option("--method", metavar="NAME", help=f"{', '.join(METHODS)}.")
@click.option("--gap", metavar="PCT", help="Stop once proved within PCT % of the best.")
@click.option("--time-limit", metavar="S", help="Stop after S seconds (default 60).")
@click.option("--seed", metavar="N", help="Seed of the search (default 0).")
@click.option("--capacities", is_flag=True, help="Keep the capacities that the file gives.")
@click.option("--capacity", metavar="N", help="Give every site this capacity.")
@click.option("--unserved-cost", metavar="C", help="A customer may stay unserved, at this cost.")
@json_option
def locate(file: Path, as_json: bool, **given: Any) -> None:
    """Solve a location problem from a benchmark file."""
    from ..location import api
    from .progress import ctrl_c

    with ctrl_c() as stop:
        found = api.locate(file, stop=stop, **{k: v for k, v in given.items() if v is not None})
    print_notes(found.notes)
    if as_json:
        print_json(found.to_dict())
    else:
        print_line(_STATUS[found.status], bold=True)
        if found.objective is not None:
            print_line(
                f"Objective {found.objective:,.10g}, bound {found.bound:,.10g}, "
                f"in {found.seconds:.2f} s."
            )
            print_line(f"Open sites: {', '.join(map(str, found.open)) or 'none'}")
    sys.exit(EXIT_STATUS[found.status])
