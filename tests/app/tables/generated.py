"""Seeded exports whose truth is known, in every layout, with unknown headings and distractions.

What no reader could tell is left out: figures like a branch's under an unknown word beside the
branches of a turned table that has no total, and a file without branches whose other names or
codes are under unknown headings.
"""

import random
from collections import Counter
from dataclasses import dataclass, field
from itertools import product

BRANCHES = (
    ["Aalen", "Bebra", "Celle", "Dorum", "Emden", "Forst", "Gotha", "Husum"],
    ["Sopot", "Opole", "Legnica", "Konin", "Tychy", "Mielec", "Zabrze", "Lubin"],
    ["204", "311", "517", "562", "708", "745", "890", "903"],
    ["0007", "0012", "0031", "0040", "0102", "0115", "0230", "0301"],
    ["B01", "B02", "B03", "B04", "B05", "B06", "B07", "B08"],
)
NUMBERED = ["1", "2", "3", "4", "5", "6", "7", "8"]
SIZES = (["S", "M", "L"], ["XS", "S", "M", "L", "XL"], ["S", "M", "L", "XL", "2XL"])
SIZES += (["36", "38", "40", "42"], ["39", "40", "41", "42", "43"])
PRODUCTS = (["Wren coat", "Tern shirt", "Ibis dress"], ["K-310", "K-422", "T-518"])
TYPES = [("Sale", "Return"), ("P", "R"), ("Myynti", "Palautus"), ("Eladás", "Visszáru")]
STATUSES = [("Paid", "Cancelled"), ("Hotovo", "Zrušeno"), ("Selesai", "Batal")]
MEASURES = [("Units sold", "Stock"), ("Sales", "On hand"), ("Myyty", "Varasto"), ("Vnd", "Est")]
TICKS = [("True", "False"), ("1", "0"), ("Y", "N")]
ROLES = {"Store": "branch", "Pieces per pack": "pack", "Cartons": "pack", "Measure": "kind"}
ROLES |= dict.fromkeys(("Quantity", "Packs", "Value"), "quantity")
ROLES |= dict.fromkeys(("Type", "Status"), "kind")
ROLES |= {heading: heading.lower() for heading in ("Size", "Product", "Date", "Returns", "Total")}
MEANINGS = {sale: "sale" for sale, _ in TYPES + STATUSES + MEASURES}
MEANINGS |= {other: "neither" for _, other in STATUSES + MEASURES}
MEANINGS |= {back: "return" for _, back in TYPES}


@dataclass
class Export:
    columns: dict[str, list] = field(default_factory=dict)
    truth: Counter | None = field(default_factory=Counter)
    """The pieces by branch and size, or None if the file must not be read as it is."""
    of_sales: bool = True
    fixed: set[str] = field(default_factory=set)
    """The headings that are never replaced, such as sizes and branches."""
    pieces: set[str] = field(default_factory=set)
    """The headings of the branches, sizes or weeks that run across the top."""
    layout: str = ""
    meant: dict[str, str] = field(default_factory=dict)
    """For each heading that was replaced, the one that it stands for."""
    mark: str = ""
    """What stands between product and size, if they share a column."""

    @property
    def text(self):
        rows = [self.columns, *zip(*self.columns.values(), strict=True)]
        return "".join(";".join(map(str, row)) + "\n" for row in rows)

    def is_right(self, choice):
        """Tell whether an answer to a question says only what is true."""
        said = choice.keywords
        for role, heading in said.get("column", ()):
            true = ROLES.get(self.meant.get(heading, heading), "ignore")
            true = "quantity" if heading in self.pieces else true
            if role != true and not (role == "ignore" and true in ("total", "product")):
                return False
        meanings = all(MEANINGS.get(value) == meaning for value, meaning in said.get("means", ()))
        mark = said.get("size_after") or "?" * bool(said.get("size_suffix")) or self.mark
        return meanings and said.get("layout", self.layout) == self.layout and mark == self.mark


