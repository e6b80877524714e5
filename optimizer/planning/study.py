"""A study: the runs that a sweep of limits makes, and the design that each starts from."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from optimizer.design import BACKUP, Design
from optimizer.errors import InputError
from optimizer.planning.budget import excess
from optimizer.planning.protection import unprotectable
from optimizer.problem import Problem
from optimizer.verify import verify

MOST_RUNS = 100


@dataclass(frozen=True, slots=True)
class Step:
    """One run of a study. None means no limit."""

    demand_set: int
    trees: int | None
    reach_km: float | None
    seed: int
    tighter: tuple[int, ...]
    """The positions of the earlier steps that differ only by tighter limits. Their designs are
    valid here, so a run that starts from the best of them is never worse."""
    roadms: int | None = None
    """As in `Problem`. Here None is the tightest limit: only the named sites."""


def expand(
    demand_sets: Sequence[int],
    trees: Sequence[int | None] = (None,),
    reaches: Sequence[float | None] = (None,),
    seeds: Sequence[int] = (0,),
    roadms: Sequence[int | None] = (None,),
) -> tuple[Step, ...]:
    """Every combination once, tight limits before loose ones."""
    axes: tuple[list[Any], ...] = (
        list(dict.fromkeys(demand_sets)),
        list(dict.fromkeys(seeds or (0,))),
        sorted(set(reaches or (None,)), key=_looseness),
        sorted(set(trees or (None,)), key=_looseness),
        sorted(set(roadms or (None,)), key=_room),
    )
    if not demand_sets:
        raise InputError("a study needs at least one demand set")
    if (runs := math.prod(len(axis) for axis in axes)) > MOST_RUNS:
        raise InputError(f"the study would make {runs:,} runs; the limit is {MOST_RUNS}")
    steps: list[Step] = []
    for demand_set, seed, reach, limit, most in product(*axes):
        tighter = tuple(
            position
            for position, step in enumerate(steps)
            if (step.demand_set, step.seed) == (demand_set, seed)
            and _looseness(step.trees) <= _looseness(limit)
            and _room(step.roadms) <= _room(most)
        )
        steps.append(Step(demand_set, limit, reach, seed, tighter, most))
    return tuple(steps)


def best_start(problem: Problem, designs: Iterable[Design | None]) -> Design | None:
    """Of the designs that are valid for `problem`, the one that protects the most requests, and
    then has the fewest wavelengths.

    Where the fewest ROADM nodes are sought, one that fits with fewer comes first.
    """
    beyond = unprotectable(problem) if problem.protect else None
    wanted = sum(
        d.count
        for d in problem.demands
        if beyond is not None and (d.source, d.target) not in beyond
    )

    def rank(design: Design) -> tuple[int, float, int]:
        unprotected = wanted - sum(path.role == BACKUP for path in design.lightpaths)
        counts = problem.fewest_roadms and not (unprotected or excess(design, problem.channels))
        wavelengths = len({path.wavelength for path in design.lightpaths})
        return unprotected, len(design.roadms) if counts else math.inf, wavelengths

    ranked = sorted(filter(None, designs), key=rank)
    return next((design for design in ranked if verify(problem, design).valid), None)


def _looseness(limit: float | None) -> float:
    return math.inf if limit is None else limit


def _room(roadms: int | None) -> float:
    return -math.inf if roadms is None else roadms
