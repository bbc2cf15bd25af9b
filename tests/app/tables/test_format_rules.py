"""What each format allows its writers, beyond what the usual programs write."""

import base64
import struct

import pytest

from lotsmith.errors import InputError
from lotsmith.tables.formats import all_tabs, tab
from lotsmith.tables.grid import Dated, Failed, Stored, Uncalculated
from lotsmith.tables.readers.demand import read_demand
from tests.app.tables import writers
from tests.app.tables.writers import members, open_document, packed, xlsx_parts, zipped

ONE = "<row><c><v>1</v></c></row>"


@pytest.fixture
def tabs(tmp_path):
    def tabs(data):
        data = packed(data) if isinstance(data, dict) else data
        (tmp_path / "file").write_bytes(data.encode() if isinstance(data, str) else data)
        return all_tabs(tmp_path / "file", None)

    return tabs


@pytest.fixture
def rows(tabs):
    return lambda data: tabs(data)[0].load(None).rows


def ods_row(*cells):
    return f"<table:table-row>{''.join(cells)}</table:table-row>"


def ods_cell(inside, attributes=""):
    return f"<table:table-cell {attributes}>{inside}</table:table-cell>"


@pytest.mark.parametrize(
    ("cell", "text", "kind"),
    [
        ('<c t="inlineStr"><v>4</v><is><t>4</t></is></c>', "4", str),
        ('<c r="" s="" t=""><v> 4 </v></c>', "4", Stored),
        ('<c t="n"><v>XL</v></c>', "XL", str),
        ('<c t="str"><f>A9</f><v>#12</v></c>', "#12", str),
        ('<c t="e"><v>#N/A</v></c>', "#N/A", Failed),
        ("<c><v>1e999</v></c>", "#NUM!", Failed),
        ('<c t="str"><v>Plze_x0148_ _xD83D__xdc57_ _xD83D_</v></c>', "Plzeň 👗 \ufffd", str),
        ('<c t="str"><v>_x005F_x0042_</v></c>', "_x0042_", str),
        ("<c><is><r><t>_x00</t></r><r><t>42_</t></r><rPh><t>ka</t></rPh></is></c>", "_x0042_", str),
        ('<c t="s"><v>0</v></c>', "東京 €", str),
        ('<c><v>4</v><extLst><v xmlns="urn:other">5</v></extLst></c>', "4", Stored),
    ],
)
def test_a_cell_of_a_workbook(rows, cell, text, kind):
    shared = "<si><r><t>東京</t></r><r><t> _x20AC_</t></r><rPh><t>トウキョウ</t></rPh></si>"
    ((found,),) = rows(xlsx_parts(f'<row r="">{cell}</row>', shared))
    assert (found, type(found)) == (text, kind)


def test_a_cell_names_its_row_where_the_row_does_not(tabs):
    (found,) = tabs(xlsx_parts('<row><c r="C7"><v>1</v></c></row>' + ONE))
    assert found.load(None).row_numbers == [7, 8]


@pytest.mark.parametrize("row", ['<row r="-3"><c><v>1</v>', '<row><c t="s"><v>-1</v>'])
def test_a_place_that_cannot_be_is_damage(rows, row):
    with pytest.raises(InputError, match="damaged"):
        rows(xlsx_parts(f"{row}</c></row>", "<si><t>a</t></si>"))


@pytest.mark.parametrize("linked", [True, False])
def test_parts_are_found_by_links_or_content_types(rows, linked):
    old = xlsx_parts('<row><c t="s"><v>0</v></c></row>', "<si><t>Aue</t></si>")
    links = old["xl/_rels/workbook.xml.rels"].replace("one.xml", "..\\My%20Data\\One")
    parts = {"a/book": old["xl/workbook.xml"], "/my data/one": old["xl/one.xml"]}
    parts |= {"a/texts.xml": old["xl/texts.xml"], "a/document.xml": "<a/>"}
    if linked:
        parts["_rels/.rels"] = old["_rels/.rels"].replace("xl/workbook.xml", "/a/book")
    else:
        links = links.replace("/sharedStrings", "/other")
        parts["[Content_Types].xml"] = (
            '<Types><Override PartName="/a/book" ContentType="x.sheet.main+xml"/>'
            '<Override PartName="/a/texts.xml" ContentType="x.sharedStrings+xml"/></Types>'
        )
    assert rows(parts | {"a/_rels/book.rels": links}) == [["Aue"]]


