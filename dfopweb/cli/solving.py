"""`dfop solve` and `dfop check`: no database and no server."""

from pathlib import Path
from typing import Annotated, Any

import typer

from dfopweb.cli import console, flags
from dfopweb.cli.flags import flag
from dfopweb.cli.reading import Inputs, with_inputs
from optimizer.bulk_json import dump
from optimizer.document import result_to_document
from optimizer.errors import InputError
from optimizer.formats.shared.wording import count
from optimizer.options import Options
from optimizer.pairing import order_faults
from optimizer.planning.budget import excess
from optimizer.planning.cuts import Cuts
from optimizer.planning.protection import protection
from optimizer.problem import Fixed, Problem
from optimizer.settings import BUILT, LIMITS, RULES
from optimizer.verify import verify


@with_inputs
@flags.with_settings(limits=LIMITS, built=BUILT, search=flags.SEARCH_FLAGS)
def solve(
    inputs: Inputs,
    *,
    limits: dict[str, Any],
    fix: Annotated[
        Path | None, flag(flags.KEPT, "DESIGN", "Keep this design's trees and ROADM nodes.")
    ] = None,
    built: dict[str, Any],
    search: dict[str, Any],
    start: Annotated[
        Path | None, flag("Search", "DESIGN", "Improve on this design; the result is never worse.")
    ] = None,
    grid: flags.GridKey = None,
    library: flags.LibraryFile = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the design here, not to stdout.")
    ] = None,
) -> None:
    """Design a filterless network. Ctrl-C stops early and keeps the best design."""
    limits = flags.with_optics(limits, grid, library)
    fixed = _fixed(fix, **built)
    problem = Problem(inputs.network, flags.demands_of(inputs), fixed=fixed, **limits)
    options = Options(start=flags.design_in(start) if start else None, **search)
    problem.check_method(options.method)
    if output is not None:
        flags.require_writable(output)
    # Deferred: OR-Tools and Numba take a second to import, which other commands need not pay.
    from optimizer.solve import solve as run

    with console.interruption() as interrupted:
        result = run(problem, options, console.progress_printer(), interrupted)
    data = dump(result_to_document(result, problem.frequency_grid))
    if output is None:
        typer.echo(data, nl=False)
    else:
        try:
            output.write_bytes(data)
        except OSError as error:
            typer.echo(data, nl=False)
            raise InputError(f"{output}: {error.strerror}; the design went to stdout") from error
    failed = result.status in ("infeasible", "unknown")
    worst = Cuts(problem.network, result.design).worst if result.design else None
    typer.echo("\n".join(console.summary(result, worst)), err=output is None or failed)
    if failed:
        raise typer.Exit(flags.NO_DESIGN)


@with_inputs
@flags.with_settings(rules=RULES)
def check(
    inputs: Inputs,
    design: flags.DesignFile,
    *,
    rules: dict[str, Any],
    grid: flags.GridKey = None,
    library: flags.LibraryFile = None,
) -> None:
    """Verify a design, and list each rule that it breaks."""
    candidate = flags.design_in(design)
    demands = flags.demands_of(inputs)
    rules = flags.with_optics(rules, grid, library)
    problem = Problem(inputs.network, demands, **rules).admitting(candidate)
    verdict = verify(problem, candidate, any_order=True)
    broken = [str(violation) for violation in verdict.violations]
    if over := excess(candidate, problem.channels):
        broken.append(f"channel budget: {over}")
    if broken:
        typer.echo("\n".join([*broken, f"Not valid: {count(len(broken), 'violation')}."]))
        raise typer.Exit(flags.BROKEN_RULE)
    typer.echo(
        f"Valid: {count(verdict.wavelengths, 'wavelength')}, "
        f"{count(len(candidate.subnetworks), 'subnetwork')}, "
        f"{count(len(candidate.lightpaths), 'lightpath')}."
    )
    if candidate.roadms:
        typer.echo(console.roadm_nodes(candidate))
    if problem.mode and candidate.lightpaths:
        typer.echo(console.closing(problem, candidate))
    if problem.protect:
        typer.echo("\n".join(console.protection_lines(protection(problem, candidate))))
        if swapped := list(order_faults(problem.network, candidate)):
            typer.echo(
                f"warning: the roles of {count(len(swapped), 'request')} should be swapped "
                f"(rule 9). For one, {swapped[0]}",
                err=True,
            )


def _fixed(path: Path | None, keep_lightpaths: bool, new_trees: bool) -> Fixed | None:
    if path is None:
        if keep_lightpaths or new_trees:
            given = "--keep-lightpaths" if keep_lightpaths else "--new-trees"
            raise InputError(f"{given} needs --fix DESIGN, the design whose trees are built")
        return None
    design = flags.design_in(path)
    if keep_lightpaths and not design.lightpaths:
        raise InputError(f"{path} has no lightpaths to keep; leave --keep-lightpaths out")
    lightpaths = design.lightpaths if keep_lightpaths else ()
    return Fixed(design.subnetworks, lightpaths, new_trees, design.roadms)
