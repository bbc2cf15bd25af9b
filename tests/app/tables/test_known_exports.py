"""Each usual export, with its own headings and habits, gives the pieces that were sold."""

import csv
import random
from collections import Counter
from typing import NamedTuple

import pytest

from lotsmith.tables.cells.variants import size_in
from lotsmith.tables.options import Reading
from lotsmith.tables.readers.sales.files import read_ledger
from lotsmith.tables.refusal import Question
from lotsmith.tables.roles.exports import _exports

SHOPS = ("Harbour", "Old Town", "Riverside")


class Line(NamedTuple):
    number: int
    order: int
    first: bool
    day: str
    shop: str
    item: str
    size: str
    pieces: int
    fate: str
    """The whole order was "kept", "refunded" or "voided"."""

    @property
    def sku(self):
        return f"{self.item.upper()}-NV-{self.size}"

    @property
    def back(self):
        return self.pieces * (self.fate == "refunded")

    @property
    def kept(self):
        return self.pieces * (self.fate == "kept")

    @property
    def signs(self):
        """Of the line's rows, where a refund has one of its own and a voided line has none."""
        return {"kept": [1], "refunded": [1, -1], "voided": []}[self.fate]

    def money(self, sign=1):
        return f"{sign * self.pieces * 29.9:.2f}"

    def status(self, *words):
        return words[("kept", "refunded", "voided").index(self.fate)]


def make_lines():
    chance, lines = random.Random(3), []
    for order in range(40):
        fate = {3: "refunded", 7: "voided"}.get(order % 10, "kept")
        day, shop = f"2025-03-{order // 2 + 1:02}", chance.choice(SHOPS)
        for at, size in enumerate(chance.sample(["S", "M", "L", "XL"], chance.randint(1, 3))):
            item, pieces = chance.choice(["Tee", "Polo"]), chance.choice([1, 1, 2, 3])
            lines.append(
                Line(len(lines) + 1, 1001 + order, not at, day, shop, item, size, pieces, fate)
            )
    return lines


LINES = make_lines()
EXPORTS = {}


def export(name, header):
    """Registers the rows that a system writes for a line. A heading left out has a blank cell."""

    def register(rows):
        EXPORTS[name] = header.split(","), rows
        return rows

    return register


@export(
    "Shopify's orders",
    "Name,Email,Financial Status,Paid at,Fulfillment Status,Fulfilled at,Accepts Marketing,"
    "Currency,Subtotal,Shipping,Taxes,Total,Discount Code,Discount Amount,Shipping Method,"
    "Created at,"
    "Lineitem quantity,Lineitem name,Lineitem price,Lineitem compare at price,Lineitem sku,"
    "Lineitem requires shipping,Lineitem taxable,Lineitem fulfillment status,Billing Name,"
    "Billing City,Billing Zip,Shipping Name,Shipping City,Shipping Zip,Notes,Note Attributes,"
    "Cancelled at,Payment Method,Payment Reference,Refunded Amount,Vendor,Outstanding Balance,"
    "Employee,Location,Device ID,Id,Tags,Risk Level,Source,Lineitem discount,Receipt Number",
)
def shopify_orders(x):
    time = f"{x.day} 23:14:02 -0500"
    order = {
        "Financial Status": x.status("paid", "refunded", "paid"), "Paid at": time,
        "Fulfillment Status": "fulfilled", "Currency": "USD", "Total": x.money(), "Device ID": 4,
        "Cancelled at": x.status("", "", time), "Refunded Amount": x.status(0, x.money(), 0),
        "Location": x.shop, "Id": 5550000 + x.order, "Source": "pos",
        "Receipt Number": f"4-{x.order}",
    }  # fmt: skip
    yield {
        "Name": f"#{x.order}", "Created at": time, "Lineitem quantity": x.pieces,
        "Lineitem name": f"{x.item} - Navy / {x.size}", "Lineitem price": "29.90",
        "Lineitem sku": x.sku, "Lineitem taxable": "true", "Lineitem discount": 0,
        "Lineitem fulfillment status": "fulfilled", **(order if x.first else {}),
    }  # fmt: skip


