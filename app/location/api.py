"""`lotsmith.locate`."""

import math
import os
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from solver_core.location import methods
from solver_core.location.instance import Location
from solver_core.milp.outcomes import Refused

from ..errors import InputError
from ..planning.highs_models import describe_size
from ..planning.results.wording import describe_guarantees
from ..planning.terms import parsing
from ..planning.terms.objective import objective_from, weights_of
from .reading import read_location

Value = TypeVar("Value")


@dataclass(frozen=True)
class Located:
    """The answer to a location problem."""

    status: str
    objective: float | None
    bound: float
    open: tuple[int, ...]
    """The sites that are opened, counted from 1."""
    seconds: float
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return what `lotsmith locate --json` prints."""
        return {**vars(self), "open": list(self.open), "notes": list(self.notes)}


def locate(
    path: str | os.PathLike[str],
    *,
    p: int | None = None,
    objective: str | None = None,
    method: str = "auto",
    gap: float = 0.0,
    time_limit: float = 60.0,
    seed: int = 0,
    capacities: bool = False,
    capacity: float | None = None,
    unserved_cost: float | None = None,
    stop: Callable[[], bool] | None = None,
) -> Located:
    """Solve the location problem in a benchmark file. The keywords are the command's flags."""
    method = _parsed("--method", parsing.one_of(methods.METHODS), method)
    settings: dict[str, Any] = {
        "gap": _parsed("--gap", parsing.percent, gap) / 100,
        "time_limit": _parsed("--time-limit", parsing.seconds, time_limit),
        "seed": _parsed("--seed", parsing.whole(0, 2**32 - 1), seed),
    }
    location = _with_capacities(read_location(Path(path)), Path(path).name, capacities, capacity)
    sites, customers = location.costs.shape
    if p is not None or location.most is not None:
        most = _parsed("-p", parsing.whole(1, sites), location.most if p is None else p)
        location = replace(location, most=most)
    if objective is not None:
        weights = _parsed(
            "--objective", lambda text: weights_of(objective_from(text), customers), objective
        )
        location = replace(location, order=None if weights is None else np.array(weights))
    if location.order is not None and (location.order == 1).all():
        location = replace(location, order=None)
    if unserved_cost is not None:
        location = replace(
            location, unserved=_parsed("--unserved-cost", parsing.amount, unserved_cost)
        )
    if method == "auto" and location.capacities is not None:
        method = "milp"
    began = time.perf_counter()
    try:
        answer = methods.solve(location, method, stop=stop, **settings)
    except methods.Unsuited as error:
        raise InputError(f"{Path(path).name}: {error}. Choose another --method.") from None
    except Refused as refusal:
        size = describe_size(refusal.size)
        raise InputError(f"--method {method} will not fit. {size}") from None
    notes = [describe_guarantees(*answer.guarantees)] if answer.guarantees else []
    if answer.ending == "failure":
        notes.append("HiGHS failed, perhaps for lack of memory.")
    found = answer.objective < math.inf
    return Located(
        answer.status,
        answer.objective if found else None,
        min(answer.bound, answer.objective),
        tuple((answer.sites + 1).tolist()) if found else (),
        time.perf_counter() - began,
        tuple(notes),
    )


def _with_capacities(location: Location, file: str, wanted: bool, each: float | None) -> Location:
    """Drop the file's capacities unless they are `wanted`, or set them all to `each`."""
    if not wanted and each is None:
        return replace(location, capacities=None, demands=None)
    if location.capacities is None or location.demands is None or not location.demands.any():
        raise InputError(f"{file} has no demands, so there are no capacities to keep.")
    if each is not None:
        capacity = _parsed("--capacity", parsing.amount, each)
        return replace(location, capacities=np.full(len(location.opening), capacity))
    if not np.isfinite(location.capacities).all():
        raise InputError(f"{file} leaves the capacity open. Give it with --capacity N.")
    return location


def _parsed(flag: str, parse: Callable[[Any], Value], value: object) -> Value:
    try:
        return parse(value)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None
