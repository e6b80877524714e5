"""The tables of what column generation gives, in both methods."""

import math
from statistics import mean

from benchmarks.solver import cases
from benchmarks.solver.cases import Case
from benchmarks.solver.cells import (
    Effort,
    Rows,
    by_seed,
    lp_cell,
    named,
    request_count,
    seeded,
)
from benchmarks.solver.measure import Log


def heavy(log: Log, effort: Effort) -> Rows:
    yield ["Network", "Capacity", "Requests", "W", "LP bound", "Above it"]
    for case in cases.HEAVY:
        run = log.get(case, effort.usual)
        above = run.wavelengths and run.lp_bound and run.wavelengths - math.ceil(run.lp_bound)
        size = f"{case.capacity:,}".removesuffix(".0"), request_count(case)
        yield [case.network, *size, run.wavelengths, lp_cell(run), above]


def ablation(log: Log, effort: Effort) -> Rows:
    yield ["Network", "Trees", "Requests", "Search alone", "With LP colouring", "And duals"]
    for case in cases.ABLATED:
        found = (seeded(log, effort, case, each) for each in ("search alone", "no duals", "auto"))
        yield [*named(case), request_count(case), *map(by_seed, found)]


def paper(log: Log, effort: Effort) -> Rows:
    """A run of method `paper` stops once it has matched `auto`."""
    yield ["Network", "Trees", "Published", "`auto`", "`paper` by seed", "Mean above `auto`"]
    for case in (*cases.PAPER, *cases.SMALL, Case("germany50", 3)):
        auto = log.get(case, effort.brief).wavelengths or 0
        runs = [log.get(case, effort.usual, seed, "paper", auto) for seed in range(effort.seeds)]
        above = mean(run.wavelengths or math.inf for run in runs) / auto - 1
        share = f"{above:.0%}" if math.isfinite(above) else None
        yield [*named(case), cases.PAPER.get(case), auto, by_seed(runs), share]


def dives(log: Log, effort: Effort) -> Rows:
    yield ["Network", "Trees", "W by seed, with duals", "With random weights"]
    for case in cases.DIVED:
        found = (seeded(log, effort, case, each) for each in ("paper", "random weights"))
        yield [*named(case), *map(by_seed, found)]


PARTS = (heavy, ablation, paper, dives)
