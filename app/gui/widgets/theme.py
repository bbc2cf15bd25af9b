"""Colours, fonts and the style sheet, light or dark as the system is."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from importlib.resources import files
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QApplication

RESOURCES = files("lotsmith.resources")


@dataclass(frozen=True)
class Colors:
    page: str
    card: str
    line: str
    hover: str
    text: str
    muted: str
    faint: str
    disabled: str
    accent: str
    accent_hover: str
    on_accent: str
    good: str
    good_wash: str
    warn: str
    warn_wash: str
    bad: str
    bad_wash: str
    bar: str
    short: str
    over: str
    lot_types: tuple[str, ...]

    def lot_type(self, index: int) -> QColor:
        return QColor(self.lot_types[index % len(self.lot_types)])


# fmt: off
LIGHT = Colors(
    page="#f4f5f7", card="#ffffff", line="#dfe2e8", hover="#e9f0fb",
    text="#1b2230", muted="#5d6880", faint="#808a9e", disabled="#bfc5d1",
    accent="#1f5fbf", accent_hover="#184e9f", on_accent="#ffffff",
    good="#11774f", good_wash="#e0f3ea", warn="#a35a00", warn_wash="#fcf0da",
    bad="#b9291f", bad_wash="#fdecea", bar="#9db9e5", short="#ea8a42", over="#6b9be0",
    lot_types=(
        "#1f5fbf", "#0f8577", "#8752c7", "#b85c12", "#c13a78",
        "#55801c", "#147ba3", "#8a6a3c", "#5a58d0", "#667085",
    ),
)
DARK = Colors(
    page="#14171d", card="#1d2129", line="#323845", hover="#263247",
    text="#e8ebf1", muted="#a3adbf", faint="#7f899c", disabled="#4b5363",
    accent="#6ea6f7", accent_hover="#8bb9fa", on_accent="#10151f",
    good="#54cc99", good_wash="#173529", warn="#efb257", warn_wash="#3b2f18",
    bad="#ff8d83", bad_wash="#3d2123", bar="#3c5f96", short="#c2661f", over="#3f73c4",
    lot_types=(
        "#6ea6f7", "#3fc2b0", "#b68df0", "#eda05a", "#f07fb0",
        "#9cc75a", "#58c1e8", "#cdb083", "#9c9bf7", "#a3adbf",
    ),
)
# fmt: on

_current = LIGHT


def colors() -> Colors:
    """Return the theme's colours. Ask while painting, since a change of theme repaints all."""
    return _current


def font(pixels: int, weight: QFont.Weight = QFont.Weight.Normal) -> QFont:
    result = QApplication.font()
    result.setPixelSize(pixels)
    result.setWeight(weight)
    return result


def translucent(color: str, opacity: float) -> QColor:
    result = QColor(color)
    result.setAlphaF(opacity)
    return result


def icon() -> QIcon:
    return QIcon(str(RESOURCES / "icon.svg"))


def follow_system(app: QApplication) -> None:
    """Style the application, now and whenever the system turns light or dark."""
    app.setStyle("Fusion")
    base = font(13)
    # The usual fallback on Linux is a fifth wider than the fonts of Windows and macOS.
    if base.family() in ("Sans Serif", "DejaVu Sans") and QFontDatabase.hasFamily("Inter"):
        base.setFamily("Inter")
    app.setFont(base)
    app.styleHints().colorSchemeChanged.connect(apply_scheme)
    apply_scheme(app.styleHints().colorScheme())


def apply_scheme(scheme: Qt.ColorScheme) -> None:
    """Give the whole application the light or the dark colours."""
    global _current
    _current = now = DARK if scheme == Qt.ColorScheme.Dark else LIGHT
    palette = QPalette(QColor(now.card), QColor(now.page))
    role = QPalette.ColorRole
    for roles, color in (
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText), now.text),
        ((role.Base, role.ToolTipBase), now.card),
        ((role.Highlight, role.Accent, role.Link), now.accent),
        ((role.HighlightedText,), now.on_accent),
        ((role.PlaceholderText,), now.faint),
    ):
        for each in roles:
            palette.setColor(each, QColor(color))
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    app.setPalette(palette)
    sheet = (RESOURCES / "style.qss").read_text(encoding="utf-8")
    app.setStyleSheet(Template(sheet).substitute(asdict(now)))


@contextmanager
def styling_afterwards() -> Iterator[None]:
    """Take the style sheet off while widgets are built, and put it back afterwards.

    Qt styles a widget anew each time that it, or any widget around it, gets a parent. That would be
    three quarters of the time that it takes to build the window.
    """
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    sheet = app.styleSheet()
    app.setStyleSheet("")
    try:
        yield
    finally:
        app.setStyleSheet(sheet)
