"""The same bytes give the same cells, row numbers and refusals, read whole or streamed."""

import gzip
import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lotsmith.errors import InputError
from lotsmith.tables.formats import all_tabs, decoding, delimited
from lotsmith.tables.readers.sales import streaming
from lotsmith.tables.readers.sales.coded import body_of
from tests.effort import EFFORT

HEADER, PLAIN = ["Date", "Store", "Qty"], ["2025-03-03", "Ulm", "1"]
FILLER = 60
"""Plain rows under the header, so that what follows lies beyond the head."""
NEXT = FILLER + 2


def text_of(rest, separator=",", ending="\n", above=""):
    lines = [HEADER, *[PLAIN] * FILLER]
    return above + "".join(separator.join(line) + ending for line in lines) + rest


def zipped(data):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("s.csv", data)
    return buffer.getvalue()


def outcome(read):
    try:
        body = read()
    except InputError as error:
        return str(error)
    columns = [[each.values[code] for code in each.codes] for each in body.columns.values()]
    rows = dict(zip(body.numbers.tolist(), zip(*columns, strict=True), strict=True))
    return rows, body.notes, [list(each.values) for each in body.columns.values()]


def header_of(sheet):
    return next(at for at, row in enumerate(sheet.rows) if row[0] == "Date")


def read_both_ways(folder, data, block=40, wanted=(0, 1, 2)):
    """The rows after the plain ones by their numbers, or the refusal."""
    path = folder / "s.csv"
    path.write_bytes(data)

    def whole():
        sheet = all_tabs(path, None)[0].load(None)
        return body_of(sheet, header_of(sheet), wanted, 0)

    def streamed():
        long = streaming.long_file(path, None)
        return long.body(header_of(long.head), wanted, 0, lambda *_: None)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "_SAMPLE_LENGTH", 500)
        expected = outcome(whole)
        patch.setattr(streaming, "_HEAD_BYTES", 500)
        patch.setattr(streaming, "HEAD_ROWS", FILLER - 4)
        patch.setattr(decoding, "_BLOCK_BYTES", block)
        assert outcome(streamed) == expected
    return expected if isinstance(expected, str) else dict(list(expected[0].items())[FILLER:])


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("field", "cell"),
    [
        ('"Nord" Kiel', "Nord Kiel"),
        ('"32"" waist"', '32" waist'),
        ('32"" waist', '32"" waist'),
        ('"Two\r\nlines"', "Two\r\nlines"),
        ('  "Kiel, Nord" ', "Kiel, Nord"),
        ('="007"', "007"),
        ("NA", "NA"),
    ],
)
def test_quotation_marks(tmp_path, field, cell, ending):
    rest = f"2025-03-04 9:30,{field},2{ending}{ending}short{ending}" + f"x,y,3,,{ending}" * 9
    rows = read_both_ways(tmp_path, text_of(rest, ending=ending).encode())
    assert rows[NEXT] == ("2025-03-04", cell, "2")
    assert (rows[NEXT + 2], rows[NEXT + 3]) == (("short", "", ""), ("x", "y", "3"))


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        ("x,Kiel, Nord,2\n", f"row {NEXT} has more cells"),
        ('x,y,"z\nx,y,z\n', f"line {NEXT} opens a quotation mark"),
        ('x,"y,z\nx,"y,z\n', f"line {NEXT} opens a quotation mark"),
        ('x,"y\ny",1\nx,y,"2', f"line {NEXT + 2} opens a quotation mark"),
        (f"x,{'y' * 140_000},1\n", "too long for a table"),
        ("x,y,1\n" * 400 + "x,\0,1\n", "no kind of table"),
        ("x,Köln,1\nx,Süd,1\nx,Gie\udcdfen,1\n", f"line {NEXT + 2} is not utf-8"),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_refusals(tmp_path, rest, words):
    data = text_of(rest).encode("utf-8", "surrogateescape")
    assert words in read_both_ways(tmp_path, data, block=300)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, zipped])
@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp932", ["ポイント新宿店", "表参道ヒルズ", "ソラマチ東京", "さいたま新都心"]),
        ("gbk", ["北京王府井店", "上海南京路店", "广州天河东方", "深圳億万家"]),
        ("big5", ["台北會館門市", "台中成功門市", "高雄四維門市", "新竹中正門市"]),
        ("utf-16", ["Köln", "上海ഊ"]),
        ("utf-16-be", ["Köln"]),
        ("cp1250", ["Łódź", "Gdańsk"]),
    ],
)
def test_an_encoding_that_shows_late_and_whose_letters_hold_the_separator(
    tmp_path, encoding, names, pack
):
    text = text_of("".join(f"x|{name}|1\n" for name in names), "|")
    rows = read_both_ways(tmp_path, pack(text.encode(encoding)), block=41)
    assert rows == {NEXT + at: ("x", name, "1") for at, name in enumerate(names)}


SCRAPS = [*'""  ,;|\t\\\n\r=aé7\x1a\x1e\ufeff\xa0', '""', "\r\n", "ポ", " 10:30", "T9:05:00Z"]
SCRAP = st.lists(st.sampled_from(SCRAPS), max_size=4).map("".join)
FIELD = st.one_of(
    st.sampled_from([*PLAIN, "", "2025-03-04 10:30", '="07"', '"Nord" Kiel', ' "a"', 'a"b']),
    st.sampled_from(PLAIN),
    SCRAP.map(lambda text: '"' + text.replace('"', '""') + '"'),
    SCRAP,
)
ROW = st.sampled_from([3] * 12 + [0, 1, 2, 4]).flatmap(
    lambda count: st.lists(FIELD, min_size=count, max_size=count)
)


@settings(max_examples=200 * EFFORT)
@given(
    rows=st.lists(ROW, max_size=8),
    separator=st.sampled_from(",,;|\t "),
    ending=st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"]),
    above=st.sampled_from(["", "Sales\n\n", '"Two\nlines"\n', "sep={}\n"]),
    last=st.sampled_from(["", "\n", "\r\n", "\n\x1a", "\n\0\0"]),
    encoding=st.sampled_from(["utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1252", "cp932"]),
    block=st.integers(8, 120),
    wanted=st.sampled_from([(0, 1, 2), (0, 1), (0, 2)]),
)
def test_any_text_reads_the_same_whole_and_streamed(
    tmp_path_factory, *, rows, separator, ending, above, last, encoding, block, wanted
):
    rest = ending.join(map(separator.join, rows)) + last
    data = text_of(rest, separator, ending, above.format(separator)).encode(encoding, "ignore")
    read_both_ways(tmp_path_factory.getbasetemp(), data, block, wanted)
