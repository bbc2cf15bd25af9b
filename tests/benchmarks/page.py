"""The generated blocks of docs/performance.md."""

from pathlib import Path

from lotsmith.files import check_writable, write_atomically

PATH = Path(__file__).parents[2] / "docs" / "performance.md"


def around(name):
    """The page up to a section's figures, and from their end on."""
    begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
    text = PATH.read_text(encoding="utf-8")
    if text.count(begin) != 1 or text.count(end) != 1 or text.index(begin) > text.index(end):
        raise ValueError(f"{PATH} needs one {begin} and, after it, one {end}")
    return text[: text.index(begin) + len(begin)], text[text.index(end) :]


def check(name):
    """Fail before the measuring, not after it."""
    around(name)
    check_writable(PATH)


def rewrite(name, figures):
    before, after = around(name)
    with write_atomically(PATH) as file:
        file.write(f"{before}\n\n{figures}\n\n{after}".encode())
