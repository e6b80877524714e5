"""The tables of the default method on passive networks."""

import math
from collections import defaultdict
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
    named,
    proven_cells,
    request_count,
    seeded,
)
from benchmarks.solver.measure import Log

_LOOSER_SEEDS = 2


def quality(log: Log, effort: Effort) -> Rows:
    yield [
        "Network",
        "Trees",
        "Tremblay",
        "Paper",
        "Prototype",
        "**W** by seed",
        "In a sixth of the time",
        "LP bound",
        "Proven bound",
        "Proof",
        "Gap",
        "Run (s)",
    ]
    brief = replace(effort, usual=effort.usual / 6)
    for case, published in cases.PUBLISHED.items():
        runs = seeded(log, effort, case)
        middle = sorted(runs, key=lambda run: (run.wavelengths, -run.bound))[len(runs) // 2]
        found = by_seed(runs)
        seconds = f"{median(run.seconds for run in runs):.1f}"
        yield [
            *named(case),
            *published,
            f"**{found}**",
            by_seed(seeded(log, brief, case)),
            lp_cell(middle),
            *proven_cells(middle),
            seconds,
        ]


def stages(log: Log, effort: Effort) -> Rows:
    yield ["Stage", "Share of the time", "Columns", "Wavelengths saved"]
    totals: dict[str, list[tuple[float, int, int]]] = defaultdict(list)
    for case in cases.PUBLISHED:
        for run in seeded(log, effort, case):
            for name, figures in run.stages.items():
                totals[name].append(figures)
    sums = {name: list(map(sum, zip(*rows, strict=True))) for name, rows in totals.items()}
    everything = sum(seconds for seconds, _, _ in sums.values())
    for name, (seconds, columns, saved) in sorted(sums.items(), key=lambda item: -item[1][0]):
        yield [name, f"{seconds / everything:.2%}", f"{columns:,}", f"{saved:,}"]


def speed(log: Log, effort: Effort) -> Rows:
    yield [
        "Network",
        "Trees",
        "Paper's W",
        "`auto` (s)",
        "`paper`",
        "Ratio",
        "One-shot CP-SAT",
        "Ratio",
    ]
    for case, target in cases.PAPER.items():
        runs = (log.get(case, effort.usual, seed, target=target) for seed in range(effort.seeds))
        ours = median(run.time_to(target) or run.seconds for run in runs)
        row = [*named(case), target, f"{ours:.3f}"]
        for method, seeds in (("paper", effort.seeds), ("one-shot", 1)):
            tries = [log.get(case, effort.baseline, s, method, target) for s in range(seeds)]
            run = sorted(tries, key=lambda each: each.time_to(target) or math.inf)[seeds // 2]
            if (seconds := run.time_to(target)) is not None:
                row += f"{seconds:.3g} s", f"{seconds / ours:,.0f}"
            else:
                best = f"W {run.wavelengths}" if run.wavelengths else "no design"
                row += f"{best} after {run.seconds:.0f} s", f"> {run.seconds / ours:,.0f}"
        yield row


def proofs(log: Log, effort: Effort) -> Rows:
    yield ["Network", "Trees", "W", "Proven bound", "Proof", "Gap", "Run (s)"]
    for case in cases.PROOFS:
        run = log.get(case, effort.proof)
        yield [*named(case), run.wavelengths, *proven_cells(run), f"{run.seconds:.1f}"]


def sndlib(log: Log, effort: Effort) -> Rows:
    yield [
        "Network",
        "Requests",
        "W",
        "LP bound",
        "Proven bound",
        "Filtered W",
        "First design (s)",
        "Run (s)",
        "MB",
    ]
    for case in cases.SNDLIB:
        run = log.get(case, effort.brief)
        yield [
            case.network,
            request_count(case),
            run.wavelengths,
            lp_cell(run),
            run.bound,
            run.filtered,
            *cost_cells(run),
        ]


def growth(log: Log, effort: Effort) -> Rows:
    yield ["Network", "Trees", "Requests", "W", "Proven bound", "First design (s)", "Run (s)", "MB"]
    for case in cases.GROWTH:
        run = log.get(case, effort.large if case == Case("brain", 3) else 3 * effort.brief)
        yield [*named(case), request_count(case), run.wavelengths, run.bound, *cost_cells(run)]


def generality(log: Log, effort: Effort) -> Rows:
    yield ["Network", "Trees", "W", "LP bound", "Proven bound", "Proof", "Gap", "Run (s)"]
    for case in cases.GENERAL:
        run = log.get(case, 2 * effort.brief)
        found = run.wavelengths or run.status
        yield [*named(case), found, lp_cell(run), *proven_cells(run), f"{run.seconds:.1f}"]


def looser(log: Log, effort: Effort) -> Rows:
    yield ["Network", "Trees", "W by seed", "With 8 trees", "With no limit"]
    effort = replace(effort, seeds=min(effort.seeds, _LOOSER_SEEDS))
    for case in cases.LOOSER:
        limits = (replace(case, trees=trees) for trees in (case.trees, 8, None))
        yield [*named(case), *(by_seed(seeded(log, effort, each)) for each in limits)]


PARTS = (quality, stages, speed, proofs, sndlib, growth, generality, looser)
