"""Sizes in any spelling: which are the same, and their wearing order. See also `sizes.toml`."""

import re
import tomllib
import unicodedata
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from importlib.resources import files
from itertools import pairwise
from typing import NamedTuple

from .table import MOST_SIZES

_DATA = tomllib.loads(files(__package__).joinpath("sizes.toml").read_text("utf-8"))
_WEARERS: list[str] = _DATA["wearers"]
_FITS: list[str] = _DATA["fits"]


class Scale(IntEnum):
    """The kinds of size, in the order they are listed when a table mixes them."""

    AGE = 0
    LETTER = 1
    NUMBER = 2
    ONE_SIZE = 3


class Size(NamedTuple):
    """A size apart from its spelling. Sizes sort in wearing order."""

    scale: Scale
    wearer: int = _WEARERS.index("")
    measures: tuple[float, ...] = ()
    fit: int = _FITS.index("")
    detail: str = ""
    """Whatever else tells it from another size, such as its unit or its country."""


class Likeness(IntEnum):
    """How surely some labels are sizes, and not branch codes or quantities."""

    NONE = 0
    POSSIBLE = 1
    """Numbers that sizes can be, as 1, 2, 3."""
    USUAL = 2
    """Numbers that run as sizes do, as 36, 38, 40."""
    SPELLED = 3


_LABEL = f"{_DATA['labels']}|{_DATA['countries']}"
_BEFORE = re.compile(rf"^(?:(?:{_LABEL})(?:[ .:_-]+|(?=\d)))+|^t\.? ?(?=\d)")
_AFTER = re.compile(rf"(?:(?:[ _]+|(?<=\d))\(?(?:{_LABEL}|cm)\)?)+$")
_COUNTRY = re.compile(rf"(?<![a-z])(?:{_DATA['countries']})(?![a-z])")
_WORDS: dict[str, str] = _DATA["letter_words"]
_LETTER = re.compile(r"(?:([1-9]\d?)x|(x*))([sl])|(m)|(\d)x")
_NUMBER = r"(\d{1,3}(?:\.(?:[05]0?|33|67))?)"
_PLAIN = re.compile(r"\d+(?:[.,]\d+)?")
_AGE = re.compile(rf"(?:{_NUMBER} ?([a-z]*)[-/])?{_NUMBER} ?([a-z]+)")
_PAIR = re.compile(rf"w?{_NUMBER}w?(?:[-/x] ?l?| ?l){_NUMBER}l?")
_WEARER, _FIT = ("|".join(filter(None, words)) for words in (_WEARERS, _FITS))
_WORN = (
    re.compile(rf"(?P<word>{_WEARER})[ /-](?P<size>.+)"),
    re.compile(rf"(?P<size>.+?)[ /-]\(?(?P<word>{_WEARER})\)?"),
)
_FITTED_LETTER = (
    re.compile(rf"(?P<size>.+?)[ /-]?(?P<word>{_DATA['fits_after_letters']})"),
    re.compile(rf"(?P<word>{_DATA['fits_before_letters']})[ /-](?P<size>.+)"),
)
# After a slash, a single letter is a second scale, as in "38/L".
_FITTED_NUMBER = re.compile(rf"(.*?\d)(?: |[/-](?=[a-z]{{3}})|(?!\d))({_FIT})")


