"""Sizes that are given in two halves: waist and length, or band and cup."""

import re
from collections.abc import Collection

from ...demand.sizes import parse_size

_CUP = re.compile(r"(?i)([a-k])\1{0,2}")


def joined_size(first: str, second: str) -> str:
    """Return the size that two halves make, such as "32/34" or "75B"."""
    if re.fullmatch(r"[A-Za-z]{1,4}", second) and parse_size(size := first + second):
        return size
    both = f"{first}/{second}"
    return both if parse_size(both) or not parse_size(f"{first} {second}") else f"{first} {second}"


def are_cups(labels: Collection[str]) -> bool:
    return all(map(_CUP.fullmatch, labels))


def are_lengths(labels: Collection[str]) -> bool:
    """Tell whether these values are inseam lengths in inches."""
    return all(re.fullmatch(r"(?i)l ?[23]\d|2[68]|3[02468]", label) for label in labels)


def are_waists(labels: Collection[str]) -> bool:
    """Tell whether these values are waists, or the bands of bras."""
    return all(re.fullmatch(r"(?i)(?:w ?)?(?:[2-9]\d|1[0-3][05])", label) for label in labels)
