"""The zip container that xlsx and xlsb share."""

import io
import posixpath
import zipfile
from typing import IO
from xml.etree import ElementTree

from openpyxl.styles.numbers import BUILTIN_FORMATS

from .tab import check_unpacked

LAST_COLUMN = 16384
# With the formats built in for East Asian dates, which openpyxl does not list.
NUMBER_FORMATS = dict.fromkeys([*range(27, 37), *range(50, 59)], "yyyy-mm-dd") | dict(
    BUILTIN_FORMATS
)


class Package:
    def __init__(self, data: bytes, file: str, book: str) -> None:
        """`book` is the name of the workbook's own part, without its folder."""
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._members = {m.filename.replace("\\", "/").lower(): m for m in self._zip.infolist()}
        tables = [m for name, m in self._members.items() if name.endswith((".xml", ".bin", "rels"))]
        check_unpacked(sum(member.file_size for member in tables), file)
        self.book = next(name for name in self._members if posixpath.basename(name) == book)
        self.worksheets: dict[str, str] = {}
        """Each worksheet's part, by the name of the workbook's link to it."""
        self.parts: dict[str, str] = {}
        """The other parts that exist, by their kind."""
        folder = posixpath.dirname(self.book)
        for link in self.tree(posixpath.join(folder, f"_rels/{book}.rels")):
            kind = link.attrib["Type"].rpartition("/")[2]
            part = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
            if kind == "worksheet":
                self.worksheets[link.attrib["Id"]] = part
            elif part.lower() in self._members:
                self.parts[kind] = part

    def open(self, part: str) -> IO[bytes]:
        return self._zip.open(self._members[part.lower()])

    def read(self, part: str) -> bytes:
        with self.open(part) as stream:
            return stream.read()

    def tree(self, part: str) -> ElementTree.Element:
        return ElementTree.fromstring(self.read(part))
