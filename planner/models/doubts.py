"""Stored proofs that cannot be trusted, told by the version that found them.

Under a reach, the pricer of version 0.1.0 could miss a column. The master LP then seemed to have
converged above its optimum, and all that was concluded from it may be false.
"""

from dataclasses import replace
from typing import Literal, TypedDict

from optimizer.result import Result

FAULTY_VERSION = "0.1.0"
# As that version stored them, whatever later ones say.
_METHOD = "master LP"
_REASON = "No trees within the limits can route every request: not even a fractional mix"

Claim = Literal["status", "lower_bound", "budget", "master_lp"]


class Doubt(TypedDict):
    """What a run reports as proven, though it is not. `lower_bound` takes the gap with it."""

    unproven: list[Claim]
    sentence: str


def doubt_about(numbers: Result) -> Doubt | None:
    """For the numbers of a run that the faulty version solved under a reach."""
    claims: dict[Claim, str] = {}
    bound, budget = numbers.lower_bound, numbers.budget
    if bound and bound.method == _METHOD:
        claims["lower_bound"] = f"every design needs at least {bound.value:,} wavelengths"
        if numbers.status == "optimal":
            claims["status"] = "this design is optimal"
        if budget and budget.fit == "impossible" and bound.value > budget.channels:
            claims["status"] = claims["budget"] = "no design fits in the channel budget"
    elif numbers.status == "infeasible" and (numbers.reason or "").startswith(_REASON):
        claims["status"] = "no design exists"
        if budget:
            claims["budget"] = claims["status"]
    if numbers.master_lp and numbers.master_lp.converged:
        claims["master_lp"] = "the master LP has converged"
    if not claims:
        return None
    listed = ", or that ".join(dict.fromkeys(claims.values()))
    return {
        "unproven": list(claims),
        "sentence": (
            f"DFOP {FAULTY_VERSION} solved this run, and under a reach its master LP could give a "
            f"false proof. So it is not proven that {listed}. Run it again for a sound proof."
        ),
    }


def without(unproven: list[Claim], numbers: Result) -> Result:
    """What still stands, for a run to go on from."""
    if "master_lp" in unproven and numbers.master_lp:
        numbers = replace(numbers, master_lp=replace(numbers.master_lp, converged=False))
    if "budget" in unproven and numbers.budget:
        numbers = replace(numbers, budget=replace(numbers.budget, fit="undecided"))
    if "status" in unproven:
        numbers = replace(numbers, status="feasible" if numbers.status == "optimal" else "unknown")
    if "status" in unproven or "lower_bound" in unproven:
        numbers = replace(numbers, lower_bound=None, reason=None, ending=None)
    return numbers
