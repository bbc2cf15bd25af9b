"""What a budget does to an article's terms, and how the next budget takes that back.

Two scenarios remember it, so that it is saved with the project and can be seen in Compare.
"""

from dataclasses import replace

from ...planning.results.result import Result
from ...planning.terms.declared import Terms
from ...project.model import Article

FREE, HELD = "Without a budget", "Within the budget"
_RULES = ("lot_types", "multiples", "per_size", "lot_size")
"""Their defaults follow the order interval, so a budget states them as they were."""


def capped(asked: Terms, used: Terms, between: tuple[int, int]) -> Terms:
    rules = {key: getattr(used, key) for key in _RULES if getattr(asked, key) is None}
    return replace(asked, between=between, tolerance=None, **rules)


def held(article: Article, terms: Terms, plan: Result) -> Article:
    """With the budget's order in place of its plan."""
    article = replace(_unmarked(article).keeping_screen(FREE), terms=terms, plan=plan)
    return article.keeping_screen(HELD)


def is_held(article: Article) -> bool:
    """Whether a budget has set its order, and the buyer has accepted none."""
    return not article.accepted and {FREE, HELD} <= {each.name for each in article.scenarios}


def released(article: Article) -> Article:
    """Without what the last budget set. What the buyer has changed since then stays."""
    if not is_held(article):
        return article
    kept = {each.name: each for each in article.scenarios}
    free, terms = kept[FREE], article.terms
    for key in ("between", "tolerance", *_RULES):
        if getattr(terms, key) == getattr(kept[HELD].terms, key):
            terms = terms.but(key, getattr(free.terms, key))
    article = _unmarked(article.asking(article.demand, terms))
    same = free.demand is article.demand and free.terms == article.terms
    return replace(article, plan=free.plan) if same else article


def _unmarked(article: Article) -> Article:
    others = tuple(each for each in article.scenarios if each.name not in (FREE, HELD))
    return replace(article, scenarios=others)
