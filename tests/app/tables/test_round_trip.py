"""A random table, written in a random ordinary form, reads back as itself."""

import csv
import gzip
import random

import openpyxl
import pytest

from lotsmith.errors import InputError
from lotsmith.tables.readers.demand import read_demand
from tests.app.tables.writers import WRITERS, zipped
from tests.effort import seeds

RUNS = [
    "XS S M L XL XXL 3XL",
    "34 36 38 40 42 44 46",
    "6 6.5 7 7.5 8 9 10",
    "36/38 40/42 44/46 48/50",
    "30x30 30x32 32x32 34x34",
    "2-3Y 4-5Y 6-7Y 10-11Y",
    "70A 75A 75B 80C",
    "92 98 104 110 116",
]
WORDS = [
    ("Branch", "Size", "Quantity", "Total"),
    ("Filial-Nr.", "Größe", "Menge", "Gesamtergebnis"),
    ("Magasin", "Taille", "Quantité", "Total général"),
    ("Tienda", "Talla", "Unidades", "Total"),
    ("Negozio", "Taglia", "Quantità", "Totale"),
    ("Winkel", "Maat", "Aantal", "Eindtotaal"),
]
NAMES = [
    "{:04}".format,
    str,
    "Köln {}".format,
    'Mall "{}", east; 2'.format,
    lambda number: "".join("aeioukmnrt"[int(digit)] for digit in f"{number:04}").title(),
]


def random_table(rng):
    run = rng.choice(RUNS).split()
    start = rng.randrange(len(run) - 2)
    sizes = run[start : rng.randint(start + 3, len(run))]
    names = list(map(rng.choice(NAMES), rng.sample(range(1, 3000), rng.randint(2, 25))))
    top, places = rng.choice([6, 60, 3000]), rng.choice([0, 1, 2])
    values = [[round(rng.uniform(0, top), places) for _ in sizes] for _ in names]
    return names, sizes, values


def added(rows):
    return [round(sum(column), 2) for column in zip(*rows, strict=True)]


def laid_out(rng, names, sizes, values):
    branch, size, quantity, total = rng.choice(WORDS)
    shape = rng.choice(["wide", "wide", "long", "turned"])
    if shape == "long":
        rows = []
        for name, row in zip(names, values, strict=True):
            rows += rng.sample([[name, *pair] for pair in zip(sizes, row, strict=True)], len(row))
        rows += [[total, None, sum(added(values))]] * rng.randint(0, 1)
        order = rng.sample(range(3), 3)
        return [[row[i] for i in order] for row in [[branch, size, quantity], *rows]]
    rows = [[name, *row] for name, row in zip(names, values, strict=True)]
    if len(rows) > 3 and rng.random() < 0.3:
        rows.insert(2, [f"North {total.split()[0]}", *added(values[:2])])
        rows.append([f"South {total.split()[0]}", *added(values[2:])])
    if rng.random() < 0.4:
        rows.append([total, *added(values)])
    header = [branch if shape == "wide" else size, *sizes]
    if rng.random() < 0.4:
        header, rows = [*header, total], [[*row, round(sum(row[1:]), 2)] for row in rows]
    if shape == "turned":
        return [list(column) for column in zip(header, *rows, strict=True)]
    for heading in rng.sample(["Area m2", "Footfall", "Region", "Opened"], rng.randint(0, 2)):
        place = rng.choice([1, len(header)])
        header.insert(place, heading)
        for row in rows:
            row.insert(place, rng.choice("NW") if heading == "Region" else rng.randint(1, 900))
    return [header, *rows]


def dressed(rng, rows):
    if rng.random() < 0.3:
        rows.insert(rng.randint(1, len(rows)), [])
    titles = rng.sample([["Demand, spring 2027"], ["Article", "4711"], []], rng.randint(0, 3))
    footers = rng.choice([[], [["Source: planning"]], [[], ["Checked in May"]]])
    margin = [None] * rng.choice([0, 0, 2])
    return [margin + row for row in titles + rows + footers]


def save_as_text(rng, rows, path):
    mark, group = rng.choice([(".", ""), (",", ""), (".", ","), (",", "."), (",", "\xa0")])
    blank_zero = rng.random() < 0.2

    def spell(cell):
        if not isinstance(cell, float):
            return cell
        if blank_zero and not cell:
            return "-"
        text = f"{cell:,.2f}".rstrip("0").rstrip(".")
        return text.translate({ord(","): group, ord("."): mark})

    width = max(map(len, rows)) * rng.randint(0, 1)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(
            file,
            delimiter=rng.choice(";\t|" if mark == "," else ",;\t"),
            lineterminator=rng.choice(["\n", "\r\n", "\r"]),
            quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        ).writerows([*map(spell, row), *[""] * (width - len(row))] for row in rows)
    return mark


def save_as_workbook(rng, rows, path):
    book = openpyxl.Workbook()
    sheet = book.active
    if rng.random() < 0.3:
        sheet.append(["Read me first"])
        sheet = book.create_sheet("Figures")
    for row in rows:
        sheet.append(row)
    book.save(path)


def check_round_trip(seed, path):
    rng = random.Random(seed)
    names, sizes, values = random_table(rng)
    rows = dressed(rng, laid_out(rng, names, sizes, values))
    mark = None
    if seed % 2:
        mark = save_as_text(rng, rows, path)
    elif seed % 8 == 0:
        save_as_workbook(rng, rows, path)
    else:
        path.write_bytes(rng.choice(list(WRITERS.values()))(rows))
    if rng.random() < 0.2:
        path.write_bytes(rng.choice([gzip.compress, zipped])(path.read_bytes()))
    try:
        demand = read_demand(path)
    except InputError as error:
        # Whole numbers with thousands separators are the one form here that can read two ways.
        if "can mean" not in str(error) or any(v % 1 for row in values for v in row):
            raise
        demand = read_demand(path, decimal=mark)
    assert (list(demand.branches), list(demand.sizes)) == (names, sizes)
    assert demand.values.tolist() == values


@pytest.mark.parametrize("seed", seeds(300))
def test_a_random_table_reads_back(tmp_path, seed):
    check_round_trip(seed, tmp_path / "table")