@export(
    "Shopify's sales report",
    "Day,POS location name,Product title,Product variant title,Product variant SKU,"
    "Quantity ordered,Net items sold,Gross sales,Discounts,Returns,Net sales,Taxes,Total sales",
)
@export(
    "Shopify's older sales report",
    "day,pos_location_name,product_title,variant_title,variant_sku,ordered_item_quantity,"
    "net_quantity,gross_sales,discounts,returns,net_sales,taxes,total_sales",
)
def shopify_report(x):
    names = x.day, x.shop, x.item, f"{x.size} / Navy", x.sku
    yield (
        *names,
        x.pieces,
        x.kept,
        30 * x.pieces,
        0,
        30 * (x.kept - x.pieces),
        30 * x.kept,
        0,
        30 * x.kept,
    )


@export(
    "Square's item details",
    "Date,Time,Time Zone,Category,Item,Qty,Price Point Name,SKU,Modifiers Applied,Gross Sales,"
    "Discounts,Net Sales,Tax,Transaction ID,Payment ID,Device Name,Notes,Details,Event Type,"
    "Location,Dining Option,Customer ID,Customer Name,Customer Reference ID,Unit,Count",
)
def square_details(x):
    for sign in x.signs:
        yield {
            "Date": x.day, "Time": "10:30:00", "Time Zone": "Eastern Time (US & Canada)",
            "Item": x.item, "Qty": f"{sign * x.pieces}.0", "Price Point Name": f"Navy, {x.size}",
            "SKU": x.sku, "Net Sales": f"${x.money(sign)}".replace("$-", "-$"), "Location": x.shop,
            "Transaction ID": f"tx{x.order}", "Event Type": "Payment" if sign > 0 else "Refund",
            "Unit": "ea", "Count": sign * x.pieces,
        }  # fmt: skip


@export(
    "Square's item sales",
    "Location,Item Name,Item Variation,SKU,Category,Items Sold,Product Sales,Items Refunded,"
    "Refunds,Discounts & Comps,Net Sales,Tax,Gross Sales,Units Sold",
)
def square_sales(x):
    if x.signs:
        sold = x.pieces, f"${x.money()}", -x.back, f"-${x.back * 29.9:.2f}", "$0.00"
        yield (
            x.shop,
            x.item,
            x.size,
            x.sku,
            "Tops",
            *sold,
            f"${x.kept * 29.9:.2f}",
            "$0.00",
            sold[1],
            x.pieces,
        )


@export(
    "Lightspeed X's sales ledger",
    "Date,Receipt Number,Line Type,Customer Code,Quantity,Subtotal,Total,Paid,Details,Register,"
    "User,Status,Sku",
)
def lightspeed(x):
    for sign in x.signs or [1]:
        shared = {"Date": f"{x.day} 10:00:00", "Receipt Number": x.number, "Register": x.shop}
        shared["Status"] = x.status("CLOSED", "CLOSED", "VOIDED")
        goods, name = {"Quantity": sign * x.pieces, "Total": x.money(sign)}, f"{x.item} / {x.size}"
        yield shared | goods | {"Line Type": "Sale", "Details": f"{x.pieces} X {name}"}
        yield shared | goods | {"Line Type": "Sale Line", "Details": name, "Sku": x.sku}
        yield shared | {"Line Type": "Payment", "Details": "Cash", "Paid": x.money(sign)}


@export(
    "Loyverse's receipts by item",
    "Date,Receipt number,Receipt type,Category,SKU,Item,Variant,Modifiers applied,Quantity,"
    "Gross sales,Discounts,Net sales,Cost of goods,Gross profit,Taxes,POS,Store,Cashier name,"
    "Customer name,Customer contacts,Comment,Status",
)
def loyverse(x):
    for sign in x.signs or [1]:
        yield {
            "Date": f"{x.day[8:]}/03/2025 07:05", "Receipt number": f"1-{x.order}", "SKU": x.sku,
            "Receipt type": "Sale" if sign > 0 else "Refund", "Item": x.item, "Store": x.shop,
            "Variant": f"{x.size} / Navy", "Quantity": sign * x.pieces, "Net sales": x.money(sign),
            "POS": f"POS {x.order % 2 + 1}", "Status": x.status("Closed", "Closed", "Cancelled"),
        }  # fmt: skip


