"""Holds a result against the channel budget and protection, and says what its bounds hold for."""

from dataclasses import replace
from weakref import ref

from optimizer.design import Design
from optimizer.planning.light import Light
from optimizer.planning.packed import pack
from optimizer.planning.protection import protection
from optimizer.problem import Problem
from optimizer.result import Budget, FewestRoadms, Goal, Overflow, Restrictions, Result

_last_overflow: tuple[ref[Design], int, tuple[Overflow, ...]] | None = None
"""A run reports one design many times, and a large one's light is slow to trace."""


def judge(problem: Problem, result: Result) -> Result:
    """Fills in `budget`, `restrictions`, `protection` and what the design shows of `fewest_roadms`.

    A design that is over the budget stays in the result. The status then answers the question
    that was asked: infeasible where no design can fit, else unknown.
    """
    if fixed := problem.fixed:
        kept = Restrictions(len(fixed.subnetworks), len(fixed.lightpaths), fixed.new_trees)
        result = replace(result, restrictions=kept)
    design, channels, unprotected = result.design, problem.channels, 0
    if problem.protect and design is not None:
        counted = protection(problem, design)
        result, unprotected = replace(result, protection=counted), counted.unprotected
    if unprotected and result.status == "optimal":
        result = replace(result, status="feasible")
    ours, filtered = result.wavelengths, result.filtered
    if filtered and not unprotected and ours is not None and ours < filtered.wavelengths:
        # Filters only take light away, so a filterless design works with them too.
        result = replace(result, filtered=replace(filtered, wavelengths=ours))
    fits = design is not None and (
        channels is None or pack(design).rows["wavelength"].max(initial=0) <= channels
    )
    if problem.fewest_roadms:
        found = len(design.roadms) if design and fits and not unprotected else None
        proven = result.fewest_roadms.at_least if result.fewest_roadms else 0
        goal: Goal = "protection" if channels is None else "both" if problem.protect else "budget"
        goal = "mode" if channels is None and not problem.protect else goal
        fewest = FewestRoadms(found, max(proven, len(problem.named_roadms)), goal, problem.mode)
        result = replace(result, fewest_roadms=fewest)
        if unprotected and result.status != "infeasible":
            result = replace(result, status="unknown", reason=_exposed(problem, unprotected))
    if channels is None:
        return result
    if design is None and result.status == "infeasible":
        return replace(result, budget=Budget(channels, "impossible"))
    if fits:
        return replace(result, budget=Budget(channels, "fits"))
    overflow = _overflow(design, channels) if design else ()
    best = f" The best design found needs {ours:,}." if ours is not None and ours > channels else ""
    if proof := _proof(problem, result, channels):
        budget = Budget(channels, "impossible", overflow)
        return replace(result, status="infeasible", reason=proof + best, budget=budget)
    reason = _doubt(problem, result, channels, best) if design else result.reason
    budget = Budget(channels, "undecided", overflow)
    return replace(result, status="unknown", reason=reason, budget=budget)


def excess(design: Design, channels: int | None) -> str | None:
    """Why the design is over the budget, if it is. Wavelength n is channel n."""
    if channels is None:
        return None
    used = {path.wavelength for path in design.lightpaths}
    if len(used) > channels:
        return f"the design uses {len(used):,} wavelengths; the budget is {channels:,}"
    if (highest := max(used, default=0)) > channels:
        return f"the design uses wavelength {highest}; the budget ends at {channels}"
    return None


def _proof(problem: Problem, result: Result, channels: int) -> str | None:
    opening = f"No design fits in {channels:,} channel{'' if channels == 1 else 's'}"
    kept = problem.fixed.lightpaths if problem.fixed else ()
    if (last := max(kept, key=lambda p: p.wavelength, default=None)) and last.wavelength > channels:
        return (
            f"{opening}: the kept lightpath {last.source}→{last.target} is on "
            f"wavelength {last.wavelength}."
        )
    if (bound := result.lower_bound) and bound.value > channels:
        needs = f"needs at least {bound.value:,} wavelengths"
        if bound.needs_protection:
            opening = opening.replace("design", "design that protects all that can be protected")
        return f"{opening}: {_each_design(problem)} {needs}. {bound.proof}"
    return None


def _each_design(problem: Problem) -> str:
    """Those that the lower bound of a result over the budget holds for."""
    if problem.fixed:
        return "each that keeps what is built"
    most, named = problem.most_roadms, problem.named_roadms
    if most in (0, len(problem.network.nodes)):
        return "each, even with ROADM nodes," if most else "each"
    if most == len(named):
        return "each with the named ROADM nodes"
    among = ", the named ones among them," if named else ""
    return f"each with at most {most} ROADM node{'' if most == 1 else 's'}{among}"


def _advice(problem: Problem) -> str:
    more = " or more trees"
    if problem.most_roadms or problem.fewest_roadms:
        has_room = not problem.fixed and problem.most_roadms < len(problem.network.nodes)
        more = " or more ROADM nodes" if has_room else ""
    return f"More time{more} may help."


def _exposed(problem: Problem, unprotected: int) -> str:
    return (
        f"No design that protects all that can be protected was found: the best leaves "
        f"{unprotected:,} request{'' if unprotected == 1 else 's'} unprotected. {_advice(problem)}"
    )


def _doubt(problem: Problem, result: Result, channels: int, best: str) -> str:
    bound = ""
    if lower := result.lower_bound:
        scope = ", with all protected that can be" if lower.needs_protection else ""
        bound = f" (the lower bound is {lower.value:,}{scope})"
    return (
        f"No design within the budget of {channels:,} was found, and none is ruled out{bound}."
        f"{best} {_advice(problem)}"
    )


def _overflow(design: Design, channels: int) -> tuple[Overflow, ...]:
    global _last_overflow
    last = _last_overflow
    if last and last[0]() is design and last[1] == channels:
        return last[2]
    found = [
        Overflow(fibre, len(load.useful), len(load.waste), beyond)
        for fibre, load in Light(design).loads().items()
        if (beyond := load.useful.count_above(channels) + load.waste.count_above(channels))
    ]
    overflow = tuple(sorted(found, key=lambda each: (-each.useful - each.waste, -each.useful)))
    _last_overflow = ref(design), channels, overflow
    return overflow