def test_a_binary_workbook_may_name_its_part_otherwise_and_hold_a_module(rows):
    parts = {k.replace("workbook", "b"): v for k, v in members(writers.xlsb([["Aue"]])).items()}
    parts["xl/b.bin"] += b"\x9c\x01\x10" + struct.pack("<4I", 2, 2, 0xFFFFFFFF, 0)
    parts["_rels/.rels"] = xlsx_parts("")["_rels/.rels"].replace("workbook.xml", "b.bin")
    assert rows(parts) == [["Aue"]]


@pytest.mark.parametrize(
    ("label", "encoding", "name"),
    [
        ("GB2312", "gbk", "深圳鎔"),
        ("Shift_JIS", "cp932", "髙島屋①"),
        ("ks_c_5601-1987", "cp949", "서울"),
        ("ISO-8859-1", "cp1252", "Šibenik"),
        ("UTF-16", "utf-16", "Győr"),
        ("UTF-16", "utf-8", "Győr"),
        ("UTF-32", "utf-32", "Győr"),
    ],
)
def test_xml_is_read_in_the_encoding_that_it_declares(rows, label, encoding, name):
    def encoded(text):
        return f'\n<?xml version="1.0" encoding="{label}"?>{text}'.encode(encoding)

    book = xlsx_parts(
        f'<row><c t="s"><v>0</v></c><c><is><t>{name}</t></is></c></row>', f"<si><t>{name}</t></si>"
    )
    row = ods_row(ods_cell(f"<text:p>{name}</text:p>") * 2)
    files = [
        {part: encoded(text) for part, text in book.items()},
        {"content.xml": encoded(open_document(row))},
        encoded(open_document(row, "document")),
        encoded(writers.spreadsheet_xml([[name, name]]).decode().partition("?>")[2]),
        encoded(f"<html><table><tr><td>{name}<td>{name}</table></html>"),
    ]
    assert [rows(file) for file in files] == [[[name, name]]] * len(files)


FORMULA = 'table:formula="of:=A9" office:value-type='


@pytest.mark.parametrize(
    ("inside", "attributes", "text", "kind"),
    [
        ("<text:p>#7 Ulm</text:p>", FORMULA + '"string"', "#7 Ulm", str),
        ("<text:p>#ULM!</text:p>", FORMULA + '"string" calcext:value-type="string"', "#ULM!", str),
        ("<text:p>#DIV/0!</text:p>", FORMULA + '"float" office:value="0"', "#DIV/0!", Failed),
        ("", 'office:value-type="error" table:formula="of:=1/0"', "#N/A", Failed),
        ("", FORMULA + '"float"', "=A9", Uncalculated),
        ("<text:p>4</text:p>", 'office:value-type="float" office:value=""', "4", str),
        ("<text:h>a</text:h>", 'table:number-columns-repeated=""', "a", str),
        ("<text:p>WAHR</text:p>", FORMULA + '"boolean" office:boolean-value="true"', "TRUE", str),
        ("", 'office:value-type="time" office:time-value="PT8H"', "8:00:00", Dated),
        ("<draw:line><text:p>9</text:p></draw:line><text:p>a</text:p>", "", "a", str),
        ("<text:p>1<office:annotation>9</office:annotation></text:p>", "", "1", str),
        ("<text:p>a<text:ruby-text>b</text:ruby-text></text:p>", "", "a", str),
    ],
)  # fmt: skip
def test_a_cell_of_an_open_document(rows, inside, attributes, text, kind):
    ((found,),) = rows({"content.xml": open_document(ods_row(ods_cell(inside, attributes)))})
    assert (found, type(found)) == (text, kind)


