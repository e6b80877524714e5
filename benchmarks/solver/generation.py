"""The tables of what column generation gives, in both methods."""

import math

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
        run = log.get(case, effort.short)
        above = run.wavelengths and run.lp_bound and run.wavelengths - math.ceil(run.lp_bound)
        size = f"{case.capacity:,}".removesuffix(".0"), request_count(case)
        yield [case.network, *size, run.wavelengths, lp_cell(run), above]


def ablation(log: Log, effort: Effort) -> Rows:
    yield ["Network", "Requests", "Search alone", "With LP colouring", "And duals", "LP bound"]
    for case in cases.ABLATED:
        methods = "search alone", "no duals", "auto"
        runs = [log.get(case, effort.usual / 2, 0, method) for method in methods]
        yield [case.label, request_count(case), *(r.wavelengths for r in runs), lp_cell(runs[-1])]


def paper(log: Log, effort: Effort) -> Rows:
    """A run of method `paper` stops once it has matched `auto`."""
    yield ["Network", "Trees", "`auto`", "`paper`"]
    for case in (*cases.SMALL, Case("germany50", 3)):
        auto = log.get(case, effort.short).wavelengths or 0
        yield [*named(case), auto, log.get(case, effort.usual, 0, "paper", auto).wavelengths]


def dives(log: Log, effort: Effort) -> Rows:
    yield ["Network", "Trees", "W by seed, with duals", "With random weights"]
    for case in cases.DIVED:
        found = (seeded(log, effort, case, effort.short, m) for m in ("paper", "random weights"))
        yield [*named(case), *map(by_seed, found)]


PARTS = (heavy, ablation, paper, dives)
