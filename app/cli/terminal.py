"""Writing to the terminal. Users' text stays text, and a reader that has gone is no error."""

import errno
import json
import os
import re
import sys
from collections.abc import Iterable, Sequence

import click

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def print_line(text: str = "", *, bold: bool = False) -> None:
    _write(click.style(_printable(text), bold=bold or None))


def print_note(text: str, colour: str | None = None) -> None:
    _write(click.style(_printable(text), fg=colour), err=True)


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print_note(f"Note: {note}")


def print_json(answer: object) -> None:
    """Print the answer as JSON in ASCII, which reads the same in every code page."""
    _write(json.dumps(answer, allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]], *, left: int = 1) -> None:
    """Print a table whose first `left` columns are text, the rest numbers. The header may be []."""
    from rich.cells import cell_len

    # Rich's own tables cut cells to fit the terminal, and half a number is a wrong number.
    lines = [
        [_printable(cell).replace("\n", " ") for cell in row] for row in (header, *rows) if row
    ]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for index, line in enumerate(lines):
        pads = [" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True)]
        cells = [
            cell + pad if column < left else pad + cell
            for column, (cell, pad) in enumerate(zip(line, pads, strict=True))
        ]
        print_line("  ".join(cells).rstrip(), bold=bool(header) and index == 0)


def _printable(text: str) -> str:
    """Blank out control characters, so that a name cannot move the cursor or change the colour."""
    return _CONTROL.sub(" ", text)


def _write(text: str, *, err: bool = False) -> None:
    """Print the text. Once the reader has closed the pipe, discard all further output."""
    try:
        click.echo(text, err=err)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows has EINVAL for a closed pipe
            raise
        # From here on the stream leads nowhere, which also lets Python flush it on exit.
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, (sys.stderr if err else sys.stdout).fileno())
        os.close(nowhere)
