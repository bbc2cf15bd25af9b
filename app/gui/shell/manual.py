"""The manual, in a window of its own and without a network."""

from collections.abc import Iterator
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QImage,
    QPainter,
    QShortcut,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextTable,
    QTextTableFormat,
)
from PySide6.QtWidgets import QTextBrowser, QWidget

from ..terms.fields import Entry
from ..widgets import theme
from ..widgets.parts import clicking, column, label, named, row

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
        """Show the page that a link names: a file's name, with a heading after # if need be."""
        page, _, heading = link.partition("#")
        page = page or self._visited[-1].partition("#")[0]
        self._visited.append(f"{page}#{heading}")
        self._back.setEnabled(len(self._visited) > 1)
        text = (self._folder / page).read_text(encoding="utf-8")
        # Qt garbles the first cell of a table that comes right after a block of code.
        self.text.setMarkdown(text.replace("```\n\n|", "```\n\n\u200b\n\n|"))
        self.show()
        self.raise_()
        self.activateWindow()
        self._dress()
        self.text.setFocus()
        for block in self._blocks():
            if block.blockFormat().headingLevel() and _slug(block.text()) == heading:
                top = self.text.document().documentLayout().blockBoundingRect(block).top()
                self.text.verticalScrollBar().setValue(int(top))

    def _dress(self) -> None:
        """Give the page margins and scale its pictures, neither of which Qt's Markdown does."""
        document = self.text.document()
        for each in document.allFormats():
            if each.isImageFormat():
                name = each.toImageFormat().name()
                kind = QTextDocument.ResourceType.ImageResource
                document.addResource(kind, QUrl(name), self._picture(name))
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setCellPadding(5)
                look.setBorderStyle(QTextTableFormat.BorderStyle.BorderStyle_Solid)
                look.setBorderBrush(QColor(theme.colors().line))
                look.setTopMargin(8)
                look.setBottomMargin(8)
                table.setFormat(look)
        for block in self._blocks():
            spaced, cursor = block.blockFormat(), QTextCursor(block)
            if not cursor.currentTable():
                room = 2 if spaced.hasProperty(spaced.Property.BlockCodeFence) else 8
                spaced.setTopMargin(20 if spaced.headingLevel() else room)
                spaced.setBottomMargin(room)
                spaced.setNonBreakableLines(False)
                cursor.setBlockFormat(spaced)
        document.markContentsDirty(0, document.characterCount())

    def _picture(self, name: str) -> QImage:
        """Return a picture of the manual, scaled to the page and framed."""
        ratio, smooth = self.devicePixelRatioF(), Qt.TransformationMode.SmoothTransformation
        image = QImage(str(self._folder / name)).scaledToWidth(
            round(_PICTURE_WIDTH * ratio), smooth
        )
        with QPainter(image) as painter:
            painter.setPen(QColor(theme.colors().faint))
            painter.drawRect(image.rect().adjusted(0, 0, -1, -1))
        image.setDevicePixelRatio(ratio)
        return image

    def _blocks(self) -> Iterator[QTextBlock]:
        document = self.text.document()
        return map(document.findBlockByNumber, range(document.blockCount()))

    def _go_back(self) -> None:
        self._visited.pop()
        self.open(self._visited.pop())

    def _find(self) -> None:
        if not self.text.find(self._finder.text()):
            self.text.moveCursor(QTextCursor.MoveOperation.Start)
            self.text.find(self._finder.text())


def _slug(heading: str) -> str:
    """Return what follows the # in a link to this heading."""
    kept = (letter for letter in heading.lower() if letter.isalnum() or letter in " -_")
    return "".join(kept).replace(" ", "-")
