"""The size within the name of a variant, such as "Navy / M" or "Colour: Red, Size: 38"."""

import re

from ...demand.sizes import is_spelled, parse_size


def size_in(text: str) -> str:
    """Nothing unless the text is a size, or exactly one of its parts is."""
    if parse_size(text):
        return text
    for marks in (r" [-/|] |[;|]|, ", r"[/,]"):
        parts = [re.split(r"[:=]", part)[-1].strip() for part in re.split(marks, text[:200])]
        sizes = [part for part in parts if parse_size(part)]
        if len(sizes := [size for size in sizes if is_spelled(size)] or sizes) == 1:
            return sizes[0]
    return ""
