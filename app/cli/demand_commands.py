"""The commands that make a demand sheet."""

from pathlib import Path

import click

from ..errors import InputError
from .terminal import print_note


@click.command()
@click.argument("file", type=click.Path(path_type=Path), default="demand.xlsx")
def template(file: Path) -> None:
    """Write a demand workbook to fill in."""
    from ..order.demand_file import write_template

    if file.exists():
        raise InputError(f"{file} exists already. Give the template another name.")
    write_template(file)
    print_note(f"Wrote {file}")