# WooCommerce knows no branches, so the user has added their column.
@export(
    "WooCommerce's variations report",
    "Store,Product / Variation title,SKU,Items sold,N. Revenue,Orders,Status,Stock",
)
def woo_report(x):
    yield x.shop, f"{x.item} - Navy, {x.size}", x.sku, x.kept, 30 * x.kept, 1, "In stock", 12


@export(
    "WooCommerce's orders",
    "Order Number,Order Status,Order Date,Store,City (Billing),Payment Method Title,"
    "Order Refund Amount,Order Total Amount,SKU,Item #,Item Name,Quantity (- Refund),Item Cost",
)
def woo_orders(x):
    status = x.status("Completed", "Refunded", "Cancelled")
    order = x.order, status, f"{x.day} 10:30", x.shop, "Leeds", "Card", 30 * x.back, x.money()
    yield *order, x.sku, 1, f"{x.item} - {x.size}", x.pieces - x.back, 30


@export(
    "Magento's order items",
    "item_id,order_id,parent_item_id,quote_item_id,store_id,created_at,updated_at,product_id,"
    "product_type,sku,name,qty_backordered,qty_canceled,qty_invoiced,qty_ordered,qty_refunded,"
    "qty_shipped,price,row_total,amount_refunded",
)
def magento(x):
    time, parent, cancelled = f"{x.day} 10:30:00", 2 * x.number, x.pieces - x.kept - x.back
    counts = [f"{n}.0000" for n in (0, cancelled, x.pieces - cancelled, x.pieces, x.back, x.kept)]
    where = x.number, SHOPS.index(x.shop) + 1, time, time
    yield (
        parent,
        x.order,
        "NULL",
        *where,
        71,
        "configurable",
        x.sku,
        x.item,
        *counts,
        29.9,
        x.money(),
        29.9 * x.back,
    )
    yield (
        parent + 1,
        x.order,
        parent,
        *where,
        72,
        "simple",
        x.sku,
        f"{x.item}-Navy-{x.size}",
        *counts,
        0,
        0,
        0,
    )


@export(
    "PrestaShop's order details",
    "id_order_detail,id_order,id_order_invoice,id_warehouse,id_shop,product_id,"
    "product_attribute_id,product_name,product_quantity,product_quantity_in_stock,"
    "product_quantity_refunded,product_quantity_return,product_quantity_reinjected,product_price",
)
def prestashop(x):
    if x.signs:
        name = f"{x.item} (Size: {x.size} - Color: Navy)"
        ids = x.number, x.order, x.order, 0, SHOPS.index(x.shop) + 1, len(x.item), 17
        yield *ids, name, x.pieces, x.pieces, x.back, 0, x.back, "29.900000"


@export(
    "Odoo's point of sale analysis",
    "Order Date,Order,Point of Sale,Product,Product Template,Product Category,Product Quantity,"
    "Total Discount,Total Price,Status",
)
def odoo_till(x):
    for sign in x.signs or [1]:
        names = (
            f"Shop/{x.order}",
            x.shop,
            f"[{x.sku}] {x.item} ({x.size}, Navy)",
            x.item,
            "All / Tops",
        )
        status = x.status("Posted", "Paid", "Cancelled")
        yield f"{x.day} 10:30:00", *names, sign * x.pieces, 0, x.money(sign), status


@export(
    "Odoo's sales analysis",
    "Order Date,Order Reference,Warehouse,Product,Product Variant,Qty Ordered,Qty Delivered,"
    "Qty Invoiced,Qty To Invoice,Untaxed Total,Total,Status",
)
def odoo_sales(x):
    names = f"S0{x.order}", x.shop, x.item, f"{x.item} (Navy, {x.size})"
    status = x.status("Sales Order", "Cancelled", "Cancelled")
    yield f"{x.day} 10:30:00", *names, x.pieces, 0, 0, x.kept, x.money(), x.money(), status


@export(
    "Odoo's order lines",
    "Order Ref,Date,Point of Sale,Status,Total,Order Lines/Product,Order Lines/Quantity,"
    "Order Lines/Unit Price",
)
def odoo_lines(x):
    status = x.status("Paid", "Cancelled", "Cancelled")
    order = f"Shop/{x.order}", f"{x.day} 10:30:00", x.shop, status, x.money()
    yield *(order if x.first else [""] * 5), f"[{x.sku}] {x.item} ({x.size})", x.pieces, 29.9


