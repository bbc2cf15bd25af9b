"""The manual, in a window of its own and without a network."""

from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QImage, QShortcut, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QTextBrowser, QWidget

from . import theme
from .fields import Entry
from .widgets import clicking, column, label, named, row

_PICTURE_WIDTH = 820


class Manual(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Lotsmith manual")
        self._folder, self._visited = Path(str(files("lotsmith.manual"))), list[str]()
        self.text = named(QTextBrowser(openLinks=False), "Manual")
        self.text.document().setDocumentMargin(20)
        self.text.anchorClicked.connect(lambda link: self.open(link.toString()))
        self._finder = Entry("Find on this page")
        self._finder.setPlaceholderText("Find on this page")
        self._finder.returnPressed.connect(self._find)
        self._back = clicking("Back", "quiet", self._go_back)
        contents = clicking("Contents", "quiet", lambda: self.open("index.md"))
        about = label(f"Lotsmith {version('lotsmith')}, MIT licence", "caption")
        top = row(self._back, contents, None, about, self._finder, spacing=10, margins=(8, 6, 8, 2))
        self.setLayout(column(top, self.text))
        QShortcut("Esc", self).activated.connect(self.close)
        QShortcut("Ctrl+F", self).activated.connect(self._finder.setFocus)
        self.resize(900, 680)

    def open(self, link: str) -> None:
        """A page's file name, with a heading after # if need be."""
        page, _, heading = link.partition("#")
        page = page or self._visited[-1].partition("#")[0]
        self._visited.append(f"{page}#{heading}")
        self._back.setEnabled(len(self._visited) > 1)
        self.text.setMarkdown((self._folder / page).read_text(encoding="utf-8"))
        self.show()
        self.raise_()
        self.activateWindow()
        self._dress()
        block = self.text.document().begin()
        while block.isValid() and heading:
            if block.blockFormat().headingLevel() and slug(block.text()) == heading:
                top = self.text.document().documentLayout().blockBoundingRect(block).top()
                self.text.verticalScrollBar().setValue(int(top))
            block = block.next()

    def _dress(self) -> None:
        """Qt's Markdown has no room around anything, and shows pictures at their full size."""
        document, ratio = self.text.document(), self.devicePixelRatioF()
        for each in document.allFormats():
            if each.isImageFormat():
                name, smooth = (
                    each.toImageFormat().name(),
                    Qt.TransformationMode.SmoothTransformation,
                )
                image = QImage(str(self._folder / name)).scaledToWidth(
                    round(_PICTURE_WIDTH * ratio), smooth
                )
                image.setDevicePixelRatio(ratio)
                document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), image)
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setCellPadding(5)
                look.setBorderBrush(QColor(theme.colors().line))
                look.setBottomMargin(10)
                table.setFormat(look)
        block = document.begin()
        while block.isValid():
            if block.blockFormat().headingLevel():
                spaced = block.blockFormat()
                spaced.setTopMargin(18)
                spaced.setBottomMargin(6)
                QTextCursor(block).setBlockFormat(spaced)
            block = block.next()
        document.markContentsDirty(0, document.characterCount())

    def _go_back(self) -> None:
        self._visited.pop()
        self.open(self._visited.pop())

    def _find(self) -> None:
        if not self.text.find(self._finder.text()):
            self.text.moveCursor(QTextCursor.MoveOperation.Start)
            self.text.find(self._finder.text())


def slug(heading: str) -> str:
    """What follows # in a link to it."""
    kept = (letter for letter in heading.lower() if letter.isalnum() or letter in " -_")
    return "".join(kept).replace(" ", "-")
