"""The size within the name of a variant, such as "Navy / M" or "Colour: Red, Size: 38"."""

import re
from itertools import pairwise

from ...demand.sizes import is_spelled, parse_size
from .words import says

OPTION_ENDS = r" [-/|] |[;|()]|, |- (?=[^:]+:)"
"""What parts the options of a variant. PrestaShop writes "Size : S- Colour : Red"."""


def size_in(text: str) -> str:
    """Return the text if it is a size, or its one part that is. Otherwise return ""."""
    if parse_size(text):
        return text
    for marks in (r" [-/|] |[;|]|, ", OPTION_ENDS, r"[/,]"):
        named = [re.split(r"[:=]", part) for part in re.split(marks, text[:200])]
        parts = [part[-1].strip() for part in named]
        sizes = [part for part in parts if parse_size(part)]
        stated = [part[-1].strip() for part in named if says("".join(part[:-1]), "size")]
        sizes = [s for s in sizes if s in stated] or [s for s in sizes if is_spelled(s)] or sizes
        # A length is often an option of its own, as in "Navy / M / Tall" and "Blue / 32 / 34".
        for one, other in pairwise(parts):
            fitted = sizes == [one] and not parse_size(other)
            jeans = sizes == [one, other] and all(re.fullmatch(r"[WL]?[2-4]\d", s) for s in sizes)
            if (fitted or jeans) and parse_size(joined := f"{one} / {other}"):
                return joined
        if len(sizes) == 1:
            return sizes[0]
    return ""
