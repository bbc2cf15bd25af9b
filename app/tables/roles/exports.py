"""The exports of the usual tills and shop systems, which `exports.toml` lists."""

import tomllib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any

from ..cells.words import tokens_of
from ..options import Role
from .columns import Column

_SEVERAL = (Role.RETURNS, Role.KIND, Role.IGNORE)


def recognise(columns: Sequence[Column]) -> str:
    """Mark the columns of a known export with their roles. Gives its name, or nothing."""
    by_heading = {_key(column.heading): column for column in reversed(columns)}
    known = [e for e in _exports() if all(_key(heading) in by_heading for heading in e["known_by"])]
    if not known:
        return ""
    export = max(known, key=lambda export: len(export["known_by"]))
    for role in Role:
        there = (by_heading.get(_key(heading)) for heading in export.get(role, ()))
        free = [column for column in there if column and not column.given and not column.known]
        usable = [c for c in free if c.cells and (role is not Role.SIZE or c.size_share > 0.5)]
        for column in free if role in _SEVERAL else usable[:1]:
            column.known = role
    return str(export["name"])


def _key(heading: str) -> str:
    return "".join(tokens_of(heading))


@cache
def _exports() -> list[dict[str, Any]]:
    text = files(__package__).joinpath("exports.toml").read_text("utf-8")
    return list(tomllib.loads(text)["export"])
