"""The only fonts that the tests see, so that none passes thanks to a font of this machine."""

import shutil
from importlib.metadata import distribution

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

DEJAVU = distribution("matplotlib").locate_file("matplotlib/mpl-data/fonts/ttf")
STYLES = "Sans", "Sans-Bold", "Sans-Oblique", "SansMono"
# Qt reads this on Linux. The hinting is Debian's.
FONTCONFIG = """<fontconfig>
  <dir prefix="relative">.</dir>
  <cachedir prefix="xdg">fontconfig</cachedir>
  <alias><family>monospace</family><prefer><family>DejaVu Sans Mono</family></prefer></alias>
  <match><edit name="family" mode="append_last"><string>DejaVu Sans</string></edit></match>
  <match><edit name="hintstyle" mode="append"><const>hintslight</const></edit></match>
</fontconfig>
"""


def install_dejavu(folder):
    """Fill a new folder with DejaVu, and return the file that holds Qt to that folder."""
    folder.mkdir()
    for style in STYLES:
        shutil.copy(DEJAVU / f"DejaVu{style}.ttf", folder)
    (folder / "fonts.conf").write_text(FONTCONFIG)
    return folder / "fonts.conf"


def make_font(path, letters):
    """Write a TrueType font that has just these letters, and draws a square for each."""
    names = {ord(letter): f"u{ord(letter):05X}" for letter in letters}
    glyphs = [".notdef", *names.values()]
    builder = FontBuilder(1000, isTTF=True)
    builder.setupGlyphOrder(glyphs)
    builder.setupCharacterMap(names)
    builder.setupGlyf({name: _square() for name in glyphs})
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 100)))
    builder.setupHorizontalHeader(ascent=880, descent=-120)
    builder.setupNameTable({"familyName": "Squares", "styleName": "Regular", "fullName": "Squares"})
    builder.setupOS2(fsType=0)
    builder.setupPost()
    builder.save(path)


def _square():
    pen = TTGlyphPen(None)
    pen.moveTo((100, 0))
    for corner in (100, 800), (900, 800), (900, 0):
        pen.lineTo(corner)
    pen.closePath()
    return pen.glyph()
