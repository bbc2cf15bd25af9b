"""Tables that come gzipped or zipped."""

import gzip
import io
import zipfile

from ..refusal import TableError
from .tab import check_unpacked, refusing_damage

_CHUNK = 1 << 22
_KEPT_UNSEEN = 1 << 26


def unpack(data: bytes, file: str) -> dict[str, bytes]:
    """Return the files of an archive by name, without those that systems leave in it."""
    with refusing_damage(file):
        if data.startswith(b"\x1f\x8b"):
            return {"": _gunzip(data, file)}
        archive = zipfile.ZipFile(io.BytesIO(data))
        members = contents(archive)
        check_unpacked(sum(member.file_size for member in members), file)
        if members:
            # Without a size, zipfile unpacks all there is before it looks at the stated one.
            return {one.filename: archive.open(one).read(one.file_size) for one in members}
    raise TableError("the archive is empty. Choose a file that holds the table.", file)


def contents(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    return list(filter(_is_content, archive.infolist()))


def _is_content(member: zipfile.ZipInfo) -> bool:
    name = member.filename.rpartition("/")[2].lower()
    return bool(member.file_size) and not name.startswith((".", "~$", "thumbs.db", "desktop.ini"))


def _gunzip(data: bytes, file: str) -> bytes:
    """Unpack gzip. It does not reliably state its size, so a large content is measured first."""
    with gzip.open(io.BytesIO(data)) as stream:
        start = stream.read(_KEPT_UNSEEN)
        if (size := len(start)) < _KEPT_UNSEEN:
            return start
        while chunk := stream.read(_CHUNK):
            check_unpacked(size := size + len(chunk), file)
    return gzip.decompress(data)
