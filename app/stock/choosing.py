"""Choosing an article's products and colours among those of a file of stock."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..demand.editing import columns_by_colour, without_colours
from ..demand.ledger import Ledger
from ..demand.table import Demand
from ..demand.variants import size_of, sizes_in
from ..errors import InputError
from ..phrases import Doubt, Message, counted, listed, loosely, phrase, quoted
from ..tables.cells.words import says
from ..tables.options import Role
from ..tables.preview import Preview
from ..tables.readers.demand import read_file
from ..tables.readers.sales.files import tables_of
from .counts import table_of, variants_of
from .exports import product_and_colour
from .sought import Sought, WhichOne


def stock_in(preview: Preview, sought: Sought) -> Demand:
    """Return the article's stock in a file that was read without an error. May raise WhichOne."""
    assert isinstance(preview.source, Path)
    table, ledger, file = preview.demand, preview.ledger, preview.source.name
    if sought.products and (ledger is None or ledger.products == ("",)):
        remedy = "Name it with --on-hand-with column=product=HEADER."
        raise InputError(Message(f"{file} has no column of products.", by_flag=remedy))
    if ledger:
        ledger = _with_colours_of_names(ledger, sought.planned_colours or ())
        products, notes = _products(preview, ledger, sought)
        if table is None or len(products) < len(ledger.products):
            table = _table_of_products(preview, ledger, products)
        table = replace(table, notes=(*notes, *table.notes))
    assert table is not None
    has_others = bool(ledger and sum(map(bool, ledger.colours)) > 1)
    return _in_sought_colours(table, sought, file, has_others).made_from([preview.source])


def offers_of(ledger: Ledger, first: Sequence[str] = ()) -> dict[str, str]:
    """Map each product to its name and description, beginning with the `first` ones."""
    about = ledger.descriptions
    return {p: f"{p}  {about.get(p, '')}".strip() or "blank" for p in (*first, *ledger.products)}


def _products(preview: Preview, ledger: Ledger, sought: Sought) -> tuple[list[str], list[str]]:
    """Return the products that are the article, and a note on them."""
    file, every = preview.source.name, list(ledger.products)
    if every == [""]:
        return every, []

    def note(products: Sequence[str], why: str = "") -> str:
        names = listed([quoted(product) for product in products], 5)
        return phrase("Of {}, the article is {}{}.", counted(len(every), "product"), names, why)

    if sought.products:
        found = [p for name in sought.products for p in _named_by_user(ledger, name, file)]
        return (found := list(dict.fromkeys(found))), [note(found)]
    if len(every) == 1:
        return every, [] if preview.demand else [f"The only product is {quoted(every[0])}."]
    for found, is_sure in _candidates(preview, ledger, sought):
        if found and not _overlap(ledger, found):
            unsure = Doubt(note(found, ", from which the demand was estimated"))
            return found, [note(found) if is_sure else unsure]
        if found:
            asked = phrase("{} has {:,} products that could be the article.", file, len(found))
            raise WhichOne(asked, "product", offers_of(ledger, found))
    if len(_items(ledger, every)) == len(every):  # each is the code of one colour and size
        if preview.demand or not _overlap(ledger, every):
            return every, []
    elif preview.demand and not _overlap(ledger, every):
        return every, [Doubt(f"{listed(list(map(quoted, every)), 5)} were read as one article.")]
    called = f", and none is called {quoted(sought.name)}" if sought.name else ""
    asked = phrase("{} holds the stock of {:,} products{}.", file, len(every), called)
    raise WhichOne(asked, "product", offers_of(ledger, _resembling(ledger, sought.name)))


def _candidates(
    preview: Preview, ledger: Ledger, sought: Sought
) -> Iterator[tuple[list[str], bool]]:
    """Yield the products that each fact points to, from the strongest, and whether that is sure."""
    if sought.codes:
        yield _with_codes(preview, ledger, sought.codes), True
    if sought.name:
        colours = filter(None, sought.planned_colours or [sought.colour])
        yield _called(ledger, [f"{sought.name} {colour}" for colour in colours]), True
        yield _called(ledger, [sought.name]), True
    yield _called(ledger, sought.estimated_from), False


def _key(name: str) -> str:
    """Return a key that two spellings of a name share, as "Basic Tee" and "basic-tee" do."""
    return loosely(" ".join(re.findall(r"[^\W_]+", name)) or name)


def _called(ledger: Ledger, names: Collection[str]) -> list[str]:
    """Return the products whose code or description is one of these names."""
    keys, about = set(map(_key, names)), ledger.descriptions
    return [p for p in ledger.products if keys & {_key(p), _key(about.get(p) or p)}]


def _resembling(ledger: Ledger, name: str) -> list[str]:
    """Return the products whose code or description contains the name."""
    key = _key(name)
    return [product for product, text in offers_of(ledger).items() if key and key in _key(text)]


