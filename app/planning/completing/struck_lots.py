"""The packs of a list that other terms strike, each with its reason."""

from collections.abc import Mapping

from ...demand.lot_text import Lot
from ...phrases import counted, joined, phrase
from ..terms.declared import Terms
from ..terms.writing import either

Struck = Mapping[Lot, str]


def struck(terms: Terms) -> Struck:
    """Map each listed lot-type that a ban or the cartons rule out to the reason, in list order."""
    banned, reasons = set(terms.forbid), {}
    for lot in terms.lots or ():
        if lot in banned:
            reasons[lot] = "is banned"
        elif terms.carton and lot.pieces not in terms.carton:
            held = counted(lot.pieces, "piece")
            reasons[lot] = phrase("holds {}, and a carton holds {}", held, either(terms.carton))
    return reasons


def sentences(reasons: Struck) -> list[str]:
    """Return a sentence for each struck lot-type, with its reason."""
    return [f"{lot} " + reason + "." for lot, reason in reasons.items()]


def struck_note(reasons: Struck, most: int = 20) -> str:
    """Return a note that names up to `most` struck lot-types. It is empty if none is struck."""
    said = sentences(reasons)
    if len(said) > most:
        said[most:] = [phrase("{:,} more are struck too.", len(said) - most)]
    return "Struck from the list of lot-types: " + joined(" ", said) if said else ""
