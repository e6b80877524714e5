"""What the solving commands show in a terminal, and how Ctrl-C reaches them."""

import signal
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

import typer

from optimizer.closing import margins
from optimizer.design import Design
from optimizer.formats.shared.wording import count
from optimizer.planning.cuts import Cut
from optimizer.problem import Problem
from optimizer.result import Budget, Progress, Protection, Result

_ROWS_SHOWN = 10


@contextmanager
def interruption() -> Iterator[Callable[[], bool]]:
    asked = threading.Event()
    signals = signal.SIGINT, signal.SIGTERM
    handlers = [signal.signal(number, lambda *_: asked.set()) for number in signals]
    try:
        yield asked.is_set
    finally:
        for number, handler in zip(signals, handlers, strict=True):
            signal.signal(number, handler)


def progress_printer() -> Callable[[Progress], None]:
    last = ""

    def show(progress: Progress) -> None:
        nonlocal last
        best = progress.best
        line = "no design yet" if best.design is None else f"W = {best.wavelengths}"
        if best.design and best.design.roadms:
            line += f" with {count(len(best.design.roadms), 'ROADM node')}"
        if best.protection and best.protection.unprotected:
            line += f", {best.protection.unprotected:,} unprotected"
        if best.lower_bound:
            line += f", lower bound {best.lower_bound.value}"
        if line != last:
            last = line
            typer.echo(f"{progress.elapsed_s:7.2f} s  {line}  ({progress.stage})", err=True)

    return show


def table(header: Sequence[str], rows: Sequence[Sequence[object]], left: int = 1) -> str:
    """The first `left` columns are flush left and the rest flush right. None shows as a dash."""
    lines = [header, *(["-" if cell is None else str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if i < left else cell.rjust(width)
            for i, (cell, width) in enumerate(zip(line, widths, strict=True))
        ).rstrip()
        for line in lines
    )


def cost(value: float | None, partial: bool = False) -> str:
    """A partial one, which lacks the parts that have no price, ends in a plus."""
    if value is None:
        return "unpriced"
    digits = f"{value:,.2f}" if value >= 1 or not value else f"{value:.3g}"
    return digits + "+" * partial


def unpriced(parts: Iterable[str]) -> str:
    return f"A cost with a + is partial. The library has no price for: {', '.join(parts)}."


def roadm_nodes(design: Design) -> str:
    return f"{count(len(design.roadms), 'ROADM node')}: {', '.join(design.roadms)}."


def closing(problem: Problem, design: Design) -> str:
    """Of a design that is valid in the problem's mode."""
    return (
        f"Every lightpath closes in mode {problem.mode} on grid {problem.frequency_grid.key}, "
        f"the worst by {min(margins(problem, design)):.2f} dB "
        f"(library: {problem.equipment_library.name})."
    )


def worst_cut(cut: Cut | None) -> str:
    if cut is None or not (cut.lost or cut.switched):
        return "No cut affects a request."
    if not cut.lost:
        return f"No cut loses a request. The worst, of link {cut.place}, switches {cut.switched:,}."
    switched = f" and switches {cut.switched:,}" if cut.switched else ""
    return f"The worst cut, of link {cut.place}, loses {count(cut.lost, 'request')}{switched}."


def protection_lines(counted: Protection) -> Iterator[str]:
    yield counted.sentence
    rows = [(f"{o.source}→{o.target}", o.reason, o.count) for o in counted.others[:_ROWS_SHOWN]]
    if rows:
        yield table(("without a backup", "because", "requests"), rows, left=2)
    if more := len(counted.others) - len(rows):
        yield f"and {count(more, 'more pair')}"


def summary(result: Result, worst: Cut | None = None) -> Iterator[str]:
    if result.design is None or result.wavelengths is None:
        yield f"No design ({result.status}). {result.reason}"
        return
    size = (
        f"{count(result.wavelengths, 'wavelength')} on "
        f"{count(len(result.design.subnetworks), 'subnetwork')}"
    )
    if (budget := result.budget) and budget.fit != "fits":
        yield f"Over the budget ({result.status}). {result.reason}"
        yield from _overflow(budget)
        yield f"The best design: {size}, verified (ended by: {result.ending})."
    else:
        yield f"{size}, verified: {result.status} (ended by: {result.ending})."
        if result.reason and result.status in ("infeasible", "unknown"):
            yield result.reason
        if budget:
            spare = budget.channels - result.wavelengths
            yield f"It fits in {count(budget.channels, 'channel')}, with {spare:,} to spare."
    if result.design.roadms:
        yield roadm_nodes(result.design)
    if result.fewest_roadms:
        yield result.fewest_roadms.sentence
    if result.protection:
        yield from protection_lines(result.protection)
    if worst:
        yield worst_cut(worst)
    if result.lp_bound is not None:
        wiring = "these trees and ROADM nodes" if result.design.roadms else "these trees"
        yield f"On {wiring}: LP bound {result.lp_bound:,.2f}, gap {result.lp_gap:.1%}."
    if bound := result.lower_bound:
        scope = _scope(result, result.design)
        if bound.needs_protection:
            scope += " that protect all that can be protected"
        yield f"Over {scope}: at least {bound.value:,} ({bound.method}), gap {result.gap:.1%}."
    if result.restrictions:
        yield result.restrictions.sentence
    if filtered := result.filtered:
        everywhere = (
            "With a ROADM at every node" if result.design.roadms else "With filters (ROADMs)"
        )
        yield (
            f"{everywhere}: {count(filtered.wavelengths, 'wavelength')}, "
            f"flow bound {filtered.flow_bound:,}."
        )


def _scope(result: Result, design: Design) -> str:
    """The designs that the lower bound holds for."""
    if result.fewest_roadms and (found := result.fewest_roadms.found) is not None:
        if found == 0:
            return "all passive designs"
        return f"the designs allowed with at most {count(found, 'ROADM node')}"
    return "the designs allowed" if result.restrictions or design.roadms else "all designs"


def _overflow(budget: Budget) -> Iterator[str]:
    shown = budget.overflow[:_ROWS_SHOWN]
    rows = [(each.fibre, each.useful, each.waste, each.beyond) for each in shown]
    yield table(("fibre that overflows", "useful", "waste", "beyond the budget"), rows)
    if more := len(budget.overflow) - len(shown):
        yield f"and {more:,} more, listed in the design document"