def fold(text: str) -> str:
    """Return the text without case, accents and doubled spaces, for comparing."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    if not letters.isascii():
        letters = "".join(c for c in letters if not unicodedata.combining(c))
    return " ".join(letters.split())


@lru_cache(maxsize=4096)
def parse_size(text: str) -> Size | None:
    """Return the size that the text spells, or None if it is no spelling in common use."""
    if len(text) > 30:
        return None
    text = fold(re.sub("(?=[½⅓⅔])", " ", text))
    if re.fullmatch(_DATA["one_size"], text):
        return Size(Scale.ONE_SIZE)
    text = text.translate(str.maketrans("⁄–—×*,’", "/--xx.'", '"'))
    text = re.sub(r"(\d+) ([12])/([23])(?!\d)", _add_fraction, text)
    text = re.sub(r" ?([-/]) ?| (x) (?=l?\d)", r"\1\2", re.sub(r"(?<=[sml])\.$", "", text))
    return _single_size(text) or _double_size(text)


def _add_fraction(found: re.Match[str]) -> str:
    return f"{int(found[1]) + int(found[2]) / int(found[3]):.2f}"


def _place(word: str, entries: Sequence[str]) -> int:
    return next(at for at, entry in enumerate(entries) if re.fullmatch(entry, word))


def _unlabelled(text: str) -> str:
    return _AFTER.sub("", _BEFORE.sub("", text))


def _single_size(text: str) -> Size | None:
    text = _unlabelled(text)
    for scale, places in _DATA["named"].items():
        for name, place in places.items():
            if re.fullmatch(name, text):
                return Size(Scale[scale.upper()], measures=(place,))
    for short, full in _DATA["short_forms"]:
        if found := re.fullmatch(short, text):
            text = found.expand(full)
    if size := _letter_size(text) or _age_size(text) or _number_size(text):
        return size
    for found in filter(None, (pattern.fullmatch(text) for pattern in _WORN)):
        if size := _single_size(found["size"]):
            return size._replace(wearer=_place(found["word"], _WEARERS))
    for found in filter(None, (pattern.fullmatch(text) for pattern in _FITTED_LETTER)):
        if size := _letter_size(found["size"]):
            return size._replace(fit=_place(found["word"], _FITS))
    if (found := _FITTED_NUMBER.fullmatch(text)) and (size := _number_size(found[1])):
        return size._replace(fit=_place(found[2], _FITS))
    return None


def _double_size(text: str) -> Size | None:
    """Parse a size that is given on two scales at once, as "M (38)", "38/M" or "UK 8/EU 36"."""
    for pattern in (r"(.+?) ?\((.+)\)", r"([^ /]+)[ /-](.+)", r"(.+?)/(.+)"):
        both = re.fullmatch(pattern, text)
        if not both or not (one := _single_size(both[1])) or not (other := _single_size(both[2])):
            continue
        if other.scale is Scale.LETTER:
            one, other = other, one
        lettered = one.scale is Scale.LETTER and other.scale is not Scale.LETTER
        if lettered and one.measures[0] % 0.5 and "(" not in text:
            continue  # a named size before a number, as in CH-12, is a branch code
        if lettered or (_COUNTRY.search(text) and one.scale is other.scale is Scale.NUMBER):
            return one._replace(detail=repr(other[1:]))
    return None


def _letter_size(text: str) -> Size | None:
    text = re.sub("|".join(_WORDS), lambda word: _WORDS[word[0]], text)
    text = re.sub(r"(?<=x)[ -](?=[xsl])|(?<=\d)[ -](?=x)", "", text)
    steps = []
    for part in re.split("[-/]", text):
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
    return Size(Scale.LETTER, measures=tuple(steps))


def _age_size(text: str) -> Size | None:
    found = _AGE.fullmatch(text)
    if not found or re.match(r"0\d\d", text):
        return None
    months, detail = [], ""
    ages = [(found[3], found[4])]
    if found[1]:  # a range, as 3-6 months
        ages.insert(0, (found[1], found[2] or found[4]))
    for count, word in ages:
        fitting = (at for at, age in enumerate(_DATA["age"]) if re.fullmatch(age["unit"], word))
        if (at := next(fitting, None)) is None or float(count) > _DATA["age"][at]["most"]:
            return None
        months.append(float(count) * _DATA["age"][at]["months"])
        detail += str(at)
    return Size(Scale.AGE, measures=tuple(months), detail=detail)


def _number_size(text: str) -> Size | None:
    if text in ("00", "000"):
        return Size(Scale.NUMBER, measures=(1.0 - len(text),))
    if re.match(r"0\d\d", text):
        return None
    if re.fullmatch(r"\d[-/][67]x|[67]x[-/]\d", text):  # children's, as 4-6X
        halves = (int(part[0]) + ("x" in part) / 2 for part in re.split("[-/]", text))
        return Size(Scale.NUMBER, measures=tuple(halves), detail="x")
    if pair := _PAIR.fullmatch(text):
        return Size(Scale.NUMBER, measures=(float(pair[1]), float(pair[2])))
    found = re.fullmatch(rf"(w?){_NUMBER}", text)
    if not found or (number := float(found[2])) > 330:  # shoes in millimetres
        return None
    # W32 is the waist 32, but W8 is a woman's shoe.
    return Size(Scale.NUMBER, measures=(number,), detail=found[1] if number < 20 else "")


def _in_company(labels: Sequence[str]) -> list[Size | None]:
    """Return the size that each label stands for beside the others, which may change its sense."""
    texts = [_unlabelled(fold(label[:40])).replace(",", ".") for label in labels]
    sizes = list(map(parse_size, labels))

    def some(pattern: str) -> bool:
        return any(map(re.compile(pattern).fullmatch, texts))

    for rule in _DATA["company"]:
        is_excepted = "unless" in rule and some(rule["unless"])
        if some(rule["spelling"]) and some(rule.get("beside", ".*")) and not is_excepted:
            for at, text in enumerate(texts):
                if found := re.fullmatch(rule["spelling"], text):
                    sizes[at] = parse_size(found.expand(rule["as"]))
    return sizes


def is_spelled(text: str) -> bool:
    """Tell whether the text is a size and could not be a mere number."""
    return not _PLAIN.fullmatch(text) and parse_size(text) is not None


def likeness(labels: Sequence[str]) -> Likeness:
    """Tell how surely these labels, which all differ, are sizes."""
    sizes = [size for size in _in_company(labels[: 4 * MOST_SIZES]) if size]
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
    """Return a key that is the same for two spellings of one size."""
    size = parse_size(text)
    if size and (countries := _COUNTRY.findall(fold(text))):
        return size._replace(detail=size.detail + " ".join(countries))
    return size or fold(text)


def wearing_order(labels: Sequence[str]) -> list[str]:
    """Sort the labels from small to large. Those that spell no known size follow, as given."""
    sized = list(zip(_in_company(labels), labels, strict=True))
    known = sorted((size, label) for size, label in sized if size)
    return [label for _, label in known] + [label for size, label in sized if not size]


def find_size(text: str, sizes: Sequence[str]) -> int | None:
    """Return the place of the text among `sizes`, in this or another spelling, or None."""
    text = text.strip()
    if text in sizes:
        return sizes.index(text)
    for key in (fold, identity, parse_size):
        places = [i for i, size in enumerate(sizes) if key(text) and key(size) == key(text)]
        if len(places) == 1 and not (key is parse_size and identity(text) != parse_size(text)):
            return places[0]
    return None
