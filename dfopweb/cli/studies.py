"""`dfop study`: a sweep of runs, one after another, and their results table."""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from dfopweb.cli import console, flags
from dfopweb.cli.flags import flag
from dfopweb.cli.reading import Inputs, with_inputs
from optimizer.bulk_json import dump
from optimizer.demands import Demand
from optimizer.document import protection_values, result_to_document
from optimizer.errors import InputError
from optimizer.formats.shared.wording import count, quote
from optimizer.options import Options
from optimizer.planning.cuts import Cuts
from optimizer.planning.light import Light
from optimizer.planning.parts import Parts
from optimizer.planning.study import MOST_RUNS, Step, best_start, expand
from optimizer.problem import Problem
from optimizer.result import Result
from optimizer.settings import LIMITS

Number = TypeVar("Number", int, float)

_COLUMNS = {
    "demands": "demands",
    "run": "run",
    "trees": "trees",
    "roadms": "ROADMs",
    "reach_km": "reach",
    "seed": "seed",
    "roadm_nodes": "placed",
    "protected": "protected",
    "unprotected": "unprotected",
    "unprotectable": "unprotectable",
    "wavelengths": "W",
    "lp_bound": "LP bound",
    "lower_bound": "lower bound",
    "useful": "R",
    "waste": "N",
    "filtered": "ROADM W",
    "worst_cut": "worst cut",
    "line_cost": "line cost",
    "cost": "cost",
    "fit": "budget",
    "status": "status",
}
_OPTIONAL = "roadms", "roadm_nodes", "fit", "protected", "unprotected", "unprotectable"
"""The columns that a study without ROADM nodes or protection leaves out."""
_COSTS = {"line_cost": "line_partial", "cost": "partial"}
"""Those that need the links' lengths, each with the key that says whether it is partial."""


@with_inputs
@flags.with_settings(
    limits=[each for each in LIMITS if each.name not in Step.__annotations__],
    search=[each for each in flags.SEARCH_FLAGS if each.name not in Step.__annotations__],
)
def study(
    inputs: Inputs,
    trees: Annotated[
        list[str] | None, flag("Sweep", "N,N", "Limits on trees; 'none' is no limit.")
    ] = None,
    reach: Annotated[
        list[str] | None, flag("Sweep", "KM,KM", "Reaches; 'none' is no limit.")
    ] = None,
    seed: Annotated[list[str] | None, flag("Sweep", "N,N", "Seeds of the search.")] = None,
    demand_set: Annotated[
        list[str] | None, flag("Sweep", "FILE", "A demand file, or 'uniform'. Repeat it.")
    ] = None,
    *,
    roadms: Annotated[
        list[str] | None, flag("Sweep", "N,N-N", "Limits on ROADM nodes; 'all' is every node.")
    ] = None,
    limits: dict[str, Any],
    search: dict[str, Any],
    grid: flags.GridKey = None,
    library: flags.LibraryFile = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Write each design here, as run-N.json.")
    ] = None,
    as_json: flags.AsJson = False,
) -> None:
    """Solve every combination of limits, and print a table. A looser limit is never worse."""
    limits = flags.with_optics(limits, grid, library)
    names, demands = zip(*_demand_sets(inputs, demand_set or []).items(), strict=True)
    steps = expand(
        range(len(names)),
        _limits("--trees", trees, int),
        _reaches(reach),
        [_number("--seed", item, int) for item in _items(seed)],
        _roadm_limits(roadms, len(inputs.network.nodes)),
    )
    problems = [
        Problem(
            inputs.network, demands[s.demand_set], s.trees, s.reach_km, roadms=s.roadms, **limits
        )
        for s in steps
    ]
    options = Options(**search)
    for problem in problems:
        problem.check_method(options.method)
    with_roadms = any(problem.most_roadms or problem.roadms == 0 for problem in problems)
    if output is not None:
        flags.make_folder(output)
        flags.require_writable(output / "run-1.json")
    from optimizer.solve import solve  # Deferred, as in `dfop solve`.

    results: list[Result] = []
    rows = []
    with console.interruption() as interrupted:
        for number, (step, problem) in enumerate(zip(steps, problems, strict=True), 1):
            if interrupted():
                break
            name = names[step.demand_set]
            typer.echo(f"Run {number} of {len(steps)}: {_describe(name, step)}", err=True)
            start = best_start(problem, (results[position].design for position in step.tighter))
            own = replace(options, seed=step.seed, start=start)
            results.append(solve(problem, own, console.progress_printer(), interrupted))
            row = _row(number, name, step, results[-1]) | _cut_cells(problem, results[-1])
            row |= _cost_cells(problem, results[-1])
            rows.append(row | _roadm_cells(step, results[-1]) if with_roadms else row)
            if output is not None:
                _save(
                    output / f"run-{number}.json",
                    result_to_document(results[-1], problem.frequency_grid),
                )
    report = _report(rows, len(steps), limits["channels"])
    typer.echo(json.dumps(rows, indent=1) if as_json else report)
    if all(result.status in ("infeasible", "unknown") for result in results):
        raise typer.Exit(flags.NO_DESIGN)