class Maker:
    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.branches = chance.sample(chance.choice(BRANCHES), chance.randint(3, 8))
        self.sizes = chance.choice(SIZES)
        self.products = chance.choice(PRODUCTS)[: chance.randint(1, 3)]
        prices = chance.choice([[139, 89, 249], ["24.90", "39.50", "59.95"], [25, 40, 35]])
        self.price = dict(zip(self.products, prices, strict=False))
        self.export = Export()

    def maybe(self, share=0.3):
        return self.chance.random() < share

    def draws(self, low, high, count):
        return [self.chance.randint(low, high) for _ in range(count)]

    def marks(self, pair, count):
        """Mostly the first of the pair, and the second in two rows at least."""
        rare = self.chance.sample(
            range(count), max(2, int(count * self.chance.uniform(0.05, 0.25)))
        )
        return [pair[row in rare] for row in range(count)]

    def distractions(self, products, pieces, branches=None):
        count, pick = len(pieces), self.chance.choice
        tick = pick(TICKS)
        found = {
            "Price": [self.price[name] for name in products],
            "Stock": self.draws(0, pick([6, 25]), count),
            "Promotion": [pick(tick) for _ in pieces],
            "Category": ["Outerwear" if p == self.products[0] else "Tops" for p in products],
            "Amount": [
                f"{float(self.price[p]) * n:.2f}" for p, n in zip(products, pieces, strict=True)
            ],
        }
        if branches:
            found["Area"] = [120 + 35 * self.branches.index(name) for name in branches]
        return found

    def some(self, columns, share=0.3):
        return {heading: cells for heading, cells in columns.items() if self.maybe(share)}

    def till(self):
        """A row for each line of a receipt."""
        pick, export, count = self.chance.choice, self.export, self.chance.randint(24, 90)
        if self.maybe(0.1):
            self.branches = NUMBERED[: len(self.branches)]
        branches, sizes, products = (
            [pick(values) for _ in range(count)]
            for values in (self.branches, self.sizes, self.products)
        )
        counts = pick([[1], [1, 1, 1, 1, 2, 2, 3], [1, 1, 1, 1, 2, 2, 3], [1, 2, 3], range(4, 40)])
        pieces = [pick(counts) for _ in range(count)]
        days = [f"2025-04-{1 + row * 28 // count:02}" for row in range(count)]
        columns = {"Date": days, "Store": branches, "Product": products, "Size": sizes}
        if self.maybe(0.12):
            del columns["Size"]
            mark = export.mark = pick(["-", " - ", "/", "_"])
            columns["Product"] = [p + mark + s for p, s in zip(products, sizes, strict=True)]
        further = self.distractions(products, pieces, branches)
        further |= {
            "Age": self.draws(18, 70, count),
            "Receipt": [5000 + row * 2 // 3 for row in range(count)],
            "Till": self.draws(1, 3, count),
            "Gender": [pick(["Women", "Men"]) for _ in pieces],
            "Payment": self.marks(("Card", "Cash"), count),
        }
        if len(counts) > 1:
            columns["Quantity"] = pieces
        else:  # nothing could tell these from the pieces
            export.fixed |= {"Stock", "Till"}
        signs = [1] * count
        if self.maybe(0.25):
            columns["Type"] = self.marks(pair := pick(TYPES), count)
            signs = [1 if mark == pair[0] else -1 for mark in columns["Type"]]
        elif self.maybe(0.2):
            columns["Status"] = self.marks(pair := pick(STATUSES), count)
            signs = [int(mark == pair[0]) for mark in columns["Status"]]
        elif len(counts) > 1 and self.maybe(0.15):
            marks = zip(self.marks((0, 1), count), pieces, strict=True)
            columns["Returns"] = [back * self.chance.randint(1, sold) for back, sold in marks]
            pieces = [sold - back for sold, back in zip(pieces, columns["Returns"], strict=True)]
        for key, sign, sold in zip(zip(branches, sizes, strict=True), signs, pieces, strict=True):
            export.truth[key] += sign * sold
        if self.maybe(0.06):
            del columns["Store"], further["Area"], further["Payment"]
            export.truth = None
            export.fixed |= {"Product", "Category"}
        self.shuffled(columns | self.some(further, 0.22))

    def shuffled(self, columns):
        order = list(columns)
        if self.maybe():
            self.chance.shuffle(order)
        self.export.columns = {heading: columns[heading] for heading in order}

    def summed(self, *axes):
        """Return the rows of a table that has each product once for each of these."""
        self.export.of_sales = self.maybe(0.5)
        if not self.export.of_sales:
            self.products = self.products[:1]
        return list(product(self.products, *axes))

    def with_products(self, rows):
        named = self.products[1:] or self.maybe()
        return {"Product": [row[0] for row in rows]} if named else {}

    def long(self):
        rows, export = self.summed(self.branches, self.sizes), self.export
        pieces = self.draws(1, self.chance.choice([4, 15, 300]), len(rows))
        products, branches, sizes = map(list, zip(*rows, strict=True))
        columns = self.with_products(rows) | {"Store": branches, "Size": sizes}
        if self.maybe(0.15):
            both = self.chance.choice(MEASURES)
            export.columns = {h: [c for c in cells for _ in both] for h, cells in columns.items()}
            export.columns["Measure"] = list(both) * len(rows)
            export.columns["Value"] = [n for p in pieces for n in (p, self.chance.randint(0, 25))]
        elif self.maybe(0.1):
            held = [6 if name == self.products[0] else 4 for name in products]
            self.shuffled(columns | {"Packs": pieces, "Pieces per pack": held})
            export.fixed.add("Pieces per pack")
            pieces = [packs * each for packs, each in zip(pieces, held, strict=True)]
        else:
            further = self.some(self.distractions(products, pieces, branches))
            self.shuffled(columns | {"Quantity": pieces} | further)
        for (_, *key), count in zip(rows, pieces, strict=True):
            export.truth[tuple(key)] += count

    def across(self, rows, names, key_of):
        """Return a column of pieces for each name, and enter them in the truth."""
        most = self.chance.choice([4, 15, 60])
        columns = {name: self.draws(0, most, len(rows)) for name in names}
        for name, cells in columns.items():
            for row, count in zip(rows, cells, strict=True):
                self.export.truth[key_of(row, name)] += count
        self.export.fixed |= set(names)
        self.export.pieces |= set(names)
        return columns

    def side_by_side(self, columns):
        """Put a column of stock beside each column of sales."""
        sold, stock = self.chance.choice(MEASURES)
        form, both = self.chance.choice(["{0} {1}", "{1} {0}"]), {}
        for name, cells in columns.items():
            both[form.format(name, sold)] = cells
            both[form.format(name, stock)] = self.draws(0, 25, len(cells))
        self.export.fixed |= set(both)
        return both

    def wide(self):
        rows, export = self.summed(self.branches), self.export
        pieces = self.across(rows, self.sizes, lambda row, size: (row[1], size))
        sums = list(map(sum, zip(*pieces.values(), strict=True)))
        products, branches = map(list, zip(*rows, strict=True))
        further = self.some(self.distractions(products, sums, branches), 0.2)
        if self.maybe(0.12):
            cartons, export.truth = self.draws(2, 9, len(rows)), Counter()
            for size, cells in pieces.items():
                for branch, count, times in zip(branches, cells, cartons, strict=True):
                    export.truth[branch, size] += count * times
            totals = [count * times for count, times in zip(sums, cartons, strict=True)]
            further |= {"Cartons": cartons, "Total": totals}
        elif export.of_sales and self.maybe(0.15):
            pieces = self.side_by_side(pieces)
        elif self.maybe():
            further["Total"] = sums
        export.columns = self.with_products(rows) | {"Store": branches} | pieces | further

    def turned(self):
        rows, export = self.summed(self.sizes), self.export
        if self.branches[0].isdigit():  # beside numbers for sizes, either could be the branches
            self.branches = BRANCHES[0][: len(self.branches)]
        pieces = self.across(rows, self.branches, lambda row, branch: (branch, row[1]))
        sums = list(map(sum, zip(*pieces.values(), strict=True)))
        products, sizes = map(list, zip(*rows, strict=True))
        before = self.some({"Price": [self.price[name] for name in products]})
        after = self.some({"Stock": self.draws(0, 25, len(rows)), "Total": sums})
        if "Total" not in after:
            export.fixed.add("Stock")
        if export.of_sales and self.maybe(0.2):
            pieces, after = self.side_by_side(pieces), {}
        names = self.with_products(rows) | {"Size": sizes}
        if self.maybe(0.1):
            names, export.mark = {"Product": [f"{name}/{size}" for name, size in rows]}, "/"
        export.columns = names | before | pieces | after

    def periods(self):
        export, rows = self.export, list(product(self.products, self.branches, self.sizes))
        weeks = [f"2025-W{week}" for week in range(14, self.chance.randint(17, 22))]
        pieces = self.across(rows, weeks, lambda row, _: row[1:])
        products, branches, sizes = map(list, zip(*rows, strict=True))
        further = self.some(self.distractions(products, pieces[weeks[0]], branches), 0.15)
        names = self.with_products(rows) | {"Store": branches, "Size": sizes}
        export.columns = names | further | pieces

    def word(self):
        syllables = ["zo", "wy", "kru", "mje", "olz", "yx", "pfa", "uq", "dzi", "vrh"]
        return "".join(self.chance.sample(syllables, 3)).title()

    def made(self):
        export, pick = self.export, self.chance.choice
        export.layout = pick(["till"] * 4 + ["long", "long", "wide", "turned", "turned", "periods"])
        getattr(self, export.layout)()
        unknown = pick(["none", "one", "one", "some", "all", "all"])
        free = [heading for heading in export.columns if heading not in export.fixed]
        count = {"none": 0, "one": 1, "some": len(free) // 2, "all": len(free)}[unknown]
        words = {}
        for heading in self.chance.sample(free, min(count, len(free))):
            while (word := self.word()) in words.values():
                pass
            words[heading] = word
        export.columns = {words.get(h, h): cells for h, cells in export.columns.items()}
        export.meant = {word: heading for heading, word in words.items()}
        return export


def generated(seed):
    return Maker(seed).made()
