"""One sentence on how a file is read, and whether the buyer has yet to see it."""

from pathlib import Path

from ...demand.sizes import parse_size
from ...demand.variants import size_of, sizes_in
from ...errors import InputError
from ...phrases import Guess, KnownExport, capitalized, listed
from ...stock.counts import latest_count
from ...tables import remembered
from ...tables.cells.colours import mentions_colour
from ...tables.cells.words import WORDS, heading_role, is_description, says
from ...tables.options import Role, Shape
from ...tables.preview import Preview
from ...tables.roles.columns import locate
from ..widgets.numerals import amount, number

_LONGEST_HEADING = 30
_FURTHER = {
    Role.SECOND_SIZE: "halves of sizes",
    Role.COLOUR: "colours",
    Role.PRODUCT: "products",
    Role.DATE: "dates",
    Role.PACK: "pieces per pack",
    Role.RETURNS: "returns",
    Role.KIND: "types of row",
}


def sentence(preview: Preview) -> str:
    """Say where branches, sizes and pieces come from, in a preview that has read its table."""
    layout, demand, ledger = preview.layout, preview.demand, preview.ledger
    table = ledger or demand
    assert layout is not None
    assert table is not None
    total = float(ledger.pieces.sum()) if ledger else demand.total if demand else 0.0
    if ledger and preview.reading.holds == "stock":
        total = float(ledger.pieces[latest_count(ledger)[0]].clip(0).sum())
    pieces = f"{amount(total)} {'piece' if total == 1 else 'pieces'}"

    def headings(role: Role) -> str:
        return _names(preview, layout.columns(role))

    branches = "the headings" if layout.shape is Shape.TURNED else headings(Role.BRANCH)
    parts = [f"branches from {branches} ({number(len(table.branches))})"]
    if layout.shape is Shape.WIDE:
        parts.append(f"sizes from the headings ({listed(sizes_in(table.sizes), 8)})")
    elif layout.shape is Shape.ONE_SIZE:
        parts.append("one size")
    else:
        parts.append(f"sizes from {_names(preview, [layout.size])}")
    parts += [f"{name} from {headings(role)}" for role, name in _FURTHER.items() if headings(role)]
    if layout.shape in (Shape.WIDE, Shape.TURNED):
        parts.append(pieces)
    elif quantities := headings(Role.QUANTITY):
        parts.append(f"{pieces} from {quantities}")
    else:
        parts.append(f"{pieces}, one for each row")
    unread = _names(preview, _unread(preview))
    return capitalized(", ".join(parts)) + (f"; not read: {unread}" if unread else "")


def not_understood(preview: Preview) -> list[str]:
    """List what the sentence is shown for: the reader's guesses, or else the unknown headings."""
    layout, sheet = preview.layout, preview.sheet
    if layout is None or sheet is None:
        return []
    if guesses := [str(note) for note in layout.notes if isinstance(note, Guess)]:
        return guesses
    if preview.known_export or any(isinstance(note, KnownExport) for note in layout.notes):
        return []
    skipped = set(layout.columns(Role.IGNORE)) - set(_unread(preview))
    if layout.shape in (Shape.WIDE, Shape.TURNED, Shape.PERIODS):  # they name sizes and the like
        skipped.update(layout.columns(Role.QUANTITY))
    for heading in (*dict(preview.reading.where), *(name for _, name in preview.reading.columns)):
        try:
            skipped.add(locate(sheet, layout.headings, heading, ""))
        except InputError:  # it is the name of a colour or a sheet
            continue
    headings = (str(name) for at, name in enumerate(layout.headings) if at not in skipped)
    return [heading for heading in headings if heading and not _is_understood(heading)]


def is_unconfirmed(preview: Preview) -> bool:
    """Tell whether the buyer has yet to accept the sentence for this file."""
    source, holds = preview.source, preview.reading.holds
    accepted = remembered.recall(source, holds)[1] if isinstance(source, Path) else set()
    return not accepted.issuperset(not_understood(preview))


def accepted_with(preview: Preview) -> list[str]:
    """List what is remembered as seen once the buyer accepts this preview."""
    return list(dict.fromkeys([*preview.doubts, *not_understood(preview)]))


def _is_understood(heading: str) -> bool:
    known = heading_role(heading) or is_description(heading) or parse_size(size_of(heading))
    return bool(known) or heading == "#" or says(heading, *WORDS) or mentions_colour(heading)


def _unread(preview: Preview) -> list[int]:
    """Return the columns that hold something, and of which nothing is used."""
    layout, sheet = preview.layout, preview.sheet
    assert layout is not None
    assert sheet is not None
    used = {*layout.date_parts, *layout.other_sizes, layout.description, layout.line}
    rows = sheet.rows[layout.header + 1 : layout.header + 2000]
    ignored = (at for at in layout.columns(Role.IGNORE) if at not in used)
    return [at for at in ignored if any(row[at] for row in rows)]


def _names(preview: Preview, columns: list[int]) -> str:
    assert preview.sheet is not None
    names = [
        " ".join(preview.headings[at].split()) or preview.sheet.column_name(at) for at in columns
    ]
    return listed(
        [n if len(n) <= _LONGEST_HEADING else f"{n[:_LONGEST_HEADING]}…" for n in names], 5
    )
