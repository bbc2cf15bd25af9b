"""What a plan knows about its article, by which that is found in a file of stock."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from ..demand.marks import read_marks
from ..demand.table import Demand
from ..errors import InputError
from ..phrases import Message, listed, quoted


@dataclass(frozen=True)
class Sought:
    """The facts that point to an article among the products and colours of a file of stock."""

    name: str = ""
    colour: str = ""
    """The one colour of an article that is not planned in colours."""
    codes: tuple[str, ...] = ()
    estimated_from: tuple[str, ...] = ()
    planned_colours: tuple[str, ...] | None = None
    """The colours of the demand, which may be none. With None, the stock keeps all that it has."""
    products: tuple[str, ...] = ()
    """The products that the user named. They and `colours` overrule the other facts."""
    colours: tuple[str, ...] = ()

    def planning(self, demand: Demand, colours: tuple[str, ...]) -> "Sought":
        """Add the colours that are planned, the name of the demand's file, and its products."""
        marked = (name for file in demand.files[:1] for name in read_marks(Path(file)).products)
        return replace(
            self,
            planned_colours=colours,
            name=self.name or Path(demand.source.removesuffix(".gz")).stem,
            estimated_from=self.estimated_from or getattr(demand, "products", ()) or tuple(marked),
        )


class WhichOne(InputError):
    """A question: several products or colours of a file could be meant."""

    def __init__(
        self, asked: str, what: Literal["product", "colour"], offers: Mapping[str, str]
    ) -> None:
        """Ask which is meant. `offers` maps each name to its text, with the likeliest first."""
        names = listed([quoted(name) for name in offers], 12)
        remedy = f"Choose with --on-hand-with {what}=NAME from {names}."
        super().__init__(Message(asked, by_flag=remedy), what, offers)
        self.asked, self.what, self.offers = asked, what, offers

    def __str__(self) -> str:
        return str(self.message)