def test_an_open_document_may_use_any_prefixes_and_hold_tables_that_are_no_sheets(tabs):
    a, b = (ods_row(ods_cell(f"<text:p>{text}</text:p>")) for text in "ab")
    drawn = f"<table:shapes><draw:frame><table:table>{b}</table:table></draw:frame></table:shapes>"
    text = open_document(drawn + a, "document", f"<table:table>{b}</table:table>")
    for prefix in "table", "office", "text":
        text = text.replace(f"xmlns:{prefix}=", f"xmlns:{prefix[:2]}=")
        for front in "<", "</", " ":
            text = text.replace(f"{front}{prefix}:", f"{front}{prefix[:2]}:")
    for file in text, {"content.xml": text}:
        assert [one.load(None).rows for one in tabs(file)] == [[["a"]], [["b"]]]


def test_excel_2003_xml_inherits_formats_and_may_leave_attributes_empty(rows):
    text = writers.spreadsheet_xml([[writers.Padded(7), 1]]).decode()
    styles = '<Style ss:ID="child" ss:Parent="padded"/><Style ss:ID="yes">'
    text = text.replace("</Styles>", f'{styles}<NumberFormat ss:Format="Yes/No"/></Style></Styles>')
    text = text.replace('StyleID="padded"', 'StyleID="child" ss:MergeAcross=""')
    assert rows(text.replace('Index="2"', 'Index="" ss:StyleID="yes"')) == [["0007", "1"]]


STYLES = """<style><!-- /* .shown {display: none} */ .key, td > b.child, #one {display: none}
div .inner {display: none} .key.open {display: inline} .forced {display: none !important}
@media print { .shown {display: none} } --></style>"""


@pytest.mark.parametrize(
    ("inside", "text"),
    [
        ('<span style="DISPLAY : None"><span>9</span>9</span>1', "1"),
        ("<i hidden>9</i>1<i hidden>9", "1"),
        ('<i style="visibility:hidden">9<b style="visibility:visible">1</b></i>', "1"),
        ('<i style="mso-hide:all">9</i><img hidden>1', "1"),
        ('<i class="a key">9</i><b class=child>9</b><i id=one>9</i>1', "1"),
        ('<i class="key open">1</i><i class=shown>2</i><i class=inner>3</i>', "123"),
        ('<i class=key style="display:inline">1</i><i class=forced style="display:inline">9', "1"),
        ("<i><b class=child>1</b></i><div><i class=inner>9</i></div>", "1"),
        ("<script>9</script><template><tr><td>9</td></tr></template>1", "1"),
        ("<p hidden>9<p>1", "1"),
        ("1<a class=msocomanch>[2]</a><comment>9</comment><!-- 9 -->", "1"),
        ("<ruby>東<rt>とう</rt></ruby>", "東"),
        ('<input type=hidden value=9><input value="1">', "1"),
        ("<select><option>9<option selected>1</select>", "1"),
        ("8<sup>1/2</sup>", "8 1/2"),
        ("8<sup>1</sup>&frasl;<sub>2</sub>", "8 1/2"),
        ("8<sup>&frac12;</sup>", "8½"),
        ("5<sup>th</sup> Avenue<sup>2</sup>", "5th Avenue"),
        ("<div>Bad</div>Ems", "Bad Ems"),
    ],
)
def test_a_cell_of_a_web_page_is_what_a_browser_shows(rows, inside, text):
    assert rows(f"{STYLES}<table><tr><td>{inside}<td>z</table>") == [[text, "z"]]


def test_raised_half_sizes_stay_apart_from_whole_ones(tmp_path):
    page = "<table><tr><th>Store<th>8<th>8<sup>1/2</sup><th>9<tr><td>Ulm<td>1<td>2<td>3</table>"
    (tmp_path / "a.html").write_text(page)
    assert read_demand(tmp_path / "a.html").values.tolist() == [[1, 2, 3]]