def _demand_sets(inputs: Inputs, names: Sequence[str]) -> dict[str, tuple[Demand, ...]]:
    """The file's own demands count only where no others are named."""
    given, sets = inputs.flags, {}
    chosen = "uniform" if given.uniform else "hubs" if given.hub else str(given.demands or "")
    if chosen or not names:
        sets[chosen or "own"] = flags.demands_of(inputs)
    for name in names:
        file = None if name == "uniform" else Path(name)
        read = replace(given, uniform=not file, demands=file, hub=None, all_hubs=False).read()
        if not read.demands:
            raise InputError(f"{name} has no demands")
        sets[name] = flags.demands_of(inputs._replace(demands=read.demands, warnings=read.warnings))
    return sets


def _items(given: Sequence[str] | None) -> list[str]:
    return [item.strip() for text in given or () for item in text.split(",")]


def _limits(
    name: str, given: Sequence[str] | None, kind: Callable[[str], Number]
) -> list[Number | None]:
    return [None if item.lower() == "none" else _number(name, item, kind) for item in _items(given)]


def _roadm_limits(given: Sequence[str] | None, nodes: int) -> list[int]:
    limits: list[int] = []
    for item in _items(given):
        if ends := re.fullmatch(r"(\d{1,9}) *(?:-|–|\.\.) *(\d{1,9})", item):
            if not 0 < len(span := range(int(ends[1]), int(ends[2]) + 1)) <= MOST_RUNS:
                raise InputError(
                    f"--roadms has {quote(item)}; a range runs upwards, "
                    f"over at most {MOST_RUNS} values"
                )
            limits += span
        else:
            limits.append(nodes if item.lower() == "all" else _number("--roadms", item, int))
    return limits


def _reaches(given: Sequence[str] | None) -> list[float | None]:
    """Refuses 1,500, whose comma may well separate thousands."""
    for text in given or ():
        for before, after in pairwise(text.split(",")):
            if re.fullmatch(r"\d{1,2},\d{3}", f"{before},{after}"):
                raise InputError(
                    f"--reach {quote(text)} is ambiguous at {before},{after}: write "
                    f"{before}{after} for one reach, or repeat --reach for two"
                )
    return _limits("--reach", given, float)


def _number(name: str, text: str, kind: Callable[[str], Number]) -> Number:
    try:
        return kind(text)
    except ValueError:
        what = "whole numbers" if kind is int else "numbers"
        raise InputError(f"{name} has {quote(text)}; give {what} with commas between") from None


def _save(path: Path, document: dict[str, Any]) -> None:
    """A full disk costs this design, and not the rest of the study."""
    try:
        flags.write_file(path, dump(document))
    except InputError as error:
        typer.echo(f"warning: {error}", err=True)


