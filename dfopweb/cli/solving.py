"""`dfop solve` and `dfop check`: no database and no server."""

import json
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from dfopweb.cli.reading import Inputs, with_inputs
from optimizer.design import Design
from optimizer.document import design_from_document, result_to_document
from optimizer.errors import InputError
from optimizer.options import Method, Options
from optimizer.problem import Problem
from optimizer.result import Progress, Result
from optimizer.verify import verify

BROKEN_RULE, NO_DESIGN = 1, 3

Trees = Annotated[int | None, typer.Option(metavar="N", help="The most subnetworks allowed.")]
Reach = Annotated[float | None, typer.Option(metavar="KM", help="The longest route allowed.")]


@with_inputs
def solve(
    inputs: Inputs,
    trees: Trees = None,
    reach: Reach = None,
    time_limit: Annotated[float, typer.Option(metavar="S", help="Wall-clock seconds.")] = 60.0,
    work_limit: Annotated[
        int | None, typer.Option(metavar="N", help="Rounds of search: one seed, one design.")
    ] = None,
    patience: Annotated[
        float | None, typer.Option(metavar="S", help="Stop after this long with no improvement.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Seeds the search.")] = 0,
    method: Annotated[Method, typer.Option(help="'paper' is the published algorithm.")] = "auto",
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the design here, not to stdout.")
    ] = None,
) -> None:
    """Design a filterless network. Ctrl-C stops early and keeps the best design."""
    # Deferred: OR-Tools and Numba take a second to import, which other commands need not pay.
    from optimizer.solve import solve as run

    problem = _problem(inputs, trees, reach)
    options = Options(method, time_limit, seed, work_limit, patience)
    if output is not None:
        _require_writable(output)
    with _interruption() as interrupted:
        result = run(problem, options, _progress_printer(), interrupted)
    text = json.dumps(result_to_document(result))
    if output is None:
        typer.echo(text)
    else:
        try:
            output.write_text(text + "\n", encoding="utf-8")
        except OSError as error:
            typer.echo(text)
            raise InputError(f"{output}: {error.strerror}; the design went to stdout") from error
    typer.echo("\n".join(_summary(result)), err=output is None or result.design is None)
    if result.design is None:
        raise typer.Exit(NO_DESIGN)


@with_inputs
def check(
    inputs: Inputs,
    design: Annotated[Path, typer.Argument(help="A design document (JSON).")],
    trees: Trees = None,
    reach: Reach = None,
) -> None:
    """Verify a design, and list each rule that it breaks."""
    candidate = _read_design(design)
    verdict = verify(_problem(inputs, trees, reach), candidate)
    for violation in verdict.violations:
        typer.echo(violation)
    if not verdict.valid:
        typer.echo(f"Not valid: {len(verdict.violations):,} violation(s).")
        raise typer.Exit(BROKEN_RULE)
    typer.echo(
        f"Valid: {verdict.wavelengths:,} wavelength(s), {len(candidate.subnetworks)} "
        f"subnetwork(s), {len(candidate.lightpaths):,} lightpath(s)."
    )


def _problem(inputs: Inputs, trees: int | None, reach: float | None) -> Problem:
    for warning in inputs.warnings:
        typer.echo(f"warning: {warning}", err=True)
    if not inputs.demands:
        raise InputError("the network has no demands: add --uniform or --demands FILE")
    return Problem(inputs.network, inputs.demands, trees, reach)


def _read_design(path: Path) -> Design:
    try:
        return design_from_document(json.loads(path.read_bytes()))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON: {error}") from error
    except InputError as error:
        raise InputError(f"{path}: {problem}" for problem in error.problems) from error


def _require_writable(path: Path) -> None:
    """Refuses before the solve what would otherwise be refused after it."""
    if path.is_dir():
        raise InputError(f"--output {path} is a folder; name a file")
    if not path.parent.is_dir():
        raise InputError(f"--output {path}: the folder {path.parent} does not exist")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"--output {path} is not writable")


@contextmanager
def _interruption() -> Iterator[Callable[[], bool]]:
    asked = threading.Event()
    signals = signal.SIGINT, signal.SIGTERM
    handlers = [signal.signal(number, lambda *_: asked.set()) for number in signals]
    try:
        yield asked.is_set
    finally:
        for number, handler in zip(signals, handlers, strict=True):
            signal.signal(number, handler)


def _progress_printer() -> Callable[[Progress], None]:
    last = ""

    def show(progress: Progress) -> None:
        nonlocal last
        best = progress.best
        line = "no design yet" if best.design is None else f"W = {best.wavelengths}"
        if best.lower_bound:
            line += f", lower bound {best.lower_bound.value}"
        if line != last:
            last = line
            typer.echo(f"{progress.elapsed_s:7.2f} s  {line}  ({progress.stage})", err=True)

    return show


def _summary(result: Result) -> Iterator[str]:
    if result.design is None:
        yield f"No design ({result.status}). {result.reason}"
        return
    yield (
        f"{result.wavelengths:,} wavelength(s) on {len(result.design.subnetworks)} "
        f"subnetwork(s), verified: {result.status} (ended by: {result.ending})."
    )
    if result.lp_bound is not None:
        yield f"On these trees: LP bound {result.lp_bound:,.2f}, gap {result.lp_gap:.1%}."
    if bound := result.lower_bound:
        yield f"Over all designs: at least {bound.value:,} ({bound.method}), gap {result.gap:.1%}."
