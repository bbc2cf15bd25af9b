"""The best plan of a tiny order by brute force, from the terms as the manual defines them."""

import itertools
import math
from fractions import Fraction
from functools import cache

import numpy as np

from lotsmith.planning.completing.order_interval import colour_intervals
from tests.solver_core.wider import chances

MOST_SINGLES = 45


def within(centre, percent):
    centre, share = Fraction(f"{centre:.12g}"), Fraction(str(percent)) / 100
    return math.ceil(centre * (1 - share)), math.floor(centre * (1 + share))


class Order:
    """`demand` and `stock` are [colour, branch, size]; `terms` has the keywords of a plan, in which
    a pack of an offer or a delivery is (lots, ratio, number of its colour or None)."""

    def __init__(self, demand, stock, terms):
        self.get = get = terms.get
        self.packs = get("available") or get("offer")
        self.may_stay = "available" in terms
        self.for_profit = get("aim") == "profit" and not self.may_stay
        # For profit, the whole order is planned as if the reserve went out with the first delivery.
        self.held = 0 if self.may_stay or self.for_profit else Fraction(get("holdback", 0), 100)
        self.top_up = None if self.may_stay else get("top_up")
        self.loose_cost = None if self.packs else get("loose_cost")
        self.stock, self.colours = stock, range(len(demand))
        self.separate = get("colour_lots") == "separate"
        if scaled := get("forecast") or get("total"):
            demand = demand * (scaled / demand.sum())
        lacking = (demand - stock).clip(0)
        self.demand = demand - float(self.held) * lacking
        if self.packs:
            self.lots = list(dict.fromkeys(lot for _, lot, _ in self.packs))
            self.between, self.by_colour = (0, MOST_SINGLES + 999), None
            return
        cartons = get("carton") or range(99)
        self.lots = [x for x in terms["lots"] if sum(x) in cartons and x not in get("forbid", ())]
        shares = demand * get("total") / demand.sum() if get("total") else lacking
        self.between, self.by_colour = self._intervals(shares.sum((1, 2)).tolist())

    def _intervals(self, shares):
        get, least = self.get, self.get("colour_min", 0)
        is_free = self.for_profit and get("tolerance") is None
        if get("between") or (is_free and not (get("total") and get("forecast"))):
            return get("between") or (0, 999), [(least, 999)] * len(shares)
        percent, centre = get("tolerance", 5), get("total") or sum(shares)
        whole = within(centre, percent)
        whole = whole if whole[0] <= whole[1] else (math.floor(centre + 0.5),) * 2
        own = [within(share, percent) for share in shares]
        if any(low > high for low, high in own):
            own = colour_intervals(shares, percent, whole)
        if all(low >= least for low, _ in own):
            return whole, own
        own = [
            (least, within(least, percent)[1]) if share < least else (max(a, least), max(b, least))
            for share, (a, b) in zip(shares, own, strict=True)
        ]
        return (0, 999), own

    def cost(self, colour, branch, sent, lots, singles):
        """Under the aim profit it is minus what the sales and the left-overs bring."""
        get, demand, stock = self.get, self.demand[colour, branch], self.stock[colour, branch]
        holds, cap = stock + sent, np.ceil(demand.round(9)) + get("max_over", 999)
        if sent.any() and ((holds < get("at_least", 0)).any() or (holds > cap)[sent > 0].any()):
            return math.inf
        charges = get("lot_cost", 0) * lots + (self.top_up or self.loose_cost or 0) * singles
        if self.for_profit:
            sold = sum(map(expected_sales, demand.tolist(), holds.tolist()))
            return charges - get("retail") * sold - get("salvage") * (holds.sum() - sold)
        weight = np.where(holds < demand, get("short_weight", 1), get("over_weight", 1))
        return charges + np.linalg.norm(weight * (holds - demand), get("norm", 1))

    def deliveries(self, colour, branch):
        """Map (lots of each lot-type, pieces) to the least cost."""
        get, (fewest, most) = self.get, self.get("multiples")
        ways = itertools.product(range(most + 1), repeat=len(self.lots))
        ways = [w for w in ways if fewest <= sum(w) <= most]
        ways = [w for w in ways if np.count_nonzero(w) <= get("mix", 1)]
        pinned = branch == 0 and get("pin")
        if pinned:
            ways = [tuple(pinned[0] * (lot == pinned[1]) for lot in self.lots)]
        found, rows = {}, np.reshape(self.lots, (-1, 2)).astype(int)
        for way in ways:
            sent, singles = np.array(way, int) @ rows, 0
            found[way, int(sent.sum())] = self.cost(colour, branch, sent, sum(way), 0)
            if self.top_up is None or pinned:
                continue
            # Each size's cost is convex, so the best single pieces are found one at a time.
            first = np.ceil(get("at_least", 0) - self.stock[colour, branch] - sent).clip(0)
            sent, singles = sent + first.astype(int), int(first.sum())
            while singles <= MOST_SINGLES:
                cost = self.cost(colour, branch, sent, sum(way), singles)
                found[way, int(sent.sum())] = min(cost, found.get((way, int(sent.sum())), math.inf))
                singles += 1
                more = (sent + piece for piece in np.eye(2, dtype=int))
                sent = min(more, key=lambda each: self.cost(colour, branch, each, 0, 0))
        if self.loose_cost is not None and not pinned:
            demand, stock = self.demand[colour, branch], self.stock[colour, branch]
            sent = np.floor((demand - stock).clip(0) + 0.5)
            if sent.any():
                cap = np.ceil(demand.round(9)) + get("max_over", 999)
                sent = sent.clip((get("at_least", 0) - stock).clip(0), (cap - stock).clip(0))
            key = (0,) * len(self.lots), int(sent.sum())
            cost = self.cost(colour, branch, sent, 0, sent.sum())
            found[key] = min(cost, found.get(key, math.inf))
        return {key: cost for key, cost in found.items() if cost < math.inf}

    def in_colour(self, colour):
        """Map (lots of each lot-type, pieces) of all branches to the least objective."""
        join = max if self.get("objective") == "worst" else float.__add__
        states = {((0,) * len(self.lots), 0): 0.0}
        most = min(self.between[1], self.by_colour[colour][1] if self.by_colour else 999)
        for branch in range(self.demand.shape[1]):
            before, states = states, {}
            own = self.deliveries(colour, branch).items()
            for ((lots, pieces), cost), ((more, extra), its) in itertools.product(
                before.items(), own
            ):
                key, both = (
                    (tuple(map(int.__add__, lots, more)), pieces + extra),
                    join(cost, float(its)),
                )
                if key[1] <= most and both < states.get(key, math.inf):
                    states[key] = both
        return states

    def keeps_packs(self, lots):
        wanted = {(lot, colour): count for count, lot, colour in self.packs}
        if self.held:
            wanted = {key: max(round(n * float(1 - self.held)), 1) for key, n in wanted.items()}
        named = self.packs[0][2] is not None
        groups = enumerate(lots) if named else [(None, map(sum, zip(*lots, strict=True)))]
        return all(
            n <= wanted.get((lot, colour), 0)
            if self.may_stay
            else n == wanted.get((lot, colour), 0)
            for colour, own in groups
            for lot, n in zip(self.lots, own, strict=True)
        )

    def keeps_rules(self, lots, pieces):
        get = self.get
        kept = {*get("require", ()), *([get("pin")[1]] if get("pin") else [])}
        groups = lots if self.separate else [tuple(map(sum, zip(*lots, strict=True)))]
        fewest, most = get("type_lots", (0, 999))
        quota = math.floor(fewest * (1 - self.held)), math.ceil(most * (1 - self.held))
        for own in groups:
            used = {lot: n for lot, n in zip(self.lots, own, strict=True) if n}
            if len(kept | set(used)) > get("lot_types") or not kept <= set(self.lots):
                return False
            if not all(quota[0] <= n <= quota[1] for n in used.values()):
                return False
        if not self.held:
            return self.keeps_totals(pieces)
        slack = Fraction(max(map(sum, self.lots), default=0), 2)
        bound = (
            [(sum(pieces), self.between)]
            if get("between")
            else zip(pieces, self.by_colour, strict=True)
        )
        for sent, (low, high) in bound:
            low = max(low, get("colour_min", 0))
            if not low * (1 - self.held) - slack <= sent <= high * (1 - self.held) + slack:
                return False
        orders = map(self.orders, lots, pieces)
        return any(map(self.keeps_totals, itertools.product(*orders)))

    def orders(self, lots, pieces):
        """Return the pieces that a colour can order, with a reserve of the lot-types sent."""
        fewest, most = self.get("type_lots", (0, 70))
        totals = {pieces}
        for lot, sent in zip(self.lots, lots, strict=True):
            if sent:
                held = range(max(fewest - sent, 0), min(most, 70) - sent + 1)
                totals = {t + n * sum(lot) for t in totals for n in held if t + n * sum(lot) < 99}
        return totals

    def keeps_totals(self, pieces):
        own = zip(pieces, self.by_colour, strict=True)
        return self.between[0] <= sum(pieces) <= self.between[1] and all(
            low <= each <= high for each, (low, high) in own
        )

    def charged(self, lots):
        if self.packs:
            named = self.separate and self.packs[0][2] is not None
            return len(self.packs) if named else len(self.lots)
        return np.count_nonzero(lots if self.separate else np.sum(lots, 0))

    def best(self):
        """Return the least objective or minus the most profit, and infinity if there is no plan."""
        best, get = math.inf, self.get
        for states in itertools.product(*(self.in_colour(each).items() for each in self.colours)):
            keys, costs = zip(*states, strict=True)
            lots, pieces = zip(*keys, strict=True)
            cost = sum(costs)
            if self.for_profit:
                breaks = [(0, get("price")), *get("price_breaks", ())]
                cost += sum(pieces) * min(price for start, price in breaks if start <= sum(pieces))
            if cost < best and (cost := cost + get("lot_type_cost", 0) * self.charged(lots)) < best:
                is_sound = self.keeps_packs(lots) if self.packs else self.keeps_rules(lots, pieces)
                best = cost if is_sound else best
        return best


@cache
def expected_sales(mean, pieces):
    chance = chances(mean, 0.3)
    return float(chance @ np.minimum(np.arange(len(chance)), pieces))