def _describe(name: str, step: Step) -> str:
    trees = "any number of trees" if step.trees is None else f"at most {count(step.trees, 'tree')}"
    if step.roadms is not None and step.trees is None:
        trees = f"at most {count(step.roadms, 'ROADM node')}"
    reach = "any reach" if step.reach_km is None else f"{step.reach_km:,g} km"
    return f"{name} demands, {trees}, {reach}, seed {step.seed}"


def _row(number: int, name: str, step: Step, result: Result) -> dict[str, Any]:
    busiest = Light(result.design).busiest() if result.design else None
    return {
        "run": number,
        "demands": name,
        "trees": step.trees,
        "reach_km": step.reach_km,
        "seed": step.seed,
        "wavelengths": result.wavelengths,
        "lp_bound": result.lp_bound,
        "lower_bound": result.lower_bound.value if result.lower_bound else None,
        "useful": len(busiest[1].useful) if busiest else None,
        "waste": len(busiest[1].waste) if busiest else None,
        "filtered": result.filtered.wavelengths if result.filtered else None,
        "status": result.status,
        "reason": result.reason,
    }


def _cut_cells(problem: Problem, result: Result) -> dict[str, Any]:
    worst = Cuts(problem.network, result.design).worst if result.design else None
    cells = {"worst_cut": worst.lost if worst else None}
    return (
        cells | protection_values(result.protection)["protection"] if result.protection else cells
    )


def _cost_cells(problem: Problem, result: Result) -> dict[str, Any]:
    if result.design is None or not problem.network.has_lengths:
        return {}
    library = problem.equipment_library
    totals = Parts.of(problem, result.design).total.totals()
    return totals | {"library": library.name, "price_unit": library.price_unit}


def _roadm_cells(step: Step, result: Result) -> dict[str, Any]:
    nodes = result.design.roadms if result.design else None
    cells: dict[str, Any] = {"roadms": step.roadms, "roadm_nodes": nodes}
    if result.budget:
        cells["fit"] = result.budget.fit
    if result.fewest_roadms:
        cells["fewest_roadms"] = result.fewest_roadms.sentence
    return cells


def _report(rows: list[dict[str, Any]], planned: int, channels: int | None) -> str:
    def cell(key: str, row: dict[str, Any]) -> Any:
        value = row.get(key)
        if key in _COSTS and key in row:
            return console.cost(value, row[_COSTS[key]])
        if isinstance(value, tuple):
            return len(value)
        if isinstance(value, float):
            return f"{value:.2f}" if key == "lp_bound" else f"{value:g}"
        return value

    optional = (*_OPTIONAL, *_COSTS)
    keys = [key for key in _COLUMNS if key not in optional or any(key in row for row in rows)]
    cells = [[cell(key, row) for key in keys] for row in rows]
    lines = [
        console.table([_COLUMNS[key] for key in keys], cells),
        "\nR and N are the useful and the waste wavelengths on the busiest fibre.",
        "The worst cut is the most requests that the cut of one link loses.",
    ]
    if priced := next((row for row in rows if "cost" in row), None):
        lines.append(
            f"Costs are in {priced['price_unit']} (library: {priced['library']}). "
            "The line cost leaves out the transceivers."
        )
    if unpriced := dict.fromkeys(name for row in rows for name in row.get("unpriced", ())):
        lines.append(console.unpriced(unpriced))
    if "protected" in keys:
        lines.append("With none unprotected, a lower bound may hold only for such designs.")
    if channels and "fit" in keys:
        lines.append(f"The budget is {count(channels, 'channel')}.")
    for row in rows:
        sites = row.get("roadm_nodes")
        notes = [
            sites and f"ROADMs at {', '.join(sites)}.",
            row.get("fewest_roadms"),
            row["reason"],
        ]
        if any(notes):
            lines.append(f"Run {row['run']}: {' '.join(filter(None, notes))}")
    if len(rows) < planned:
        lines.append(f"Stopped after {len(rows)} of {planned} runs.")
    return "\n".join(lines)
