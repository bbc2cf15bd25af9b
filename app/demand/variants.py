"""A column of an article in several colours."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self, TypeAlias

MOST_COLUMNS = 120
Codes: TypeAlias = tuple[tuple[str, str, str], ...]
"""Triples of a colour, which may be empty, a size, and their article number or barcode."""
Warehouses: TypeAlias = tuple[tuple[str, str], ...]
"""Branches, each with the warehouse that serves it."""


class Variant(str):
    """A column's label, as "Navy / S", that carries its colour and its size along with it."""

    colour: str
    size: str

    def __new__(cls, colour: str, size: str) -> Self:
        label = super().__new__(cls, f"{colour} / {size}")
        label.colour, label.size = str(colour), str(size)
        return label

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return self.colour, self.size


def variants_in(columns: Sequence[str]) -> tuple[Variant, ...]:
    """Return the columns if they are variants in several colours, and else nothing."""
    variants = tuple(column for column in columns if isinstance(column, Variant))
    several = len({variant.colour for variant in variants}) > 1
    return variants if several and len(variants) == len(columns) else ()


def size_of(column: str) -> str:
    return column.size if isinstance(column, Variant) else column


def colours_in(columns: Sequence[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(variant.colour for variant in variants_in(columns)))


def sizes_in(columns: Sequence[str]) -> tuple[str, ...]:
    """Return the sizes that any colour has, in each colour's own order as far as these agree."""
    runs: dict[str, list[str]] = {}
    for column in columns:
        runs.setdefault(getattr(column, "colour", ""), []).append(size_of(column))
    merged: list[str] = []
    for run in sorted(runs.values(), key=len, reverse=True):
        for at, size in enumerate(run):
            if size not in merged:
                later = [merged.index(other) for other in run[at:] if other in merged]
                merged.insert(later[0] if later else len(merged), size)
    return tuple(merged)


def columns_to_json(columns: Sequence[str], *, even_one: bool = False) -> dict[str, list[Any]]:
    """Return the JSON keys "sizes" and "variants". A single colour counts only with `even_one`."""
    own = [each for each in columns if isinstance(each, Variant)]
    kept = own if even_one and len(own) == len(columns) else variants_in(columns)
    variants = [{"colour": each.colour, "size": each.size} for each in kept]
    return {"sizes": list(map(str, columns))} | ({"variants": variants} if variants else {})


def columns_from_json(entry: Mapping[str, Any]) -> tuple[str, ...]:
    variants = (Variant(each["colour"], each["size"]) for each in entry.get("variants", ()))
    return tuple(variants) or as_columns(entry["sizes"])


def as_columns(labels: Iterable[object]) -> tuple[str, ...]:
    """Turn each label into plain text, unless it is a `Variant`."""
    return tuple(label if isinstance(label, Variant) else str(label) for label in labels)
