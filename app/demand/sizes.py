"""Sizes in any spelling: which are the same, and their wearing order."""

import re
import unicodedata
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from .table import MOST_SIZES


class Scale(IntEnum):
    """The kinds of size, in the order they are listed when a table mixes them."""

    AGE = 0
    LETTER = 1
    NUMBER = 2
    ONE_SIZE = 3


class Size(NamedTuple):
    """A size apart from its spelling. Sizes sort in wearing order."""

    scale: Scale
    measures: tuple[float, ...]
    fit: str = ""


class Likeness(IntEnum):
    """How surely some labels are sizes, and not branch codes or quantities."""

    NONE = 0
    POSSIBLE = 1
    """Numbers that sizes can be, as 1, 2, 3."""
    USUAL = 2
    """Numbers that run as sizes do, as 36, 38, 40."""
    SPELLED = 3


_LABEL = (
    "size|sz|gr(?:osse|oesse)?|taille|talla|taglia|tg|maat|pointure|qty|quantity|demand|menge"
    "|bedarf|pcs|pieces|units|sum of|eur?|uk|us|fr|it|de"
)
_BEFORE = re.compile(rf"^(?:(?:{_LABEL})(?:[ .:_-]+|(?=\d)))+|^t\.? ?(?=\d)")
_AFTER = re.compile(rf"(?:(?:[ _]+|(?<=\d))\(?(?:{_LABEL}|cm)\)?)+$")
_ONE_SIZE = re.compile(
    r"one ?-?size(?: fits all)?|o/?s|osf[am]|free(?: size)?|uni(?:que|ca|co)?|t\.?u\.?"
    r"|einheitsgr(?:osse|oesse)|(?:taille|talla|taglia) (?:unique|unica)|een maat"
)
_WORDS = {"extra": "x", "small": "s", "medium": "m", "med": "m", "large": "l"}
_ROMANCE = {
    "pp": "xs",
    "tp": "xs",
    "p": "s",
    "ch": "s",
    "g": "l",
    "gg": "xl",
    "tg": "xl",
    "xg": "xxl",
}
_LETTER = re.compile(r"(?:(\d{1,2})x|(x*))([sl])|(m)|(\d)x")
_NUMBER = r"(\d{1,3}(?:\.(?:[05]0?|33|67))?)"
_PLAIN = re.compile(r"\d+(?:[.,]\d+)?")
_MONTHS = "m|mo|mos|mths?|months?|monate?|mois|mes(?:es|i)?|mnd|maanden"
_YEARS = "y|yrs?|years?|t|j|jahre?|jaar|ans?|anos|anni"
_AGE = re.compile(rf"{_NUMBER}(?:[-/]{_NUMBER})? ?(?:({_MONTHS})|{_YEARS})")
_PAIR = re.compile(rf"w?{_NUMBER}w?(?:[-/x] ?l?| ?l){_NUMBER}l?")
_FITTED = re.compile(rf"w?{_NUMBER} ?(aa|dd|ddd|ff|gg|[a-hklnprsw]|\+|short|reg|regular|long|)")
_FITS = {"aa": "0", "s": "1", "short": "1", "r": "2", "reg": "2", "regular": "2", "long": "l"}


