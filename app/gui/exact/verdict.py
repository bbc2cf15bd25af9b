"""What a check comes to, in plain words, and what of it is worth keeping."""

from dataclasses import dataclass, replace

from ...planning.highs_models import CORE
from ...planning.results.result import Result
from ..widgets.messages import for_the_window
from ..widgets.numerals import number, percent_at_most
from .check import Findings

PRECISION = 1e-6
"""Solvers round differently, so deviations this close, relative to their size, are equal."""


@dataclass(frozen=True)
class Verdict:
    title: str
    text: str
    tone: str = ""


def judge(findings: Findings) -> Verdict:
    """Return what HiGHS's findings say about our plan, as a title, a text and a tone."""
    if dispute := _dispute(findings):
        return Verdict("✗ Disagrees", f"{dispute} One of the two is at fault.", "bad")
    ours, run = findings.ours, findings.highs
    theirs = run.result
    if run.error or (theirs and theirs.outcome.ending == "failure"):
        notes = [note for note in theirs.notes if note not in ours.notes] if theirs else []
        cause = run.error or " ".join(map(for_the_window, notes))
        text = f"{cause} Your plan and terms are untouched.".strip()
        return Verdict("The check broke off", text, "warn")
    proved = theirs is not None and theirs.status == "optimal"
    reliance = (
        "It looked only at the shortlist, and trusts Lotsmith about the other lot-types."
        if findings.method == CORE
        else "It looked at every lot-type, and took nothing on trust."
    )
    if better := _better(findings, ours):
        who = "HiGHS" if better is theirs else "The quick method"
        text = f"{who} found a plan with a {measure_of(ours)} of {deviation(better.objective)}"
        if ours.objective is not None:
            text += f", against Lotsmith’s {deviation(ours.objective)}"
        text += f", and proved it best. {reliance}" if proved and better is theirs else "."
        return Verdict("A better plan", text, "good")
    if proved:
        return Verdict("✓ Confirmed", f"HiGHS proved that no plan is better. {reliance}", "good")
    tense = "has found" if run.running else "ended without a proof. It found"
    text = f"HiGHS {tense} no better plan"
    if theirs and theirs.gap is not None and theirs.bound > 0:
        text += (
            f", and by its bound this one is at most {percent_at_most(theirs.gap)} from the best"
        )
    return Verdict("Not yet confirmed", f"{text}.", "" if run.running else "warn")


def improvement(findings: Findings, current: Result) -> Result | None:
    """Return `current` with the check's better plan or its proof, or None if it has neither."""
    theirs = findings.highs.result
    best = _better(findings, current) or current
    if best.objective is None:
        return None
    disputed = bool(_dispute(findings))
    if best is current and (disputed or current.status == "optimal"):
        return None
    if not disputed and theirs and theirs.status == "optimal":
        outcome = replace(best.outcome, status="optimal", bound=best.objective, ending="proof")
    elif best is current:
        return None
    else:  # after a dispute no bound is to be trusted
        bounds = [each.bound for each in (current, best, theirs) if each and not disputed]
        bound = min(max(bounds, default=0.0), best.objective)
        outcome = replace(best.outcome, status="feasible", bound=bound, ending="stop")
    return replace(current, outcome=outcome)


def measure_of(result: Result) -> str:
    return result.terms.aim.miss


def deviation(value: float | None) -> str:
    return "–" if value is None else number(value, 3)


def _below(value: float, other: float) -> bool:
    return value < other - PRECISION * max(1.0, other)


def _better(findings: Findings, best: Result) -> Result | None:
    found = None
    for result in (findings.highs.result, findings.heuristic.result):
        if result is None or result.objective is None:
            continue
        if best.objective is None or _below(result.objective, best.objective):
            best = found = result
    return found


def _dispute(findings: Findings) -> str:
    """Describe a plan of one solver that another has ruled out. Return "" if they all agree."""
    answers = {
        "Lotsmith": findings.ours,
        "HiGHS": findings.highs.result,
        "the quick method": findings.heuristic.result,
    }
    for finder, found in answers.items():
        if found is None or found.objective is None:
            continue
        fact = f"but {finder} has one of {deviation(found.objective)}."
        for name in ("Lotsmith", "HiGHS"):
            claim = answers[name]
            if claim and claim.status == "infeasible":
                return f"{name} says that no plan exists, {fact}"
            if claim and _below(found.objective, claim.bound):
                less = f"{claim.terms.aim.misses} less than"
                return f"{name} says that no plan {less} {deviation(claim.bound)}, {fact}"
    return ""
