"""The made-up chain that a new user sees first, and terms that suit it."""

from dataclasses import replace
from importlib.resources import files
from pathlib import Path

from .demand.lot_text import Lot
from .demand.table import Demand
from .planning.terms.declared import Terms
from .tables.readers.demand import read_demand

SAMPLE_TERMS = Terms(
    lot_types=3,
    total=11_200,
    multiples=(1, 3),
    per_size=(1, 3),
    lot_size=(5, 15),
    usual=Lot((1, 2, 2, 1, 1)),
)
SAMPLE_TERMS_IN_COLOURS = replace(SAMPLE_TERMS, total=32_000)


def sample_path() -> Path:
    return Path(str(files("lotsmith.resources") / "generated_sample_chain.csv"))


def sample_demand() -> Demand:
    return read_demand(sample_path())


def sample_in_colours_path() -> Path:
    """Return the file of a second article for the same chain, in three colours."""
    return sample_path().with_name("generated_sample_colours.csv")


def sample_article(*, in_colours: bool) -> tuple[Path, Terms]:
    """Return the sample's file, in one colour or in several, and the terms for it."""
    if in_colours:
        return sample_in_colours_path(), SAMPLE_TERMS_IN_COLOURS
    return sample_path(), SAMPLE_TERMS


def sample_history() -> tuple[Path, Path]:
    """Return the sample's file of sales and its file of deliveries."""
    folder = sample_path().parent
    return folder / "generated_sample_sales.csv.gz", folder / "generated_sample_deliveries.csv.gz"
