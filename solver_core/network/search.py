"""From a first design to the proof.

Bessadok remarks that few zones are split where splitting is allowed. So that easier program comes
first: it gives a bound, and is rounded to designs. The best of them starts the whole program.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..milp import process
from ..model.arrays import Flags, Floats, Ints
from ..model.problem import Ending, Status
from ..runtime.watch import Interrupted, Watch
from . import programs
from .model import Design, Network

_FEW_PAIRS = 1_000
"""Up to so many pairs of centre and zone, the whole program needs no start."""
_PROOF = 1e-6
_SECONDS_TO_ROUND = 5.0
_MOVERS = 3
_WORTH_ROUNDING = 0.02
_PLAIN: process.Options = {
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}
"""With only the centres to decide on, branching is several times as fast as these aids."""


@dataclass(frozen=True, eq=False)
class Outcome:
    status: Status
    design: Design | None
    bound: float
    ending: Ending
    cause: str = ""
    """Of a failure."""


def solve(
    network: Network,
    watch: Watch,
    gap: float = 0.0,
    on_progress: Callable[[Outcome], None] = lambda _: None,
) -> Outcome:
    """Find the cheapest design, within `gap`.

    Raises Refused if the model will not fit in memory.
    """
    programs.admit(network)
    search = _Search(network, watch, gap, on_progress)
    try:
        if not network.reaches.any(0).all():
            return Outcome("infeasible", None, 0.0, "proof")
        if network.reaches.sum() > _FEW_PAIRS:
            search.split()
        # An answer that leans on the tolerance of HiGHS fails the check, and gets a second try.
        for tolerance in (1e-6, 1e-9):
            if not search.is_done():
                search.prove(tolerance)
    except Interrupted as interruption:
        return search.outcome(interruption.ending)
    except process.Died as death:
        return search.outcome("failure", str(death))
    if search.is_done():
        return search.outcome("gap")
    return search.outcome("failure", "its last answer did not pass the check")


class _Search:
    def __init__(
        self, network: Network, watch: Watch, gap: float, on_progress: Callable[[Outcome], None]
    ) -> None:
        self._network, self._watch, self._gap, self._tell = network, watch, gap, on_progress
        self._best: Design | None = None
        self._bound = 0.0

    @property
    def _objective(self) -> float:
        return self._best.objective if self._best else math.inf

    def _is_within(self, gap: float) -> bool:
        return self._bound >= self._objective * (1 - max(gap, _PROOF))

    def is_done(self) -> bool:
        return self._is_within(self._gap) if self._best else self._bound == math.inf

    def outcome(self, ending: Ending, cause: str = "") -> Outcome:
        if self._best is None and self._bound == math.inf:
            return Outcome("infeasible", None, 0.0, "proof")
        if self._best is None:
            return Outcome("unknown", None, self._bound, ending, cause)
        if self._is_within(0.0):
            return Outcome("optimal", self._best, self._objective, "proof")
        return Outcome("feasible", self._best, self._bound, ending, cause)

    def split(self) -> None:
        model, network = programs.multi_sourcing(self._network), self._network
        per_piece = np.where(network.reaches, network.outbound + network.variable[:, None], 0)
        inbound = np.where(network.channels, network.inbound, 0)

        def hear(news: process.News) -> None:
            self._take_bound(news)
            if (values := news.solution) is None or self.is_done():
                return
            cost = network.fixed @ values[model.z[:, 0]] + (inbound * values[model.x]).sum()
            cost += (per_piece * values[model.y]).sum(0) @ network.volume
            if news.state == "solved" or cost < (1 - _WORTH_ROUNDING) * self._objective:
                self._round(values[model.y])

        options = {**_PLAIN, "mip_rel_gap": max(self._gap / 4, 1e-4)}
        self._run(model, None, options, hear)

    def _round(self, shares: Floats) -> None:
        model = programs.single_sourcing(self._network, _near(self._network, shares))

        def hear(news: process.News) -> None:
            if news.solution is not None:
                self._offer(model.centres_in(news.solution))

        options = {"mip_rel_gap": max(self._gap / 4, 5e-4)}
        brief = Watch(lambda: self._watch.is_over() or self.is_done(), _SECONDS_TO_ROUND)
        with suppress(Interrupted):
            hear(process.run(model.program, None, options, brief, hear))

    def prove(self, tolerance: float) -> None:
        model = programs.single_sourcing(self._network, self._network.reaches)

        def hear(news: process.News) -> None:
            if news.solution is not None:
                self._offer(model.centres_in(news.solution))
            self._take_bound(news)

        options = {"mip_rel_gap": self._gap, "mip_feasibility_tolerance": tolerance}
        self._run(model, model.values_of(self._best) if self._best else None, options, hear)

    def _run(
        self,
        model: programs.Model,
        start: Floats | None,
        options: process.Options,
        hear: Callable[[process.News], None],
    ) -> None:
        until_done = Watch(lambda: self._watch.is_over() or (self._gap > 0 and self.is_done()))
        try:
            options = {**options, "mip_abs_gap": 0.0}
            hear(process.run(model.program, start, options, until_done, hear))
        except Interrupted:
            if not self.is_done():
                self._watch.check()

    def _take_bound(self, news: process.News) -> None:
        self._bound = max(self._bound, math.inf if news.state == "infeasible" else news.bound)
        self._report()

    def _offer(self, centres: Ints) -> None:
        """Keep the design with these centres if it is better.

        Only the centres are taken from HiGHS's answer, and the rest is worked out anew.
        """
        design = programs.ship(self._network, _with_idle_zones(self._network, centres))
        if design and design.is_feasible() and design.objective < self._objective:
            self._best = design
            self._report()

    def _report(self) -> None:
        if self._bound > self._objective * (1 + _PROOF) + _PROOF:
            self._bound = 0.0
            raise process.Died("it gave a bound above the cost of a design that holds")
        self._tell(self.outcome("running"))


def _near(network: Network, shares: Floats) -> Flags:
    """Return the pairs [centre, zone] in use, and from each centre to each other the cheapest
    moves.
    """
    allowed = (shares > 1e-6) & network.reaches
    homes, zones = shares.argmax(0), np.arange(shares.shape[1])
    costs = np.where(network.reaches & allowed.any(1, keepdims=True), network.outbound, math.inf)
    extra = np.where(costs.argsort(0).argsort(0) <= _MOVERS, costs, math.inf) - costs[homes, zones]
    for home in np.unique(homes):
        own = zones[homes == home]
        movers = own[extra[:, own].argsort(1)[:, :_MOVERS]]
        allowed[np.arange(len(costs))[:, None], movers] |= np.isfinite(
            np.take_along_axis(extra, movers, 1)
        )
    return np.asarray(allowed)


def _with_idle_zones(network: Network, centres: Ints) -> Ints:
    """Return the centre of each zone.

    One without demand costs nothing anywhere, so it goes to the cheapest open centre.
    """
    opened = np.isin(np.arange(len(network.fixed)), centres)
    cheapest = np.where(opened[:, None], network.outbound, math.inf).argmin(0)
    return np.where(network.volume > 0, centres, cheapest)


def nearest_miss(network: Network, watch: Watch) -> Design | None:
    """Return a design that breaks its limits by few pieces, for a network that has no sound one.

    Every zone must be within reach of a centre.
    """
    model, found = programs.least_violation(network), []

    def hear(news: process.News) -> None:
        if news.solution is not None:
            found.append(model.centres_in(news.solution))

    with suppress(Interrupted, process.Died):
        hear(process.run(model.program, None, {"mip_rel_gap": 0.01}, watch, hear))
    return programs.ship(network, found[-1], elastic=True) if found else None
