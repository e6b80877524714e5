"""The flags and files that the solving commands share."""

import functools
import os
from collections import Counter
from collections.abc import Callable, Sequence
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

import typer

from dfopweb.cli.reading import Command, Inputs
from optimizer.demands import Demand
from optimizer.design import BACKUP, Design
from optimizer.document import read_design
from optimizer.errors import InputError, first_few
from optimizer.formats.library_file import read_library
from optimizer.formats.shared import limits
from optimizer.grid import choose
from optimizer.library import Library
from optimizer.network import Network
from optimizer.problem import Problem
from optimizer.settings import BUILT, GRID, LIMITS, SEARCH, SETTINGS, Setting, arguments
from optimizer.verify import verify

Read = TypeVar("Read")

BROKEN_RULE, NO_DESIGN = 1, 3

KEPT = "What is built"
_PANELS = {"Limits": LIMITS, KEPT: BUILT, "Search": SEARCH}


def flag(panel: str, metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel=panel)


def _parameter(setting: Setting) -> Parameter:
    name, _, metavar = setting.flag.partition(" ")
    kind: Any = {"channels": str}.get(setting.name, setting.kind)  # It takes presets too.
    if setting.choices and not metavar:  # Help lists them instead.
        kind = Literal[*(setting.choices() if callable(setting.choices) else setting.choices)]
    kind, default = (list[str], None) if kind is list else (kind, setting.default)
    [panel] = (title for title, group in _PANELS.items() if setting in group)
    option = flag(panel, metavar or None, setting.flag_help or setting.help, name)
    hint: Any = Annotated[kind | None if default is None else kind, option]
    word = name.removeprefix("--").replace("-", "_")
    return Parameter(word, Parameter.KEYWORD_ONLY, default=default, annotation=hint)


def with_settings(**groups: Sequence[Setting]) -> Callable[[Command], Command]:
    """Turn each named parameter into the flags of its settings. It gets their values by name."""
    flags = {s.name: _parameter(s) for group in groups.values() for s in group}

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(inputs: Inputs, **given: Any) -> None:
            values = {name: given.pop(p.name, p.default) for name, p in flags.items()}
            command(inputs, **given, **{n: arguments(g, values.get) for n, g in groups.items()})

        shown = []
        for p in signature(command).parameters.values():
            shown += [flags[s.name] for s in groups[p.name]] if p.name in groups else [p]
        run.__signature__ = Signature(shown)  # type: ignore[attr-defined]
        return run

    return decorate


DesignFile = Annotated[Path, typer.Argument(metavar="DESIGN", help="A design document (JSON).")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, for scripts.")]
GridKey = Annotated[str | None, typer.Option(metavar="NAME", help=GRID.flag_help)]
ModeName = Annotated[
    str | None, typer.Option(metavar="NAME", help="The transceiver mode. Left out: the slowest.")
]
LibraryFile = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The equipment library. Left out: the default.")
]
SEARCH_FLAGS = sorted(SEARCH, key=lambda each: {"seed": 1, "method": 2}.get(each.name, 0))
Trees, Reach, Channels, TimeLimit, WorkLimit, Patience, MethodName = (
    _parameter(each).annotation for each in (*LIMITS[:3], *SEARCH_FLAGS[:3], SETTINGS["method"])
)


def demands_of(inputs: Inputs) -> tuple[Demand, ...]:
    for warning in inputs.warnings:
        typer.echo(f"warning: {warning}", err=True)
    if not inputs.demands:
        raise InputError("the network has no demands: add --uniform or --demands FILE")
    return inputs.demands


def design_in(path: Path) -> Design:
    return read_file(path, read_design, "the design")


def library_in(path: Path | None) -> Library | None:
    return None if path is None else read_file(path, read_library, "the library")


def with_optics(limits: dict[str, Any], grid: str | None, library: Path | None) -> dict[str, Any]:
    """The limits as `Problem` takes them, with the grid and the library."""
    channels = choose(limits["channels"])[0]
    return limits | {"channels": channels, "grid": grid or "", "library": library_in(library)}


def read_file(path: Path, read: Callable[[bytes], Read], what: str) -> Read:
    """Each refusal starts with the file's name."""
    try:
        with path.open("rb") as file:
            data = file.read(limits.MAX_FILE_BYTES + 1)
        limits.check_size(len(data), limits.MAX_FILE_BYTES, what)
        return read(data)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except InputError as error:
        raise InputError(f"{path}: {problem}" for problem in error.problems) from error


def verified_design_in(path: Path, network: Network) -> Design:
    """The design's own lightpaths stand for the demands."""
    design = design_in(path)
    if not design.lightpaths:
        raise InputError("the design has no lightpaths; `dfop solve --fix` adds them")
    pairs = Counter((each.source, each.target) for each in design.lightpaths if each.role != BACKUP)
    problem = Problem(network, tuple(Demand(*pair, count) for pair, count in pairs.items()))
    if broken := verify(problem.admitting(design), design, any_order=True).violations:
        raise InputError(first_few([f"the design breaks {rule}" for rule in broken]))
    return design


def write_file(path: Path, data: bytes) -> None:
    try:
        path.write_bytes(data)
    except OSError as error:
        raise InputError(f"{path} was not written: {error.strerror}") from error


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"--output {folder} cannot be a folder: {error.strerror}") from error


def require_writable(path: Path) -> None:
    """Refuses before the solve what would otherwise be refused after it."""
    if path.is_dir():
        raise InputError(f"--output {path} is a folder; name a file")
    if not path.parent.is_dir():
        raise InputError(f"--output {path}: the folder {path.parent} does not exist")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"--output {path} is not writable")
