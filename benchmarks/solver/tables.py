"""The tables of the default method on passive networks."""

from dataclasses import replace

from benchmarks.solver import cases
from benchmarks.solver.cells import (
    COSTS,
    Effort,
    Rows,
    by_seed,
    cost_cells,
    lp_cell,
    middle,
    named,
    proven_cells,
    request_count,
    seeded,
)
from benchmarks.solver.measure import Log, Measurement

_BOUNDS = "LP bound", "Proven bound", "Proof", "Gap"
_CHANNELS = 96


def quality(log: Log, effort: Effort) -> Rows:
    soon = f"After {effort.brief:g} s"
    yield ["Network", "Trees", "Tremblay", "Paper", "**W**", soon, *_BOUNDS, "Run (s)", "MB"]
    for case in (*cases.PAPER, *cases.LARGER):
        run = middle(runs := seeded(log, effort, case, effort.usual))
        found = f"**{by_seed(runs)}**", run.after(effort.brief), lp_cell(run), *proven_cells(run)
        yield [*named(case), *cases.PUBLISHED.get(case, (None, None)), *found, *cost_cells(run)[1:]]


def baselines(log: Log, effort: Effort) -> Rows:
    """Method `paper` stops once it has matched `auto`, and CP-SAT at the paper's W."""
    yield ["Network", "Trees", "Paper", "`auto`", "`paper`", "Plain CP-SAT"]
    for case, published in cases.PAPER.items():
        ours = middle(seeded(log, effort, case, effort.usual))
        theirs = middle(seeded(log, effort, case, effort.baseline, "paper", ours.wavelengths or 0))
        plain = log.get(case, effort.baseline, 0, "one-shot", published)
        yield [*named(case), published, *(_race(run, published) for run in (ours, theirs, plain))]


def _race(run: Measurement, target: int) -> str:
    seconds = run.time_to(target)
    return f"{run.wavelengths or 'no design'}{'' if seconds is None else f' ({seconds:.2f} s)'}"


def sndlib(log: Log, effort: Effort) -> Rows:
    yield ["Network", "Requests", "Passive W", "Proven bound", "Filtered W", "ROADM nodes", "W"]
    for case in cases.SNDLIB:
        run = log.get(case, effort.brief)
        row = [case.network, request_count(case), run.wavelengths, run.bound, run.filtered]
        if (run.wavelengths or 0) <= _CHANNELS:
            yield [*row, 0, run.wavelengths]
            continue
        run = log.get(replace(case, channels=_CHANNELS), effort.short)
        if run.status in ("optimal", "feasible"):
            yield [*row, f"{run.roadms}{', proven' * run.fewest_proven}", run.wavelengths]
        else:
            yield [*row, run.status, None]


def generality(log: Log, effort: Effort) -> Rows:
    yield ["Network", "Trees", "W", *_BOUNDS, "Run (s)"]
    for case in cases.GENERAL:
        run = log.get(case, effort.usual if case.trees is None else effort.short)
        found = run.wavelengths or run.status
        yield [*named(case), found, lp_cell(run), *proven_cells(run), f"{run.seconds:.1f}"]


def growth(log: Log, effort: Effort) -> Rows:
    yield ["Network", "ROADM nodes", "Requests", "W", "Proven bound", *COSTS]
    for case in cases.GROWTH:
        run = log.get(case, effort.usual / 2)
        found = run.roadms, request_count(case), run.wavelengths, run.bound
        yield [case.label, *found, *cost_cells(run)]


PARTS = (quality, baselines, sndlib, generality, growth)
