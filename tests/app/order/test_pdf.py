"""The PDF in the scripts that suppliers read."""

import pypdf
import pytest

from lotsmith import InputError, write_order
from lotsmith.order import fonts
from lotsmith.order.typesetting import Typesetter, letters_of, shown_order
from tests.app.cli.commands import run
from tests.app.order.plans import made_up_result, numbered
from tests.fonts import make_font

RESULT = made_up_result(numbered(9), proved=False)


def page_of(path):
    """The order form, which has one page before the buyer's records begin."""
    page, summary, *_ = pypdf.PdfReader(path).pages
    assert summary.extract_text().startswith("Summary")
    return page


def width(text):
    setter = Typesetter()
    (line,) = setter.lines(text, 1000, 10, False)
    return setter.width(line, 10, False)


@pytest.fixture
def more_fonts(tmp_path, monkeypatch):
    """A further folder of installed fonts, in which the first choice is damaged."""
    (tmp_path / "fonts").mkdir()
    (tmp_path / "fonts" / "arial.ttf").write_bytes(b"damaged")
    monkeypatch.setattr(fonts, "FOLDERS", (*fonts.FOLDERS, tmp_path / "fonts"))
    return tmp_path / "fonts"


@pytest.mark.parametrize(
    ("typed", "from_the_left"),
    [
        (["אבג", "42", "דהו"], [2, 1, 0]),
        (["Polo", "אבג", "42", "דהו", "end"], [0, 3, 2, 1, 4]),
        (["مصنع", "Nile", "١٢٣", "قطن"], [3, 2, 1, 0]),
        (["Mill", "قطن", "7", "می\u200cخواهم"], [0, 3, 2, 1]),
    ],
)
def test_words_stand_where_their_reader_expects_them(typed, from_the_left):
    words = []
    for each in shown_order(letters_of(" ".join(typed))):
        words += each.text.split()[:: -1 if each.level % 2 else 1]
    assert words == [typed[at] for at in from_the_left]


def test_hebrew_is_drawn_from_its_last_letter(tmp_path):
    write_order(RESULT, tmp_path / "o.pdf", supplier="אבג")
    page = page_of(tmp_path / "o.pdf")
    (font,) = (
        each for each in page["/Resources"]["/Font"].values() if "/ToUnicode" in each.get_object()
    )
    # Glyphs are numbered as they are first drawn, which is from left to right.
    glyphs = font["/ToUnicode"].get_data().decode()
    assert glyphs.index("<05D2>") < glyphs.index("<05D1>") < glyphs.index("<05D0>")


def test_arabic_letters_join_also_across_vowel_marks():
    assert width("شمس") < 0.9 * sum(map(width, "شمس"))
    assert width("مُحَمَّد") == pytest.approx(width("محمد"))
    assert width("می\u200cخواهم") == pytest.approx(width("می") + width("خواهم"))


@pytest.mark.parametrize("name", ["宁波纺织", "紺色のシャツ", "네이비", "Łódź"])
def test_other_scripts_are_embedded(tmp_path, more_fonts, name):
    make_font(more_fonts / "squares.ttf", "宁波纺织紺色のシャツ네이비")
    write_order(RESULT, tmp_path / "o.pdf", company=name)
    page = page_of(tmp_path / "o.pdf")
    assert name in page.extract_text()
    used = [font.get_object() for font in page["/Resources"]["/Font"].values()]
    (own,) = (font for font in used if "Helvetica" not in font["/BaseFont"])
    assert {"/FontFile2", "/FontFile3"} & set(own["/DescendantFonts"][0]["/FontDescriptor"])


def test_a_letter_that_no_font_has_is_refused_before_writing(tmp_path, more_fonts):
    path = tmp_path / "o.pdf"
    with pytest.raises(InputError, match=r'supplier "Mill 宁波".*"宁" \(U\+5B81\).*workbook.*font'):
        write_order(RESULT, path, supplier="Mill 宁波")
    with pytest.raises(InputError, match='size "特"'):
        write_order(made_up_result(numbered(3), ("S", "特")), path)
    assert not path.exists()
    write_order(made_up_result(["宁波"]), path, supplier="Łódź")  # a branch is only in the records
    assert "[U+5B81][U+6CE2]" in pypdf.PdfReader(path).pages[-1].extract_text()


def test_the_command_line_refuses_it_before_the_search(tmp_path, more_fonts):
    done = run("plan", "--sample", "--company", "宁波", "--out", tmp_path / "o.pdf")
    assert (done.exit_code, done.stdout) == (2, "")
    assert 'company "宁波"' in done.stderr


def test_western_names_need_no_font_and_stay_text(tmp_path, monkeypatch):
    monkeypatch.setattr(fonts, "FOLDERS", ())
    write_order(RESULT, tmp_path / "o.pdf", supplier="Müller {nb} **&** (€) \\ Co")
    assert "Müller {nb} **&** (€) \\ Co" in page_of(tmp_path / "o.pdf").extract_text()


def test_a_large_order_stays_on_the_page(tmp_path):
    write_order(made_up_result(numbered(9), numbered(60)), tmp_path / "o.pdf", article="ab " * 3000)
    page = page_of(tmp_path / "o.pdf")
    places = [at for at, operator in page.get_contents().operations if operator == b"Td"]
    assert len(places) > 300
    assert all(0 < x < page.mediabox.width and 0 < y < page.mediabox.height for x, y in places)
