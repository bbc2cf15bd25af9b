"""The zip container that xlsx and xlsb share. Its parts may have any name."""

import io
import posixpath
import re
import zipfile
from typing import IO
from urllib.parse import unquote
from xml.etree import ElementTree

from . import markup
from .tab import check_unpacked

_MAIN_TYPE = re.compile(r"\.main(\+xml)?$")
_USUAL_BOOKS = ("workbook.xml", "workbook.bin")


class Package:
    def __init__(self, data: bytes, file: str) -> None:
        self._zip, self._file = zipfile.ZipFile(io.BytesIO(data)), file
        self._members = {_key(member.filename): member for member in self._zip.infolist()}
        tables = [m for name, m in self._members.items() if name.endswith((".xml", ".bin", "rels"))]
        check_unpacked(sum(member.file_size for member in tables), file)
        self._types = {
            _key(entry.get("PartName", "")): entry.get("ContentType", "")
            for entry in self._entries("[content_types].xml")
        }
        self.main = self._first(
            *self.links("", "officeDocument").values(),
            *(part for part, kind in self._types.items() if _MAIN_TYPE.search(kind)),
            *(part for part in self._members if posixpath.basename(part) in _USUAL_BOOKS),
        )
        """The workbook's own part. It is empty in a zip that is no Office document."""

    def links(self, source: str, kind: str) -> dict[str, str]:
        """Return the parts of one kind that `source` links to, by the name of the link."""
        folder, name = posixpath.split(source)
        return {
            link.get("Id", ""): _key(link.get("Target", ""), folder)
            for link in self._entries(posixpath.join(folder, "_rels", f"{name}.rels"))
            if link.get("Type", "").lower().endswith(f"/{kind.lower()}")
        }

    def part(self, kind: str) -> str:
        """Return the workbook's one part of this kind, or an empty name."""
        typed = (part for part, stated in self._types.items() if f".{kind}" in stated)
        return self._first(*self.links(self.main, kind).values(), *typed)

    def open(self, part: str) -> IO[bytes]:
        check_unpacked(self._members[part].file_size, self._file)
        return self._zip.open(self._members[part])

    def read(self, part: str) -> bytes:
        with self.open(part) as stream:
            return stream.read(self._members[part].file_size)

    def tree(self, part: str) -> ElementTree.Element:
        return markup.tree(self.open(part))

    def _entries(self, part: str) -> list[ElementTree.Element]:
        return list(self.tree(part)) if part in self._members else []

    def _first(self, *parts: str) -> str:
        return next((part for part in parts if part in self._members), "")


def _key(name: str, folder: str = "") -> str:
    path = posixpath.join("/", folder, unquote(name).replace("\\", "/"))
    return posixpath.normpath(path).lstrip("/").lower()