def test_hidden_tables_and_rows_are_marked_and_hidden_cells_take_no_room(tabs):
    first, second = tabs(
        f"{STYLES}<div hidden><table><tr><td>x</table></div><table><thead><tr><td rowspan=5>a<td>b"
        "<tbody><tr><td hidden>id<td>c<td>d<tbody class=key><tr><td>e<td>f</table>"
    )
    sheet = second.load(None)
    assert (first.hidden, second.hidden, sheet.hidden_rows) == (True, False, {3})
    assert sheet.rows == [["a", "b"], ["c", "d"], ["e", "f"]]
    assert '"id"' in sheet.notes[0]


def test_a_web_archive_states_the_encoding_of_its_page(rows):
    page = base64.encodebytes("<table><tr><td>Łódź</table>".encode("iso-8859-2"))
    front = b"From: <Saved>\r\nMIME-Version: 1.0\r\nContent-Type: text/html; charset=iso-8859-2\r\n"
    assert rows(front + b"Content-Transfer-Encoding: base64\r\n\r\n" + page) == [["Łódź"]]


@pytest.fixture
def cells_read(monkeypatch):
    """Lowers the limit to 2,000 cells, and lists those that a reader gets to."""
    monkeypatch.setattr("lotsmith.tables.grid.MOST_CELLS", 2000)
    monkeypatch.setattr(tab, "_COUNT_AFTER", 50)
    read, put = [], tab.Cells.put
    monkeypatch.setattr(tab.Cells, "put", lambda *given: (read.append(given), put(*given)))
    return read


FULL = "<row>" + "<c><v>1</v></c>" * 10 + "</row>"
TOO_LARGE = {
    "no dimension": lambda: xlsx_parts(FULL * 201),
    "false dimension": lambda: xlsx_parts(FULL * 201, before='<dimension ref="A1:B2"/>'),
    "sparse": lambda: xlsx_parts(FULL + ONE * 200),
    "binary": lambda: writers.xlsb([[None, "a", *range(9)]] * 201),
    "web page": lambda: "<table>" + ("<tr>" + "<td>1" * 10) * 201 + "</table>",
    "repeated": lambda: zipped(
        open_document(
            '<table:table-row table:number-rows-repeated="201">'
            + ods_cell("<text:p>1</text:p>", 'table:number-columns-repeated="10"')
            + "</table:table-row>"
        ),
        "content.xml",
    ),
}


@pytest.mark.parametrize("kind", TOO_LARGE)
def test_too_many_cells_are_refused_from_the_first_rows(rows, cells_read, kind):
    with pytest.raises(InputError, match="more than 2,000 cells"):
        rows(TOO_LARGE[kind]())
    assert len(cells_read) < 100


def test_a_sheet_that_only_looks_large_is_read(rows, cells_read):
    empty = '<row><c s="1"/><c t="s"><v>0</v></c><c t="str"><f>A1</f><v></v></c><c><v /></c></row>'
    declared = '<dimension ref="A1:XFD1048576"/>'
    assert len(rows(xlsx_parts(FULL * 200 + empty * 500, "<si><t/></si>", declared))) == 200
    assert len(rows(writers.xlsb([range(10)] * 200 + [[""] * 10] * 500))) == 200


@pytest.mark.timeout(5)
def test_an_xls_whose_sectors_run_in_a_circle_is_refused(rows):
    def entry(name, kind, child, start):
        text = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBBiii36xii4x", text, len(text), kind, 1, -1, -1, child, start, 64)

    def table(*following):
        return struct.pack(f"<{len(following)}i", *following).ljust(512, b"\xff")

    header = writers.xls([])[:44] + struct.pack("<9i", 1, 1, 0, 4096, 2, 1, -2, 0, 0)
    folder = (entry("Root Entry", 5, 1, 3) + entry("Workbook", 2, -1, 0)).ljust(512, b"\0")
    with pytest.raises(InputError, match="damaged"):
        rows(header.ljust(512, b"\xff") + table(-3, -2, -2, -2) + folder + table(0) + bytes(512))
