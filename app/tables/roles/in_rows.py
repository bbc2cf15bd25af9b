"""Tables that name branch and size in each row: which column holds what."""

from functools import cached_property

from ...demand.sizes import fold
from ...phrases import Doubt, Message, listed
from ..cells.colours import are_colours, is_colour
from ..cells.words import is_description, is_measure, is_stock, mentions_total, says
from ..options import Choice, Reading, Role, Shape
from ..refusal import NoTableError, TableError
from . import scores
from .across import sizes_across
from .choosing import Roles, choices_of
from .coded_sizes import size_share, ways_to_split
from .columns import Column
from .layout import Layout
from .periods import date_columns, period_columns

_VAGUE = ("value", "values", "count", "wert", "valeur", "valor", "valore", "waarde")
"""They may be money, so they are the last resort. It is also what pandas calls melted figures."""


class InRows:
    """The roles are given in turn: size, date, branch, quantity, product."""

    def __init__(self, roles: Roles, reading: Reading, of_sales: bool) -> None:
        self._roles, self._reading = roles, reading
        self._of_sales, self._deliveries = of_sales, reading.holds == "deliveries"
        self._itemised = of_sales and any(says(c.heading, "date", "product") for c in roles.columns)
        """Whether these are sales by day or by product, whose other columns may hold anything."""
        self.date_parts: list[Column] = []

    def find_shape(self) -> Shape | None:
        """None if this is no such table. Then no role was given."""
        roles, reading, size = self._roles, self._reading, None
        if not reading.coded and reading.shape is not Shape.ONE_SIZE:
            size = roles.best(Role.SIZE, self._size_score)
        if not (reading.shape or reading.coded or self._names_both_in_rows(size)):
            return None
        if size:
            roles.settle(Role.SIZE, size)
            self._check_against_codes(size)
        self._find_dates()
        shape = Shape.LONG if size or reading.coded else self._without_size()
        branch = roles.best(Role.BRANCH, lambda c: scores.branch_score(c, size, self._itemised))
        if branch is None:
            raise self._no_branch()
        roles.settle(Role.BRANCH, branch)
        if self._find_periods():
            return Shape.PERIODS
        if self._of_sales or not size or not self._find_colours_across():
            self._find_quantity(size or branch)
        return shape

    def adopt(self, across: Layout) -> None:
        """Take over the roles of a table that runs across, and find its dates."""
        roles = self._roles
        key = roles.columns[across.key]
        if across.shape is Shape.WIDE and not key.given and says(key.heading, "product", "date"):
            raise self._no_branch()
        for role in (Role.BRANCH, Role.SIZE, Role.QUANTITY, Role.TOTAL):
            roles.give(role, [roles.columns[at] for at in across.columns(role)])
        self._find_dates()

    def find_product(self) -> None:
        roles, reading, products = self._roles, self._reading, self._products()
        size = roles.holder(Role.SIZE)

        def merit(column: Column) -> tuple[object, ...]:
            if reading.coded:
                return size_share(column, reading), len(column.distinct)
            return bool(column.stated), scores.product_merit(column, size) or ()

        if products:
            roles.give(Role.PRODUCT, [max(products, key=merit)])
        elif reading.coded:
            problem = Message(
                "no column holds product codes.", by_flag="Name it with --column product=HEADER."
            )
            raise roles.sheet.refusal(problem, roles.header)

    def _products(self) -> list[Column]:
        free = self._roles.free
        given = [column for column in free if column.given is Role.PRODUCT]
        known = [column for column in free if column.known is Role.PRODUCT]
        return given or known + [c for c in free if not c.stated and scores.product_merit(c, None)]

    def _size_score(self, column: Column) -> float:
        """Small numbers under an unknown heading may be sizes, or the pieces of an unknown size."""
        guessed = column.is_numeric and not says(column.heading, "size", "variant")
        if guessed and not self._reading.shape and self._has_pieces_across:
            return 0
        return scores.size_score(column, self._itemised)

    @cached_property
    def _has_pieces_across(self) -> bool:
        """Whether no column is headed as the pieces, and no branch has two rows in one colour."""
        free, dividing = self._roles.free, self._roles.dividing
        if any(map(_counts_pieces, free)):
            return False
        branches = [column for column in free if column.role is Role.BRANCH]
        return any(c.count_with(dividing) >= len(c.cells) for c in branches)

    def _names_both_in_rows(self, size: Column | None) -> bool:
        """As against having unknown sizes, or the branches, across the top."""
        rest = [column for column in self._roles.free if column is not size]
        counts = list(filter(_counts_pieces, rest))
        counted = bool(counts)
        if size is None:
            counted |= self._reading.holds == "stock" and any(is_stock(c.heading) for c in rest)
            unknown = [c for c in rest if c.is_numeric and not scores.is_known(c.heading)]
            few = (counted or len(unknown) < 2) if self._itemised else (counted and not unknown)
            return few and not sizes_across(rest)
        repeats = size.repeats_with(self._roles.dividing)
        if not size.stated and not says(size.heading, "size", "variant"):
            narrow = len(rest) < 12 or counted or self._itemised
            return narrow and (repeats or (counted and not sizes_across(rest)))
        named = [c for c in rest if c.given is Role.BRANCH] or [
            column
            for column in rest
            if scores.branch_score(column, size, True) >= scores.BY_HEADING
            and (repeats or not column.is_numeric)  # a branch may be called "Outlet"
        ]
        if named or (counted and not self._may_name_branches(size, counts)):
            return True
        unnamed = [column for column in rest[:12] if not column.role and column.repeats]
        apart = any(column.tells_rows_apart_with(size) for column in unnamed)
        several = sum(column.is_numeric and not column.role for column in rest)
        return repeats and bool(unnamed) and (several < 2 or (apart and several < 3))

    def _may_name_branches(self, size: Column, counts: list[Column]) -> bool:
        """Whether several columns of figures have names, and only money is headed as sales."""
        after = [c for c in self._roles.free if c.index > size.index and c.is_numeric]
        unknown = [column for column in after if not scores.is_known(column.heading)]
        return len(unknown) > 1 and all(
            not c.stated and (is_description(c.heading) or scores.may_be_money(c)) for c in counts
        )

    def _check_against_codes(self, size: Column) -> None:
        """A column that only looks like sizes is in doubt if the product codes end in others."""
        if self._of_sales and not size.stated and not says(size.heading, "size", "variant"):
            codes = [c for c in self._products() if c.count_pairs(size) > len(set(c.cells))]
            if ways := ways_to_split(codes):
                asked = f"the sizes could be in {size.label}, or in the product code."
                raise self._roles.question(asked, [*ways, *choices_of(Role.SIZE, [size])], [size])

    def _without_size(self) -> Shape:
        roles, products = self._roles, self._products()
        if self._reading.shape is Shape.ONE_SIZE:
            return Shape.ONE_SIZE
        described = [c for c in roles.free if says(c.heading, "describing") and not c.role]
        texts = [column for column in roles.free if not column.role and not column.is_numeric]
        ways = ways_to_split(products) or ways_to_split(described, naming=True)
        if self._itemised and not ways:
            ways = ways_to_split([c for c in texts if not scores.is_known(c.heading)], naming=True)
        names = [column for column in roles.free if column.role is Role.BRANCH] or texts
        once = any(len(set(c.cells)) == len(c.cells) for c in names)
        once = once or (
            bool(roles.dividing) and not all(c.repeats_with(roles.dividing) for c in names)
        )
        if once and not (ways or self._itemised):
            roles.notes.append(Doubt("No column holds sizes, so the article has one size."))
            return Shape.ONE_SIZE
        maybe = [c for c in roles.free if c.likeness and not scores.is_known(c.heading)]
        one_size = Choice("the article has one size", {"layout": Shape.ONE_SIZE})
        finding = "but the product codes seem to end in it" if ways else "and none looks like it"
        choices = [*ways, *choices_of(Role.SIZE, maybe), one_size]
        raise roles.question(f"no column holds the size, {finding}.", choices, products)

    def _no_branch(self) -> TableError:
        roles, sheet = self._roles, self._roles.sheet
        texts = [c for c in roles.free if c.repeats and not (c.role or is_description(c.heading))]
        texts = [column for column in texts if not says(column.heading, "quantity")]
        choices = choices_of(Role.BRANCH, texts)
        counts = [c for c in roles.free if c.is_numeric and says(c.heading, "quantity")]
        counts = [column for column in counts if not is_measure(column.heading)]
        if counts[1:] and roles.holder(Role.SIZE):
            label = f"the branches run across the top, as in {counts[0].label}"
            choices.insert(0, Choice(label, {"layout": Shape.TURNED}))
        if choices:
            return roles.question("no column is known to hold the branches.", choices, texts)
        problem = Message(
            "no column holds the branches. Export the file again with each row's store.",
            or_by_flag="name its column with --column branch=HEADER.",
        )
        return NoTableError(problem, sheet.file, sheet.name, sheet.address(roles.header, 0))

    def _find_dates(self) -> None:
        free = [c for c in self._roles.free if not says(c.heading, "void", "returned")]
        dates = date_columns(free, self._deliveries)
        self._roles.give(Role.DATE, dates[:1])
        self._roles.give(Role.IGNORE, dates[1:])
        self.date_parts = dates[1:]
        self._itemised = self._itemised or (self._of_sales and bool(dates))

    def _find_periods(self) -> bool:
        roles = self._roles
        stated = any(column.stated is Role.QUANTITY for column in roles.free)
        wanted = self._reading.shape is Shape.PERIODS or not (stated or roles.holder(Role.DATE))
        sized = self._reading.coded or roles.holder(Role.SIZE)
        periods = period_columns(roles.free) if wanted and sized else []
        roles.give(Role.QUANTITY, periods)
        return bool(periods)

    def _find_colours_across(self) -> bool:
        """Whether the pieces stand in a column for each colour."""
        roles = self._roles
        free = [c for c in roles.free if c.stated or not mentions_total(c.heading)]
        if roles.holder(Role.COLOUR) or any(column.role is Role.QUANTITY for column in free):
            return False
        unknown = [c for c in free if c.is_numeric and c.heading and not scores.is_known(c.heading)]
        across = [c for c in free if not c.stated and (c in unknown or is_colour(c.heading))]
        if len(across) < 2 or not are_colours([column.heading for column in across]):
            return False
        if unsure := [column.label for column in across if not is_colour(column.heading)]:
            roles.notes.append(Doubt(f"Taken for colours, like those beside: {listed(unsure)}."))
        roles.give(Role.QUANTITY, across)
        return True

    def _find_quantity(self, beside: Column) -> None:
        roles, of_sales, itemised = self._roles, self._of_sales, self._itemised
        if sum(column.given is Role.QUANTITY for column in roles.free) > 1 and not of_sales:
            problem = "--column quantity is given for several columns. Keep one."
            raise roles.sheet.refusal(problem, roles.header)
        if self._reading.holds == "stock" and (
            stock := roles.best(Role.QUANTITY, lambda column: is_stock(column.heading))
        ):
            roles.give(Role.QUANTITY, [stock])
            return
        pieces = roles.best(
            Role.QUANTITY, lambda c: scores.quantity_score(c, of_sales, itemised, self._deliveries)
        )
        figures = [column for column in roles.free if column.is_numeric and not column.stated]
        vague = [column for column in figures if fold(column.heading) in _VAGUE and not itemised]
        if pieces := pieces or next(iter(vague), None):
            roles.settle(Role.QUANTITY, pieces)
            if of_sales and not pieces.stated and scores.may_be_money(pieces):
                roles.notes.append(Doubt(f"{pieces.label} was taken for pieces, not for money."))
            return
        money = [c for c in figures if scores.may_be_money(c) or scores.sums_pieces(c, itemised)]
        unknown = [column for column in figures if not scores.is_known(column.heading)]
        if maybe := money + [column for column in unknown if not column.is_counting]:
            asked = f"{money[0].label} looks like money, and " if money else ""
            ignored = [(Role.IGNORE, column.name) for column in maybe]
            each = [Choice("each row is one piece", {"column": ignored})] if of_sales else []
            choices = [*choices_of(Role.QUANTITY, maybe), *each]
            raise roles.question(f"{asked}no column is known to hold pieces.", choices, maybe)
        if not of_sales:
            problem = Message(
                "the table has branches and sizes, but no column of quantities. Add one.",
                or_by_flag="name it with --column quantity=HEADER.",
            )
            raise roles.sheet.refusal(problem, roles.header, beside.index)
        roles.notes.append(Doubt("No column holds quantities, so each row counts one piece."))


def _counts_pieces(column: Column) -> bool:
    return says(column.heading, "quantity") or column.stated is Role.QUANTITY
