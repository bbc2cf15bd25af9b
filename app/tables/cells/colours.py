"""Which names are colours, and the colour and the size in a label such as "Navy / S"."""

import re
from collections.abc import Collection, Iterable
from functools import lru_cache

from ...demand.sizes import Likeness, likeness, parse_size, wearing_order
from ...demand.variants import Variant
from .words import COLOURS, SHADES, WORDS, is_description, mentions_total, says, tokens_of

_MARKS = (r" / ", r" [-–|] |[;|]|, |- (?=[^:]+:)", r"[/,(]", r"[-_:]", r" ")
"""The patterns that part a colour from its size, with the surest first."""
_NO_COLOUR = ("branch", "size", "quantity", "date", "product", "receipt", "channel", "colour")
_COMPOUND = re.compile(rf"(?:{'|'.join(COLOURS | SHADES)})({'|'.join(COLOURS)})")


def _is_hue(word: str) -> bool:
    return word in COLOURS or bool(_COMPOUND.fullmatch(word))


def mentions_colour(name: str) -> bool:
    """Tell whether a name has a colour in it, as "Navy stripe" and "Green Bay" both have."""
    return any(map(_is_hue, tokens_of(name)))


@lru_cache(maxsize=4096)
def is_colour(name: str) -> bool:
    """Tell whether a name is a colour and nothing else, as "Dark blue" and "410 Navy" are."""
    rest = (word for word in tokens_of(name) if not _is_hue(word) and word not in SHADES)
    return mentions_colour(name) and all(re.fullmatch(r"\d{1,3}", word) for word in rest)


def are_colours(names: Collection[str]) -> bool:
    """Tell whether most of the names are known colours, and the others could be colours."""
    return 2 * sum(map(mentions_colour, names)) > len(names) and all(map(may_be_colour, names))


@lru_cache(maxsize=4096)
def may_be_colour(name: str) -> bool:
    """Tell whether a name is not known to be something else, as "Stock" or "Week 3" is."""
    other = says(name, *_NO_COLOUR) or is_description(name) or mentions_total(name)
    return is_colour(name) or not (other or re.search(r"\b20[1-4]\d\b", name))


def heads_colours(heading: str) -> bool:
    """Tell whether a heading stands over colours, as "Colour no." does and "Colour group" not."""
    rest = ("colour", "naming", "fillers", "describing", "product", "variant")
    words = tokens_of(re.sub(r"(?<=.)[(\[].*[)\]]", "", heading))
    plain = all(says(word, *rest) for word in words)
    return plain and says(heading, "colour") and not says(heading, "about", "size")


@lru_cache(maxsize=4096)
def split_variant(text: str) -> Variant | None:
    """Return a text's colour and size, or None if it is all size, as "S/M" is, or has none."""
    if len(text) > 80 or parse_size(text):
        return None
    for marks in _MARKS:
        found = []
        for mark in re.finditer(marks, text):
            one, other = text[: mark.start()], text[mark.end() :]
            parts = _value(one), _value(other.removesuffix(")") if mark[0] == "(" else other)
            found += [
                (len(size), size is parts[1], Variant(colour, size))
                for colour, size in (parts, parts[::-1])
                if colour and parse_size(size) and not parse_size(colour)
            ]
        if found:
            return max(found)[2]
    return None


def _value(part: str) -> str:
    """Return an option's value without its name, as "Red" from "Colour: Red"."""
    name, _, value = part.replace("=", ":").partition(":")
    words = set(tokens_of(name))
    named = value and words and words <= WORDS["colour"] | WORDS["size"]
    return (value if named else part).strip()


def variants_among(labels: Iterable[str]) -> dict[str, Variant]:
    """Return the labels that seem to be a colour and a size, judged together.

    "Cork 1" and "Cork 2" are none. Names that are no known colours have to share their sizes.
    """
    split = {label: variant for label in labels if (variant := split_variant(label))}
    own = {label: v for label, v in split.items() if not mentions_total(v.colour)}
    colours, sizes = {v.colour for v in own.values()}, {v.size for v in own.values()}
    if len(own) < 2 or not all(map(may_be_colour, colours)):
        return {}
    marked = all(" / " in label for label in own)
    sized = marked or likeness(wearing_order(list(sizes))) >= Likeness.USUAL
    known = are_colours(colours) and (sized or (colours > {min(colours)} and len(sizes) < len(own)))
    return split if known or (sized and len(sizes) < len(own)) else {}
