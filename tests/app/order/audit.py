"""Everything that a file or a folder could tell the one who gets it."""

import re
import zipfile

import pypdf
from pypdf.generic import StreamObject


def parts_in(path):
    """Map each part of a file to its unpacked bytes, but for the time at which it was written."""
    if path.suffix == ".xlsx":
        with zipfile.ZipFile(path) as book:
            parts = {name: book.read(name) for name in book.namelist()} | {"comment": book.comment}
    elif path.suffix == ".pdf":
        reader, parts = pypdf.PdfReader(path), {}
        for number in reader.xref[0]:
            each = reader.get_object(number)
            data = each.get_data() if isinstance(each, StreamObject) else b""
            parts[number] = re.sub(r", \d+\)", ")", repr(each)).encode() + data
        parts["text"] = "\n".join(page.extract_text() for page in reader.pages).encode()
    else:
        parts = {"text": path.read_bytes()}
    moment = rb"\d{4}-\d\d-\d\dT[\d:]+Z|D:\d{14}"
    return {name: re.sub(moment, b"", data) for name, data in parts.items()}


def told_by(folder):
    """Give the names and contents of all that is in it, hidden or not, in lower case."""
    text = ""
    for path in folder.rglob("*"):
        text += f"\n{path.relative_to(folder)}\n"
        for name, data in parts_in(path).items() if path.is_file() else ():
            text += f"{name}\n{data.decode(errors='replace')}\n"
    return text.lower()