def fold(text: str) -> str:
    """`text` without case, accents and doubled spaces, for comparing."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


@lru_cache(maxsize=4096)
def parse_size(text: str) -> Size | None:
    """The size that `text` spells, if it is a spelling in common use."""
    if len(text) > 30:
        return None
    text = fold(re.sub("(?=[½⅓⅔])", " ", text))
    if _ONE_SIZE.fullmatch(text):
        return Size(Scale.ONE_SIZE, ())
    if text in ("nb", "newborn"):
        return Size(Scale.AGE, (0.0,))
    text = text.translate(str.maketrans("⁄–—×*,", "/--xx.", '"'))
    text = _AFTER.sub("", _BEFORE.sub("", re.sub(r"(?<=[sml])\.$", "", text)))
    text = re.sub(r"(\d+) ([12])/([23])$", _add_fraction, text)
    text = re.sub(r" ?([-/]) ?| (x) (?=l?\d)", r"\1\2", text)
    if size := _letter_size(text) or _number_size(text):
        return size
    # Two scales at once, as "M (38)" or "38/M".
    if both := re.fullmatch(r"([^ (/]+)(?: ?\((.+)\)|[ /-](.+))", text):
        parts = both[1], both[2] or both[3]
        for letter, number in (parts, parts[::-1]):
            if (size := _letter_size(letter)) and _number_size(number):
                return size._replace(fit=number)
    return None


def _add_fraction(found: re.Match[str]) -> str:
    return f"{int(found[1]) + int(found[2]) / int(found[3]):.2f}"


def _letter_size(text: str) -> Size | None:
    text = re.sub("|".join(_WORDS), lambda word: _WORDS[word[0]], _ROMANCE.get(text, text))
    text = re.sub(r"(?<=x)[ -](?=[xsl])|(?<=\d)[ -](?=x)", "", text)
    tall = re.fullmatch(r"(.+?) ?(?:t|tall)", text)
    steps = []
    for part in re.split("[-/]", tall[1] if tall else text):
        found = _LETTER.fullmatch(part)
        if not found:
            return None
        count, crosses, end, medium, plus = found.groups()
        if medium:
            steps.append(0.0)
        elif plus:  # 1X lies between XL and XXL
            steps.append(int(plus) + 1.5)
        else:
            steps.append((int(count or len(crosses)) + 1.0) * (1 if end == "l" else -1))
    return Size(Scale.LETTER, tuple(steps), "tall" if tall else "")


def _number_size(text: str) -> Size | None:
    if text in ("00", "000"):
        return Size(Scale.NUMBER, (1.0 - len(text),))
    if re.match(r"0\d\d", text):
        return None
    if age := _AGE.fullmatch(text):
        months = 1 if age[3] else 12
        return Size(Scale.AGE, tuple(float(n) * months for n in age.groups()[:2] if n))
    if pair := _PAIR.fullmatch(text):
        return Size(Scale.NUMBER, (float(pair[1]), float(pair[2])))
    if (fitted := _FITTED.fullmatch(text)) and float(fitted[1]) <= 330:  # shoes in millimetres
        return Size(Scale.NUMBER, (float(fitted[1]),), _FITS.get(fitted[2], fitted[2]))
    return None


def is_spelled(text: str) -> bool:
    """Whether `text` is a size and could not be a mere number."""
    return not _PLAIN.fullmatch(text) and parse_size(text) is not None


def likeness(labels: Sequence[str]) -> Likeness:
    """How surely `labels`, all different, are sizes."""
    sizes = [size for label in labels[: 4 * MOST_SIZES] if (size := parse_size(label))]
    if not sizes or 2 * len(sizes) < len(labels):
        return Likeness.NONE
    if 2 * sum(map(is_spelled, labels)) >= len(sizes):
        return Likeness.SPELLED
    numbers = [size.measures[0] for size in sizes if size.measures]
    # Large sizes are body lengths, belts or the Korean 55, 66, 77.
    if any(n % 0.5 or (n > 70 and n % 2 and n % 5 and n % 11) for n in numbers):
        return Likeness.NONE
    steps = {abs(b - a) for a, b in pairwise(numbers)}
    in_order = numbers in (sorted(numbers), sorted(numbers, reverse=True))
    counting = min(numbers) <= 1 and steps == {1}
    if steps and in_order and not counting and len(steps) <= 3 and max(steps) <= 12:
        return Likeness.USUAL
    return Likeness.POSSIBLE


def identity(text: str) -> Size | str:
    """What two spellings of one size have in common."""
    system = re.search(r"(?<![a-z])(uk|us)(?![a-z])", fold(text))
    size = parse_size(text)
    if size and system:  # UK 8 is not US 8
        return size._replace(fit=size.fit + system[1])
    return size or fold(text)


def wearing_order(labels: Sequence[str]) -> list[str]:
    """`labels` from small to large. Those that spell no known size follow, in the order given."""
    known = [(size, label) for label in labels if (size := parse_size(label))]
    return [label for _, label in sorted(known)] + [x for x in labels if not parse_size(x)]


def find_size(text: str, sizes: Sequence[str]) -> int | None:
    """Where `text` stands in `sizes`, in this or another spelling."""
    text = text.strip()
    if text in sizes:
        return sizes.index(text)
    for key in (fold, identity, parse_size):
        places = [i for i, size in enumerate(sizes) if key(text) and key(size) == key(text)]
        if len(places) == 1 and not (key is parse_size and identity(text) != parse_size(text)):
            return places[0]
    return None
