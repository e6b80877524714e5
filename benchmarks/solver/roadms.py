"""The tables of designs with ROADM nodes, duplex and protection."""

from dataclasses import replace
from statistics import median

from benchmarks.solver import cases
from benchmarks.solver.cases import Case
from benchmarks.solver.cells import (
    Effort,
    Rows,
    by_seed,
    cost_cells,
    lp_cell,
    request_count,
    seeded,
)
from benchmarks.solver.measure import Log

_CHANNELS = 96


def roadms(log: Log, effort: Effort) -> Rows:
    yield ["Network", "ROADM nodes", "Prototype", "**W** by seed", "Below it", "Spread", "LP gap"]
    for case, prototype in cases.ROADMS.items():
        runs = seeded(log, effort, case)
        found = [run.wavelengths or 0 for run in runs]
        gap = median(w / (run.lp_bound or 1) - 1 for w, run in zip(found, runs, strict=True))
        shares = 1 - median(found) / prototype, max(found) / min(found) - 1
        row = [case.label, case.roadms, prototype, f"**{by_seed(runs)}**"]
        yield [*row, *(f"{share:.0%}" for share in shares), f"{gap:.1%}"]


def fewest(log: Log, effort: Effort) -> Rows:
    yield ["Network", "ROADM nodes", "W", "Proven bound", "Verdict"]
    for case in cases.SNDLIB:
        run = log.get(replace(case, channels=_CHANNELS), effort.usual)
        verdict = "the fewest" if run.fewest_proven else "fits"
        fits = run.status in ("optimal", "feasible")
        yield [
            case.network,
            run.roadms,
            run.wavelengths,
            run.bound,
            verdict if fits else run.status,
        ]


def roadm_costs(log: Log, effort: Effort) -> Rows:
    yield [
        "Network",
        "Requests",
        "ROADM nodes",
        "W",
        "LP bound",
        "First design (s)",
        "Run (s)",
        "MB",
    ]
    for case in (Case("germany50", None, "own", roadms=6), Case("brain", None, roadms=9)):
        run = log.get(case, effort.usual)
        row = [case.label, request_count(case), case.roadms, run.wavelengths, lp_cell(run)]
        yield [*row, *cost_cells(run)]


def roadm_baseline(log: Log, effort: Effort) -> Rows:
    yield ["Network", "ROADM nodes", "Plain CP-SAT", "`auto`", "`auto` matches it after (s)"]
    for case in (Case("italy", None, roadms=1), Case("nobel-germany", None, roadms=2)):
        plain, ours = log.get(case, effort.usual, method="one-shot"), log.get(case, effort.brief)
        seconds = ours.time_to(plain.wavelengths or 10**9)
        row = [case.label, case.roadms, plain.wavelengths or "no design", ours.wavelengths]
        yield [*row, seconds and f"{seconds:.2f}"]


def protected(log: Log, effort: Effort) -> Rows:
    yield ["Network", "ROADM nodes", "Prototype", "**W** by seed", "Unprotected", "Proven bound"]
    for case, prototype in cases.PROTECTED.items():
        runs = seeded(log, effort, case)
        left, bound = sum(run.unprotected for run in runs), max(run.bound for run in runs)
        yield [case.label, case.roadms, prototype, f"**{by_seed(runs)}**", left, bound]


def fewest_protected(log: Log, effort: Effort) -> Rows:
    yield ["Network", "ROADM nodes", "W", "Unprotected", "Proven bound"]
    for key, traffic in (("nobel-germany", "uniform"), ("germany50", "own")):
        case = Case(key, None, traffic, service="duplex protect fewest")
        run = log.get(case, effort.usual)
        yield [case.label, run.roadms, run.wavelengths, run.unprotected, run.bound]


def duplex(log: Log, effort: Effort) -> Rows:
    yield ["Network", "Trees", "W", "W under duplex"]
    for case in cases.PAPER:
        free = log.get(case, effort.brief).wavelengths or 0
        both = log.get(replace(case, service="duplex"), effort.usual, target=free)
        yield [case.label, case.trees, free, both.wavelengths]


PARTS = (roadms, fewest, roadm_costs, roadm_baseline, protected, fewest_protected, duplex)
