"""Drawing each branch toward the chain, as far as held-out sales support.

A branch's demand is its volume, times the chain's size curve, times a lean toward small or large
sizes, times a factor of its own for each size. `sold` and `met` are [branch, size] throughout.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from solver_core.model.arrays import Floats

_LEANS = (0.0, 0.02, 0.04, 0.07, 0.1, 0.14, 0.2, 0.28, 0.4, 0.6)
_FIRMNESS = (math.inf, 1000.0, 300.0, 100.0, 50.0, 25.0, 12.0, 6.0, 3.0, 1.0)
_MOST_CELLS_TRIED = 20_000
_CAUTION = 0.5
"""By so many standard errors a strength may be worse than the best, and still be chosen."""
_TINY = 1e-300


@dataclass(frozen=True)
class Strength:
    """How far a branch's own sales may move its size curve away from the chain's."""

    lean: float
    """How far branches lean, as a standard deviation."""
    firmness: float
    """At this many expected pieces of a size, a branch's own sales count as much as the curve."""

    def own_weight(self, sold: Floats) -> Floats:
        """Return how far each branch's curve follows its own sales, from 0 to 1.

        That is the share of its difference from the chain that is expected to be more than chance.
        Chance works in every way that a curve can differ, and the lean is only one of them.
        """
        pieces, ways = sold.sum(1), max(sold.shape[1] - 1, 1)
        real = pieces * self.lean**2 + ways * pieces / sold.shape[1] / self.firmness
        return np.asarray(real / (real + ways))


def chain_curve(sold: Floats, met: Floats) -> Floats:
    """Return each size's share of the chain's demand, allowing for unequal chances to sell."""
    curve = np.ones(sold.shape[1])
    for _ in range(20):
        volume = sold.sum(1) / np.maximum(met @ curve, _TINY)
        curve = sold.sum(0) / np.maximum(volume @ met, _TINY)
        curve /= max(curve.sum(), _TINY)
    return curve


def mixes(sold: Floats, met: Floats, curve: Floats, strength: Strength) -> Floats:
    """Return each branch's shares of the sizes, drawn toward the chain's `curve`."""
    return _detailed(sold, met, _leaning(sold, met, curve, strength.lean), strength.firmness)


def halves(sold: Floats, met: Floats) -> list[tuple[Floats, Floats]]:
    """Split the sales at random into two parts, each with its `sold` and `met`."""
    half = np.random.default_rng(0).binomial(sold.round().astype(np.int64), 0.5).clip(0, sold)
    return [(half, met / 2), (sold - half, met / 2)]


def choose_strength(
    parts: Sequence[tuple[Floats, Floats]], curve: Floats, leans: Sequence[float] = _LEANS
) -> Strength:
    """Return the strength at which the other parts foretell the size mix of each part best.

    Of those that chance alone could have put behind the best, the one nearest the chain wins.
    """
    every = slice(None, None, max(1, parts[0][0].size // _MOST_CELLS_TRIED))
    parts = [(sold[every], met[every]) for sold, met in parts]
    all_sold, all_met = (np.sum(side, 0) for side in zip(*parts, strict=True))
    losses = {Strength(*pair): np.zeros(len(all_sold)) for pair in product(leans, _FIRMNESS)}
    for (later, chance), lean in product(parts, leans):
        sold, met = (all_sold - later).clip(0), (all_met - chance).clip(0)
        # The held-out part keeps its own chain curve: only how branches differ is on trial.
        shift = chain_curve(later, chance) / np.maximum(curve, _TINY)
        leaning = _leaning(sold, met, curve, lean)
        for firmness in _FIRMNESS:
            foretold = _shares(_detailed(sold, met, leaning, firmness) * shift * chance)
            losses[Strength(lean, firmness)] -= (later * np.log(foretold + 1e-9)).sum(1)
    best = min(losses.values(), key=np.sum)

    def is_near(loss: Floats) -> bool:
        return bool((loss - best).sum() <= _CAUTION * (loss - best).std() * len(best) ** 0.5 + 1e-9)

    near = [strength for strength, loss in losses.items() if is_near(loss)]
    chain = _shares(curve)
    return min(near, key=lambda s: np.abs(mixes(all_sold, all_met, curve, s) - chain).sum())


def volumes(sold: Floats, met: Floats, mix: Floats, usual: Floats | None) -> Floats:
    """Return each branch's volume, drawn toward that of branches with a like `usual` delivery."""
    pieces, chance = sold.sum(1), (met * mix).sum(1)
    prior = np.ones(len(pieces))
    if usual is not None and np.ptp(usual[usual > 0]) > 0:
        size = np.log(np.where(usual > 0, usual, np.median(usual[usual > 0])))

        def fit(power: float) -> float:
            share = _shares(chance * np.exp(power * size))
            return float((pieces * np.log(share + _TINY)).sum())

        prior = np.exp(max(np.linspace(0, 1.5, 31).tolist(), key=fit) * size)
    prior *= pieces.sum() / max(float(prior @ chance), _TINY)
    expected = prior * chance
    # What the branches vary by beyond the noise of counting, relative to their expected sales.
    weight = 1 / (1 + expected) ** 2
    excess = (weight * ((pieces - expected) ** 2 - pieces)).sum()
    firmness = 1 / max(excess / max((weight * expected**2).sum(), _TINY), 0.005)
    return np.asarray(prior * (pieces + firmness) / (expected + firmness))


def _shares(values: Floats) -> Floats:
    return np.asarray(values / np.maximum(values.sum(-1, keepdims=True), _TINY))


def _leaning(sold: Floats, met: Floats, curve: Floats, spread: float) -> Floats:
    """Return the curve for each branch, tilted toward small or large sizes as its sales suggest."""
    place = np.arange(len(curve)) - curve @ np.arange(len(curve))
    place /= max(math.sqrt(curve @ place**2), 0.5)
    place = place.clip(-4, 4)
    lean, pieces, seen = np.zeros(len(sold)), sold.sum(1), sold @ place
    for _ in range(8 if spread else 0):  # Newton's steps to the most probable lean
        chance = _shares(met * curve * np.exp(np.outer(lean, place)))
        mean = chance @ place
        slope = seen - pieces * mean - lean / spread**2
        lean += (slope / (pieces * (chance @ place**2 - mean**2) + spread**-2)).clip(-0.5, 0.5)
    return _shares(curve * np.exp(np.outer(lean, place)))


def _detailed(sold: Floats, met: Floats, leaning: Floats, firmness: float) -> Floats:
    """Correct each branch's `leaning` curve size by size, toward its own sales."""
    if firmness == math.inf:
        return leaning
    expected = _shares(met * leaning) * sold.sum(1, keepdims=True)
    return _shares(leaning * (sold + firmness) / (expected + firmness))
