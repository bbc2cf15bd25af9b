"""The project file: a zip of project.json and the demand tables. docs/project.md describes it."""

import io
import json
import os
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..demand.table import Demand
from ..demand.variants import Variant, columns_from_json
from ..errors import InputError
from ..files import write_atomically
from ..phrases import note_from_json, note_to_json
from ..planning.results.stored_form import result_from_json, result_to_json
from ..planning.selecting.selection import select
from ..planning.terms.declared import Terms, parse_terms
from ..planning.terms.parsing import ungrouped_amount
from ..planning.terms.stock import Stock
from ..tables.formats import read_bytes
from ..tables.formats.tab import check_unpacked
from ..tables.options import flags_of, reading_from_flags
from .details import Details
from .migrations import FORMAT, migrated
from .model import Article, Origin, Project, Scenario
from .season import Allotment, Season

SUFFIX = ".lotsmith"
_INDEX = "project.json"
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError,
    ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError,
)  # fmt: skip


def is_project(path: Path) -> bool:
    """Tell whether a file is a project, by its name or else by the first member of its zip."""
    return path.suffix.lower() == SUFFIX or read_bytes(path, 64)[30:].startswith(_INDEX.encode())


def write_project(project: Project, path: str | os.PathLike[str], **more: object) -> None:
    """Write the project atomically. `more` is stored beside it, for `read_with_extras`."""
    tables: dict[Demand | Stock, int] = {}
    articles = [_article_to_json(article, tables) for article in project.articles]
    index = {"application": "Lotsmith", "format": FORMAT, "current": project.current, **more}
    demands = [each.table if isinstance(each, Stock) else each for each in tables]
    index |= {
        "demands": list(map(_table_to_json, tables)),
        "articles": articles,
        "season": vars(project.season),
    }
    with (
        write_atomically(path) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, True, 1) as zipped,
    ):
        zipped.writestr(_INDEX, json.dumps(index, allow_nan=False))
        for number, demand in enumerate(demands):
            zipped.writestr(f"demand/{number}.f64", demand.values.astype("<f8").tobytes())


def fingerprint(article: Article) -> object:
    """Return a value that is equal for articles that are stored alike, but for a search's time."""
    tables: dict[Demand | Stock, int] = {}
    text = json.dumps([_article_to_json(article, tables), *map(_table_to_json, tables)])
    stored = json.loads(text, object_hook=lambda entry: entry | {"seconds": None})
    demands = (each.table if isinstance(each, Stock) else each for each in tables)
    return stored, [demand.values.tobytes() for demand in demands]


def read_project(path: Path) -> Project:
    return read_with_extras(path)[0]


def read_with_extras(path: Path) -> tuple[Project, dict[str, Any]]:
    """Return a file's project and its whole index. Raises InputError if it is newer or damaged."""
    data, index = read_bytes(path), None
    if not data.startswith(b"PK"):
        cause = "it is no Lotsmith project" if data else "it is empty"
        raise InputError(f"{path.name} cannot be opened: {cause}. Choose another file.")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as zipped:
            check_unpacked(sum(member.file_size for member in zipped.infolist()), path.name)
            index = json.loads(zipped.read(_INDEX))
            if index["format"] <= FORMAT:
                return _project_from_json(migrated(index), zipped), index
    except _DAMAGE as error:
        cause = (
            "it is cut off or corrupt" if index is None else f"its content is not sound ({error})"
        )
        raise InputError(
            f"{path.name} is damaged: {cause}. It was left as it is. Open a copy or a backup."
        ) from error
    raise InputError(
        f"{path.name} is from a newer Lotsmith (format {index['format']}; this one reads up to "
        f"{FORMAT}). It was left as it is. Update Lotsmith to open it."
    )


def _table_to_json(table: Demand | Stock) -> dict[str, object]:
    if isinstance(table, Stock):  # a demand's files are in its article's origin
        return _table_to_json(table.table) | {"files": table.table.files}
    facts = {name: getattr(table, name) for name in ("branches", "sizes", "source")}
    # Unlike in the JSON of a command, a single colour is kept too.
    variants = [vars(each) for each in table.sizes if isinstance(each, Variant)]
    coloured = {"variants": variants} if len(variants) == len(table.sizes) else {}
    return {**facts, **coloured, "notes": list(map(note_to_json, table.notes))}


