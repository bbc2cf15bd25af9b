"""The words of headings, totals and footers.

English, German, French, Spanish, Italian and Dutch are covered, with the commonest words of some
neighbours. Each is written as `sizes.fold` leaves it: lower case, without accents.
"""

import re
from functools import lru_cache

from ...demand.sizes import fold
from ..options import Role


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_ROLE_WORDS = {
    Role.BRANCH: _words(
        "branch branches store stores shop shops outlet outlets site door doors pos location "
        "filiale filialen filial laden geschaft standort markt haus verkaufsstelle niederlassung "
        "magasin magasins boutique succursale pdv tienda tiendas sucursal negozio negozi "
        "winkel winkels filiaal vestiging loja sklep butik prodejna magaza"
    ),
    Role.SIZE: _words(
        "size sizes grosse grossen groesse groessen gr konfektionsgrosse schuhgrosse taille "
        "tailles pointure talla tallas taglia taglie misura maat maten tamanho rozmiar storlek "
        "velikost beden"
    ),
    Role.QUANTITY: _words(
        "quantity quantities qty demand pieces pcs units pairs forecast need sold sales "
        "menge bedarf nachfrage stuck stueck stk stuckzahl anzahl absatz prognose quantite qte "
        "demande besoin ventes cantidad demanda unidades uds piezas ventas quantita qta domanda "
        "fabbisogno pezzi vendite aantal hoeveelheid vraag stuks behoefte quantidade antal"
    ),
    Role.PRODUCT: _words(
        "product article item style sku model ean artikel produkt modell produit modele "
        "producto articulo modelo prodotto articolo modello"
    ),
    Role.DATE: _words(
        "date day week month year datum tag woche kw monat jahr jour semaine mois annee fecha "
        "dia semana mes ano data giorno settimana mese anno dag maand jaar"
    ),
}
_NAMING = _words(
    "no nr num number id code key name label labels row rows nummer bezeichnung n numero nom "
    "nombre codigo codice cod nome naam zeilenbeschriftungen etiquettes lignes etiquetas fila "
    "etichette riga rijlabels"
)
_FILLERS = _words("of de du del della di la le von van in per sum summe somme suma somma som eu")
_COMPOUND = re.compile(r"(.{3,}?)(nummer|number|nr|no|name|naam|code|id)")
_PHRASES = re.compile(r"points? de vente|punto (?:de )?venta|punto (?:di )?vendita|point of sale")
_TOTALS = _words(
    "total totals subtotal subtotals sum gesamt gesamtergebnis gesamtsumme summe zwischensumme "
    "ergebnis teilergebnis insgesamt totaux somme totales suma totale totali subtotale somma "
    "totaal subtotaal eindtotaal som razem summa celkem toplam итого всего 合计 总计 合計 σ ∑"
)
_ALL = _words("all alle tous todos todas tutti overall chain")
_OF_TOTALS = _words("grand sub general generale complessivo sous parcial parziale of per")
_STATISTICS = _words(
    "average avg mean median min max minimum maximum share mix curve percent count check "
    "durchschnitt mittelwert anteil moyenne media promedio gemiddelde"
)
_DESCRIPTIONS = _STATISTICS | _words(
    "area m2 qm sqm sq sqft ft2 zip plz cp cap postcode rank price rrp uvp vk ek cost value eur "
    "usd gbp stock staff fte tier grade cluster class type region zone lat lon lng index idx "
    "vat age ly ytd flache preis wert umsatz bestand rang surface prix superficie precio prezzo "
    "oppervlakte prijs mq revenue turnover"
)
_FOOTERS = _words(
    "source note notes page printed created generated exported report end rows records lines "
    "confidential quelle stand seite erstellt hinweis remarque fuente pagina fonte bron nota"
)
_MONTHS = (
    "jan|ene|gen",
    "feb|fev",
    "mar|mrz|mrt",
    "apr|avr|abr",
    "may|mai|mag|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aou|ago",
    "sep|set",
    "oct|okt|ott",
    "nov",
    "dec|dez|dic",
)
MONTH = rf"((?:{'|'.join(_MONTHS)})[a-z]{{0,7}})\.?"
"""A pattern for a month's name, whole or cut short."""


