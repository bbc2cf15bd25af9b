"""What the window says is the order, and what a workbook says, in one form."""

import re
from contextlib import closing

import openpyxl
from PySide6.QtWidgets import QLabel

from lotsmith.gui.plan.order_notice import OrderNotice


def written(path):
    """The pieces, and the price of a piece or None."""
    with closing(openpyxl.load_workbook(path, read_only=True)) as book:
        rows = list(book["Order"].values)
    prices = re.findall(r"([\d.]+)\D* a piece", " ".join(str(row[0]) for row in rows))
    return rows[-1][-1], float(prices[0]) if prices else None


def order_line(buyer):
    line = buyer.window.findChild(OrderNotice)
    return "" if line.isHidden() else line.findChild(QLabel).text()


def announced(buyer):
    """Read off the Plan tab and the terms. None if there is no order."""
    if line := order_line(buyer):
        pieces, price = re.search(r"”, ([\d,]+) pieces?(?: at \D*([\d.]+))?", line).groups()
    elif buyer.window.live.current.objective is None:
        return None
    else:
        pieces = buyer.window.plan.figures.order.value.text().split()[0]
        price = re.sub(r"[^\d.]", "", buyer.find("Price of a piece").text())
    return int(pieces.replace(",", "")), float(price) if price else None


def export_all(buyer, folder, *choices):
    if folder.exists():
        buyer.answering("Replace them")
    folder.mkdir(exist_ok=True)
    buyer.window.banner.hide()
    buyer.choose_file(buyer.menu("Season", "Export all…"), folder, *choices)
    buyer.wait(lambda: not buyer.window.season_work.activity, 60_000)
    return buyer.message()


def import_season(buyer, path):
    buyer.window.banner.hide()
    buyer.choose_file(buyer.menu("Season", "Import a season sheet…"), path)
    buyer.wait(lambda: not buyer.window.season_work.activity, 60_000)
    return buyer.message()
