"""The tables of designs with ROADM nodes, duplex and protection."""

from dataclasses import replace

from benchmarks.solver import cases
from benchmarks.solver.cases import Case
from benchmarks.solver.cells import Effort, Rows, by_seed, lp_cell, middle, seeded
from benchmarks.solver.measure import Log


def roadms(log: Log, effort: Effort) -> Rows:
    yield ["Network", "ROADM nodes", "**W**", "LP bound", "Proven bound", "MB"]
    for case in cases.ROADMS:
        run = middle(runs := seeded(log, effort, case, effort.short))
        found = f"**{by_seed(runs)}**", lp_cell(run), run.bound, run.megabytes
        yield [case.label, case.roadms, *found]


def protected(log: Log, effort: Effort) -> Rows:
    yield ["Network", "ROADM nodes", "**W**", "Unprotected", "Proven bound"]
    for case in cases.PROTECTED:
        runs = seeded(log, effort, case, effort.short)
        left, bound = sum(run.unprotected for run in runs), max(run.bound for run in runs)
        yield [case.label, case.roadms, f"**{by_seed(runs)}**", left, bound]
    for case in cases.FEWEST_PROTECTED:
        run = log.get(case, effort.usual)
        found = f"**{run.wavelengths}**", run.unprotected, run.bound
        yield [case.label, f"{run.roadms}, the fewest found", *found]


def duplex(log: Log, effort: Effort) -> Rows:
    yield ["Network", "Trees", "W", "W under duplex"]
    for case in cases.PAPER:
        both = log.get(replace(case, service="duplex"), effort.brief)
        yield [case.label, case.trees, log.get(case, effort.usual).wavelengths, both.wavelengths]


def roadm_baseline(log: Log, effort: Effort) -> Rows:
    yield ["Network", "ROADM nodes", "Plain CP-SAT", "`auto`", "`auto` matches it after (s)"]
    for case in (Case("italy", None, roadms=1), Case("nobel-germany", None, roadms=2)):
        plain, ours = log.get(case, effort.baseline, 0, "one-shot"), log.get(case, effort.short)
        seconds = ours.time_to(plain.wavelengths or 10**9)
        row = [case.label, case.roadms, plain.wavelengths or "no design", ours.wavelengths]
        yield [*row, seconds and f"{seconds:.2f}"]


PARTS = (roadms, protected, duplex, roadm_baseline)