def movements(x):
    """A stock ledger has a sale as negative, among transfers and purchases."""
    yield "Transfer", "Transfer Receipt", 6
    if x.first:
        yield "Purchase", "Purchase Receipt", 24
        yield "Negative Adjmt.", "", -1
    for sign in x.signs:
        yield "Sale", "Sales Shipment" if sign > 0 else "Sales Return Receipt", -sign * x.pieces


@export(
    "Business Central's item ledger entries",
    "Posting Date,Entry Type,Document Type,Document No.,Item No.,Variant Code,Description,"
    "Location Code,Quantity,Invoiced Quantity,Remaining Quantity,Sales Amount (Actual),"
    "Cost Amount (Actual),Open,Order Type,Entry No.",
)
def item_ledger(x):
    for at, (kind, document, n) in enumerate(movements(x)):
        names = kind, document, x.order, f"700{len(x.item)}", x.size, x.item, x.shop
        amounts = -30 * n * (kind == "Sale"), 12 * n
        yield x.day, *names, n, n, max(n, 0), *amounts, "No", "", 10 * x.number + at


@export(
    "Business Central's value entries",
    "Posting Date,Item Ledger Entry Type,Entry Type,Adjustment,Document Type,Item No.,Variant Code,"
    "Location Code,Cost Amount (Actual),Item Ledger Entry Quantity,Valued Quantity,"
    "Invoiced Quantity",
)
def value_entries(x):
    for kind, document, n in movements(x):
        names = document, f"700{len(x.item)}", x.size, x.shop
        yield x.day, kind, "Direct Cost", "No", *names, 12 * n, n, n, n
        yield x.day, kind, "Direct Cost", "Yes", *names, 0.4 * n, 0, n, 0


def written(path, name, renamed=()):
    header, rows_of = EXPORTS[name]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow([f"The {heading}" if heading in renamed else heading for heading in header])
        for row in (row for line in LINES for row in rows_of(line)):
            writer.writerow([row.get(h, "") for h in header] if isinstance(row, dict) else row)
    return path


def sold(path):
    """The one question allowed is whether the size ends the product code."""
    try:
        ledger = read_ledger([path], Reading())
    except Question as error:
        if "product codes seem to end" not in str(error):
            raise
        ledger = read_ledger([path], Reading(size_after="-"))
    sums = Counter()
    for branch, size, pieces in zip(ledger.branch, ledger.size, ledger.pieces, strict=True):
        shop = ledger.branches[branch]
        sums[SHOPS[int(shop) - 1] if shop.isdecimal() else shop, ledger.sizes[size]] += pieces
    return {cell: pieces for cell, pieces in sums.items() if pieces}, ledger.notes


def kept():
    return dict(Counter((x.shop, x.size) for x in LINES for _ in range(x.kept)))


@pytest.mark.parametrize("name", [entry["name"] for entry in _exports()])
def test_a_usual_export_gives_the_pieces_that_customers_kept(tmp_path, name):
    sums, notes = sold(written(tmp_path / "sales.csv", name))
    assert sums == kept()
    assert any(f"Read as {name}." in note for note in notes)


@pytest.mark.parametrize("entry", _exports(), ids=lambda entry: entry["name"])
def test_with_other_headings_it_is_read_right_or_asked_about(tmp_path, entry):
    try:
        sums, notes = sold(written(tmp_path / "sales.csv", entry["name"], entry["known_by"]))
    except Question:
        return
    assert sums == kept()
    assert not any("Read as" in note for note in notes)


@pytest.mark.parametrize(
    ("variant", "size"),
    [
        ("[4711] Tee (Navy, XL)", "XL"),
        ("Tee - Navy / M (38)", "M (38)"),
        ("Colour: 100, Size: 38", "38"),
        ("Navy / M / Tall", "M / Tall"),
        ("Jeans - Blue / 32 / 34", "32 / 34"),
        ("Short - M", "M"),
        ("Tee - Navy", ""),
    ],
)
def test_the_size_is_found_in_the_name_of_a_variant(variant, size):
    assert size_in(variant) == size