def month_number(name: str) -> int:
    return next(number for number, start in enumerate(_MONTHS, 1) if re.match(start, name))


def tokens_of(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-zA-Z])", " ", text[:200]).replace("º", "")
    return re.findall(r"[^\W_]+|∑", _PHRASES.sub("store", fold(spaced)))


@lru_cache(maxsize=4096)
def heading_role(heading: str) -> Role | None:
    """The role that a heading names: "Store no." names the branch, "Store type" does not."""
    roles = set()
    for token in tokens_of(re.sub(r"(?<=.)[(\[].*[)\]]", "", heading)):
        compound = _COMPOUND.fullmatch(token)
        forms = {token, compound[1]} if compound else {token}
        named = {role for role, words in _ROLE_WORDS.items() if forms & words}
        if not named and token not in _NAMING | _FILLERS | _TOTALS:
            return None
        roles |= named
    if roles == {Role.PRODUCT, Role.SIZE}:
        return Role.SIZE
    return roles.pop() if len(roles) == 1 else None


def names_both_axes(heading: str) -> bool:
    """Whether a corner cell reads like "Branch / Size"."""
    return {Role.BRANCH, Role.SIZE} <= set(map(heading_role, re.split(r"[/\\|]", heading)))


def is_naming(heading: str) -> bool:
    """Whether a heading is only "No.", "Name" or the like, without saying of what."""
    tokens = tokens_of(heading)
    return heading == "#" or (bool(tokens) and set(tokens) <= _NAMING | _FILLERS)


def is_description(heading: str) -> bool:
    """Whether a heading is known to stand over something other than pieces."""
    return bool(_DESCRIPTIONS & set(tokens_of(heading)) or set(heading) & set("%€$£"))


def mentions_quantity(heading: str) -> bool:
    return bool(_ROLE_WORDS[Role.QUANTITY] & set(tokens_of(heading)))


_HINT = re.compile(
    "|".join(sorted(word[:4] for word in _TOTALS | _ALL | _STATISTICS)) + "|%", re.IGNORECASE
)
"""Spares the names of ordinary branches the slower look."""


def mentions_total(label: str) -> bool:
    """True of "North Total", and of a branch called "Total Sports" too."""
    if not _HINT.search(label):
        return False
    return bool(_TOTALS & set(tokens_of(label))) or is_total(label)


def is_total(label: str) -> bool:
    """Whether a label says "total" and nothing that could be a name."""
    if not _HINT.search(label):
        return False
    tokens = set(tokens_of(label))
    rest = tokens - _TOTALS - _ALL - _OF_TOTALS
    return bool(tokens & (_TOTALS | _ALL)) and all(map(heading_role, rest))


def ends_in_total(label: str) -> bool:
    return bool(_TOTALS & set(tokens_of(label)[-1:]))


def is_statistic(label: str) -> bool:
    """Whether a row is labelled as an average, a share or the like."""
    if not _HINT.search(label):
        return False
    tokens = set(tokens_of(label))
    rest = tokens - _STATISTICS - _FILLERS - _TOTALS
    return bool(tokens & _STATISTICS or "%" in label) and all(map(heading_role, rest))


def is_remark(text: str) -> bool:
    """Whether a line begins as a footer or comment does."""
    tokens = tokens_of(text)
    if not tokens or tokens[0] in _FOOTERS or text.endswith(":"):
        return True
    return bool(re.match(r"[*©]|# |//|--|\(?\d+ (?:rows?|records?|lines?)\b", text))


def is_pivot_blank(label: str) -> bool:
    return fold(label) in ("(blank)", "(leer)", "(vide)", "(en blanco)", "(vuoto)", "(leeg)")


def name_pattern(name: str) -> str:
    """What branch names of one chain have in common: "Köln 0007" and "Ulm 12" are both "a 9"."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+(?:[ .'-]+[^\W\d]+)*", "a", name))