def _named_by_user(ledger: Ledger, name: str, file: str) -> list[str]:
    """Return the products that the user means by a code, a name or wildcards, or ask again."""
    if name in ledger.products:
        return [name]
    if "*" not in name and (found := _called(ledger, [name])):
        if not _overlap(ledger, found):
            return found
        asked = phrase("{} has {:,} products that are called {}.", file, len(found), quoted(name))
        raise WhichOne(asked, "product", offers_of(ledger, found))
    if found := [p for p in ledger.products if fnmatchcase(p.casefold(), name.casefold())]:
        return found
    asked = f"{file} has no product {quoted(name)}."
    raise WhichOne(asked, "product", offers_of(ledger, _resembling(ledger, name)))


def _with_codes(preview: Preview, ledger: Ledger, codes: Sequence[str]) -> list[str]:
    """Return the products that have one of these codes, in any column of products or codes."""
    layout, sheet = preview.layout, preview.sheet
    assert layout
    assert sheet
    assert isinstance(preview.source, Path)
    wanted, own = set(map(loosely, codes)), layout.column(Role.PRODUCT)
    naming = layout.size if own is None else own
    columns = {naming, *(at for at, name in enumerate(layout.headings) if says(name, "product"))}

    def has_code(cell: str) -> bool:
        return loosely(cell[1:].partition("]")[0] if cell.startswith("[") else cell) in wanted

    tables = tables_of(preview.source, preview.reading)
    table = next(each for each in tables if each.head.name == sheet.name)
    body = table.load(layout.header, sorted(columns), None, lambda *_: None)
    rows = np.logical_or.reduce([body.columns[at].rows_where(has_code) for at in columns])
    cells = body.columns[naming].only(rows).values
    found = {product_and_colour(cell)[0] if own is None else str(cell) for cell in cells}
    return [product for product in ledger.products if product in found]


def _items(ledger: Ledger, products: Collection[str]) -> NDArray[np.int64]:
    """Return the number of the colour and size of each different item of these products."""
    own, count = ledger.where(ledger.rows_of(products)), len(ledger.products)
    return np.unique(variants_of(own) * count + own.product) // count


def _overlap(ledger: Ledger, products: Collection[str]) -> bool:
    """Tell whether two of the products share a colour and size, and so are not one article."""
    items = _items(ledger, products)
    return len(np.unique(items)) < len(items)


def _with_colours_of_names(ledger: Ledger, planned: Sequence[str]) -> Ledger:
    """Give rows without a colour the planned one in which their product's name ends."""
    if not planned or "" not in ledger.colours:
        return ledger
    colours = tuple(dict.fromkeys((*ledger.colours, *planned)))
    longest_first = sorted(planned, key=len, reverse=True)
    named = []
    for product in ledger.products:
        name = _key(ledger.descriptions.get(product) or product)
        ending = (colour for colour in longest_first if name.endswith(f" {_key(colour)}"))
        named.append(colours.index(next(ending, "")))
    codes = ledger.colour_codes
    codes = np.where(codes == colours.index(""), np.array(named, np.int32)[ledger.product], codes)
    return replace(ledger, colours=colours, colour=codes)


def _table_of_products(preview: Preview, ledger: Ledger, products: Sequence[str]) -> Demand:
    """Return the stock of these products. Only the reader of tables joins waists and lengths."""
    layout, reading = preview.layout, preview.reading
    assert layout
    at = layout.column(Role.PRODUCT)
    if at is not None and any(says(heading, "second_size") for heading in layout.headings):
        where = (*reading.where, *((layout.headings[at], product) for product in products))
        with suppress(InputError):  # the ledger's notes then say that lengths were added up
            return read_file(preview.source, replace(reading, where=where))
    return table_of(ledger, ledger.rows_of(products))


def _in_sought_colours(table: Demand, sought: Sought, file: str, has_others: bool) -> Demand:
    """Keep the colours that are meant. `has_others` says that the file has several in all."""
    own = columns_by_colour(table)
    if not own or (sought.planned_colours != () and not sought.colours):
        return table
    if len(own) == 1 and not (sought.colours or (sought.colour and has_others)):
        return table
    offers, wanted = {name: name for name in own}, sought.colours or (sought.colour,)
    if wanted == ("",):
        asked = phrase(
            "{} has the stock in {:,} colours, and the article has none.", file, len(own)
        )
        raise WhichOne(asked, "colour", offers)
    for name in wanted:
        if _key(name) not in map(_key, own):
            raise WhichOne(f"{file} has no stock of it in {quoted(name)}.", "colour", offers)
    kept = [name for name in own if _key(name) in map(_key, wanted)]
    table = replace(without_colours(table, own.keys() - kept), notes=table.notes)
    values, sizes = table.values, table.sizes
    if not sought.planned_colours:  # the colours are added up
        sizes = sizes_in(table.sizes)
        values = values @ np.array([[size_of(c) == size for size in sizes] for c in table.sizes])
    note = phrase("Of {}, the article is in {}.", counted(len(own), "colour"), listed(kept))
    return replace(table, sizes=sizes, values=values, notes=(note, *table.notes))
