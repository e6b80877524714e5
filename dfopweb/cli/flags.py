"""The flags and files that the solving commands share."""

import os
from pathlib import Path
from typing import Annotated, Any

import typer

from dfopweb.cli.reading import Inputs
from optimizer.demands import Demand
from optimizer.design import Design
from optimizer.document import read_design
from optimizer.errors import InputError
from optimizer.formats import limits
from optimizer.options import Method
from optimizer.planning.grid import GRIDS

BROKEN_RULE, NO_DESIGN = 1, 3

_PRESETS = ", ".join(GRIDS)


def flag(panel: str, metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel=panel)


DesignFile = Annotated[Path, typer.Argument(metavar="DESIGN", help="A design document (JSON).")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, for scripts.")]

Trees = Annotated[int | None, flag("Limits", "N", "The most subnetworks allowed.")]
Reach = Annotated[float | None, flag("Limits", "KM", "The longest route allowed.")]
Channels = Annotated[
    str | None, flag("Limits", "N", f"The channel budget, or a C-band preset: {_PRESETS}.")
]
GridKey = Annotated[
    str | None, typer.Option(metavar="NAME", help=f"The grid of the frequencies: {_PRESETS}.")
]

TimeLimit = Annotated[float, flag("Search", "S", "Wall-clock seconds for a run.")]
WorkLimit = Annotated[int | None, flag("Search", "N", "Rounds of search: one seed, one design.")]
Patience = Annotated[float | None, flag("Search", "S", "Stop after this long with no improvement.")]
MethodName = Annotated[Method, flag("Search", None, "'paper' is the published algorithm.")]


def demands_of(inputs: Inputs) -> tuple[Demand, ...]:
    for warning in inputs.warnings:
        typer.echo(f"warning: {warning}", err=True)
    if not inputs.demands:
        raise InputError("the network has no demands: add --uniform or --demands FILE")
    return inputs.demands


def design_in(path: Path) -> Design:
    try:
        with path.open("rb") as file:
            data = file.read(limits.MAX_FILE_BYTES + 1)
        limits.check_size(len(data), limits.MAX_FILE_BYTES, "the design")
        return read_design(data)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except InputError as error:
        raise InputError(f"{path}: {problem}" for problem in error.problems) from error


def require_writable(path: Path) -> None:
    """Refuses before the solve what would otherwise be refused after it."""
    if path.is_dir():
        raise InputError(f"--output {path} is a folder; name a file")
    if not path.parent.is_dir():
        raise InputError(f"--output {path}: the folder {path.parent} does not exist")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"--output {path} is not writable")
