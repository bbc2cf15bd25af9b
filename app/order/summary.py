"""The buyer's sheet: how good the plan is, what it was compared with, and under which terms."""

from collections.abc import Sequence
from typing import Protocol

from xlsxwriter import Workbook

from ..planning.results.result import Result
from ..planning.results.wording import (
    describe_terms,
    objective_name,
)
from ..project.packs import ColourGrid, added
from .report import Entry, Figure, Report, heading_facts
from .sheet import PERCENT, TENTHS, TEXT, WHOLE, Sheet, text_width
from .tables import Row, Table

_STATUS = {
    "optimal": "proved",
    "feasible": "not proved",
    "infeasible": "no plan",
    "unknown": "none found",
}


class Writer(Protocol):
    """What the summary is written on: a worksheet, or the pages of a PDF."""

    def title(self, text: str) -> None: ...
    def heading(self, text: str) -> None: ...
    def paragraph(self, text: str, look: str = ...) -> None: ...
    def fact(self, label: str, value: str) -> None: ...
    def figure(self, label: str, value: float | None, code: str) -> None: ...
    def table(self, table: Table, formats: Sequence[str]) -> None: ...


def add_summary(book: Workbook, report: Report) -> None:
    """Add the sheet Summary to the buyer's own workbook."""
    result = report.result
    labels = [label for label, _ in describe_terms(result)] + list(result.demand.sizes)
    labels += [objective_name(result.terms)]
    label_width = min(max(22, *map(text_width, labels)) + 2, 40)
    pieces, entries = max(result.demand.total, result.total), report.value() + report.money()
    money = max([pieces, *(abs(each.number) for each in entries if isinstance(each, Figure))])
    columns = [money, *[pieces] * (max(7, len(report.by_size())) - 1)]
    if result.terms.has_prices:  # the sweep's last column
        columns[6] = money
    widths = [max(11, len(f"{most:,.2f}") + 2) for most in columns]
    sheet = Sheet(book, "Summary", [label_width, *widths], result.demand.source)
    sheet.cells.set_portrait()  # long rather than wide
    write_summary(sheet, report)


def write_summary(sheet: Writer, report: Report) -> None:
    """Write the buyer's report with its tables, terms and notes, on a sheet or a PDF's pages."""
    result = report.result
    sheet.title("Summary")
    sheet.paragraph(report.headline)
    write_entries(sheet, report.remarks() + report.warnings())
    for label, value in heading_facts(report.details, report.company):
        sheet.fact(label, value)
    write_entries(sheet, report.value())
    for heading, entries in (("Money", report.money()), ("Fit", report.fit())):
        if entries:
            sheet.heading(heading)
            write_entries(sheet, entries)
    _add_sizes(sheet, report)
    if result.sweep:
        _add_sweep(sheet, result)
    sheet.heading("Terms")
    if result.demand.source:
        sheet.fact("Source file", result.demand.source)
    for label, value in describe_terms(result):
        sheet.fact(label, value)
    if notes := dict.fromkeys(result.demand.notes + result.notes):
        sheet.heading("Notes")
        for note in notes:
            sheet.paragraph(note)


def write_entries(sheet: Writer, entries: list[Entry]) -> None:
    """Write a section of a report, with a row for each figure and statement."""
    for entry in entries:
        if isinstance(entry, Figure):
            sheet.figure(entry.label, entry.number, entry.unit.value)
        elif entry.label:
            sheet.fact(entry.label, entry.text)
        else:
            sheet.paragraph(entry.text, entry.look)


def _add_sizes(sheet: Writer, report: Report) -> None:
    labels, columns, units = zip(*report.by_size(), strict=True)
    formats, sizes = [TEXT, *(unit.value for unit in units)], report.result.demand.sizes
    total: Row = ["Total", *(sum(column) for column in columns)]
    grid = ColourGrid(sizes)
    if grid.colours:
        sums = (map(added, grid.rows(column).values()) for column in columns)
        by_colour: list[Row] = list(zip(grid.colours, *sums, strict=True))
        sheet.heading("Pieces by colour")
        sheet.table(Table(["Colour", *labels], by_colour, total), formats)
    sheet.heading("Pieces by size")
    sheet.table(Table(["Size", *labels], list(zip(sizes, *columns, strict=True)), total), formats)
    for remark in ("Short and over are added up branch by branch.", *report.demand_remarks):
        sheet.paragraph(remark, "quiet")


def _add_sweep(sheet: Writer, result: Result) -> None:
    header = [
        "Lot-types",
        objective_name(result.terms),
        "Ordered",
        "Short",
        "Over",
        "Gap",
        "Status",
    ]
    formats = [TEXT, TENTHS, WHOLE, TENTHS, TENTHS, PERCENT, "General"]
    if result.terms.has_prices:
        header, formats = [*header, "Expected profit"], [*formats, WHOLE]
    rows: list[Row] = []
    for each in result.sweep:
        figures = [each.objective, each.total, each.short, each.over, (each.gap or 0) / 100]
        shown = (figure if each.outcome.plan else None for figure in figures)
        profit = each.money.profit if each.money else None
        row = [f"at most {each.terms.lot_types}", *shown, _STATUS[each.status], profit]
        rows.append(row[: len(header)])
    sheet.heading("By number of lot-types")
    sheet.table(Table(header, rows), formats)
