"""Objectives over the branches' costs in ascending order, as text and as weights."""

import re
from pathlib import Path

from ...errors import InputError
from ...phrases import phrase
from . import parsing

SUM = "sum"
_FORMS = "sum, worst, worst:K, centdian:MU, trimmed:A:B or weights:FILE"


def parse_objective(value: object) -> str:
    """Return the objective in its standard spelling, which lists any weights and needs no file."""
    if not isinstance(value, str):
        return _listed(parsing.items(value))
    kind, *numbers = (part.strip() for part in value.split(":"))
    count = parsing.whole(0, 10**6)
    match kind.lower(), numbers:
        case "sum" | "worst" as name, []:
            return name
        case "worst", [worst]:
            return f"worst:{parsing.whole(1, 10**6)(worst)}"
        case "centdian", [factor]:
            return f"centdian:{parsing.amount(factor):.12g}"
        case "trimmed", [best, worst]:
            return f"trimmed:{count(best)}:{count(worst)}"
        case "weights", [weights]:
            return _listed(list(weights.split(",")))
    raise InputError(f'"{value}" is not one of {_FORMS}.')


def objective_from(value: object, folder: Path = Path()) -> str:
    """Return the objective in its standard spelling, reading any file that `weights:` names."""
    if file := weights_file(value, folder):
        from ...tables.readers.weights import read_weights

        value = read_weights(file)
    return parse_objective(value)


def weights_file(value: object, folder: Path = Path()) -> Path | None:
    """Return the file that an objective names after `weights:`, if it names one."""
    named = (
        re.fullmatch(r"\s*weights:(.+)", value, re.IGNORECASE) if isinstance(value, str) else None
    )
    if named and not re.fullmatch(r"[\d.,eE+\- ]+", named[1]):
        return folder / named[1].strip()
    return None


def _listed(weights: list[object]) -> str:
    """Return the objective that has these weights, in its standard spelling."""
    numbers = list(map(parsing.amount, weights))
    if not any(numbers):
        raise InputError("at least one weight must be above 0.")
    return "weights:" + ",".join(f"{number:.15g}" for number in numbers)


def weights_of(objective: str, count: int) -> list[float] | None:
    """Return the weight of each of `count` branches from the best-served on; None for the sum."""
    kind, *numbers = objective.split(":")
    if kind == "worst":
        worst = min(int(numbers[0]) if numbers else 1, count)
        weights = [0.0] * (count - worst) + [1.0] * worst
    elif kind == "centdian":
        weights = [float(numbers[0])] * (count - 1) + [1.0]
    elif kind == "trimmed":
        best, worst = map(int, numbers)
        if best + worst >= count:
            raise InputError(phrase("{} leaves none of the {:,}. Trim fewer.", objective, count))
        weights = [0.0] * best + [1.0] * (count - best - worst) + [0.0] * worst
    elif kind == "weights":
        weights = list(map(float, numbers[0].split(",")))
        if len(weights) != count:
            raise InputError(
                phrase("there are {:,} weights, and {:,} are needed.", len(weights), count)
            )
    else:
        return None
    return None if set(weights) == {1.0} else weights


def describe_objective(objective: str) -> str:
    """Return in words which branches the objective counts."""
    match objective.split(":"):
        case ["worst"] | ["worst", "1"]:
            return "the worst-served branch"
        case ["worst", worst]:
            return phrase("the {:,} worst-served branches", int(worst))
        case ["centdian", factor]:
            return f"the worst-served branch, plus {factor} times the others"
        case ["trimmed", best, worst]:
            return phrase(
                "all branches but the {:,} best and the {:,} worst served", int(best), int(worst)
            )
        case ["weights", _]:
            return "the branches, weighted by their rank"
    return "all branches"