def _article_to_json(article: Article, tables: dict[Demand | Stock, int]) -> dict[str, object]:
    def stored(terms: Terms) -> dict[str, object]:
        stock = terms.on_hand and tables.setdefault(terms.on_hand, len(tables))
        return replace(terms, on_hand=None).to_dict() | {"on_hand": stock}

    def asked(part: Article | Scenario) -> dict[str, object]:
        return {
            "demand": tables.setdefault(part.demand, len(tables)),
            "terms": stored(part.own_terms if isinstance(part, Article) else part.terms),
            "plan": part.plan and result_to_json(part.plan, stored),
        }

    origin, allotment = article.origin, article.allotment
    return {
        "details": article.details.to_json(),
        "origin": {
            **vars(origin),
            "reading": origin.reading and flags_of(origin.reading),
            "season_terms": origin.season_terms and stored(origin.season_terms),
        },
        "inputs": article.inputs,
        **asked(article),
        "allotment": allotment
        and {
            "terms": stored(allotment.terms),
            "free_plan": allotment.free_plan and result_to_json(allotment.free_plan, stored),
        },
        "scenarios": [
            {"name": each.name, "accepted": each.accepted, **each.pricing._asdict(), **asked(each)}
            for each in article.scenarios
        ],
    }


def _origin_from_json(entry: dict[str, Any], read_terms: Callable[[Any], Terms]) -> Origin:
    flags, terms = entry["reading"], entry["season_terms"]
    return Origin(
        tuple(map(str, entry["files"])),
        None if flags is None else reading_from_flags(**flags),
        bool(entry["from_sales"]),
        tuple(map(str, entry["closed"])),
        None if terms is None else read_terms(terms),
        tuple(map(str, entry.get("products", ()))),
    )


def _project_from_json(index: dict[str, Any], zipped: zipfile.ZipFile) -> Project:
    tables = []
    for number, entry in enumerate(index["demands"]):
        branches, sizes = tuple(map(str, entry["branches"])), columns_from_json(entry)
        values = np.frombuffer(zipped.read(f"demand/{number}.f64"), "<f8").astype(np.float64)
        notes = map(note_from_json, entry["notes"])
        shaped = values.reshape(len(branches), len(sizes))
        table = Demand(branches, sizes, shaped, tuple(notes), str(entry["source"]))
        tables.append(table.made_from(map(Path, entry.get("files", ()))))

    def read_terms(entry: dict[str, Any]) -> Terms:
        stock = entry.get("on_hand")
        return parse_terms({**entry, "on_hand": None if stock is None else tables[stock]})

    def asked(entry: dict[str, Any]) -> dict[str, Any]:
        demand, terms = tables[entry["demand"]], read_terms(entry["terms"])
        select(demand, terms)
        plan = entry["plan"] and result_from_json(demand, entry["plan"], read_terms)
        return {"demand": demand, "terms": terms, "plan": plan}

    def scenario(entry: dict[str, Any]) -> Scenario:
        priced = Details.from_json({key: entry[key] for key in ("price", "currency")})
        kept = Scenario(str(entry["name"]), accepted=bool(entry["accepted"]), **asked(entry))
        if entry["plan"]["objective"] is None:
            raise ValueError("a scenario has no plan")
        return replace(kept, pricing=priced.pricing)

    def allotment(entry: dict[str, Any], demand: Demand) -> Allotment:
        terms, plan = read_terms(entry["terms"]), entry["free_plan"]
        if terms.between is None:
            raise ValueError("an allotment has no order interval")
        return Allotment(terms, plan and result_from_json(demand, plan, read_terms))

    def article(entry: dict[str, Any]) -> Article:
        own = asked(entry)
        return Article(
            own["demand"],
            replace(own["terms"], price=None),
            Details.from_json(entry["details"]),
            _origin_from_json(entry["origin"], read_terms),
            own["plan"],
            tuple(map(scenario, entry["scenarios"])),
            tuple(map(str, entry.get("inputs", ()))),
            entry["allotment"] and allotment(entry["allotment"], own["demand"]),
        )

    articles, budget = tuple(map(article, index["articles"])), index["season"]["budget"]
    season = Season(None if budget is None else ungrouped_amount(budget))
    return Project(articles, range(len(articles))[index["current"]], season)
