import sys

import pytest
from PySide6.QtGui import QFontDatabase, QFontInfo


@pytest.mark.skipif(sys.platform != "linux", reason="only there can Qt be held to one folder")
def test_the_window_finds_no_font_of_this_machine(styled, qapp):
    generic = {"Serif", "Sans Serif", "Monospace"}
    assert set(QFontDatabase.families()) - generic == {"DejaVu Sans", "DejaVu Sans Mono"}
    assert QFontInfo(qapp.font()).family() == "DejaVu Sans"
