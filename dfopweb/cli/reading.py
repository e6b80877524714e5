"""The reading flags that the commands share, and `inspect` itself."""

import functools
import io
import json
import sys
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer

from optimizer import catalogue, formats
from optimizer.capacity import loads_in
from optimizer.demands import Demand, count_requests, symmetric, uniform_demands
from optimizer.errors import InputError
from optimizer.formats import Reading, ReadOptions, Traffic
from optimizer.formats.shared import limits
from optimizer.formats.shared.options import (
    HELP,
    CoordinateChoice,
    DecimalMark,
    Direction,
    LengthUnit,
    OppositeLinks,
)
from optimizer.formats.shared.wording import count, quote, suggestion
from optimizer.network import Network
from optimizer.planning.traffic import grown, hub_demands, requests_for

Command = Callable[..., None]


def _flag(text: str, *names: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel="Reading")


class Inputs(NamedTuple):
    network: Network
    demands: tuple[Demand, ...]
    warnings: tuple[str, ...]
    flags: "ReadingFlags"


@dataclass(frozen=True)
class ReadingFlags:
    """The NETWORK argument and the reading flags, as typer shows and parses them."""

    network: Annotated[
        Path, typer.Argument(metavar="NETWORK", help="A network file, or a name in the catalogue.")
    ]
    uniform: Annotated[bool, _flag("One request per ordered pair of nodes.", "--uniform")] = False
    demands: Annotated[Path | None, _flag("Take the demands from here.", metavar="FILE")] = None
    nodes: Annotated[Path | None, _flag("A node list with coordinates.", metavar="FILE")] = None
    capacity: Annotated[str | None, _flag(HELP["capacity"], metavar="X")] = None
    direction: Annotated[Direction, _flag(HELP["direction"])] = "auto"
    coordinates: Annotated[CoordinateChoice, _flag(HELP["coordinates"])] = "auto"
    km_per_unit: Annotated[float | None, _flag(HELP["km_per_unit"], metavar="KM")] = None
    length: Annotated[
        list[str] | None, _flag("A link's length, replacing the file's.", metavar="LINK=KM")
    ] = None
    length_unit: Annotated[LengthUnit, _flag(HELP["length_unit"])] = "auto"
    length_column: Annotated[str, _flag(HELP["length_column"], metavar="NAME")] = ""
    opposite_links: Annotated[OppositeLinks, _flag(HELP["opposite_links"])] = "auto"
    encoding: Annotated[str, _flag(HELP["encoding"], metavar="NAME")] = "auto"
    decimal: Annotated[DecimalMark, _flag(HELP["decimal"])] = "auto"
    symmetric: Annotated[
        bool, _flag("Round each pair up to the requests of its busier direction.", "--symmetric")
    ] = False
    hub: Annotated[
        list[str] | None, _flag("A request each way from each node to its hub.", metavar="NODE")
    ] = None
    all_hubs: Annotated[bool, _flag("To every --hub, not the nearest.", "--all-hubs")] = False
    growth: Annotated[
        float | None, _flag("Grow the traffic before it is rounded up.", metavar="PERCENT")
    ] = None

    def read(self) -> Reading:
        named = {f.name: getattr(self, f.name) for f in fields(ReadOptions) if f.name != "lengths"}
        options = ReadOptions(lengths=dict(map(_link_length, self.length or ())), **named)
        reading = _read(self, options)
        if self.growth is not None:
            reading = _grown(reading, options, self.growth)
        return _rounded_up(reading) if self.symmetric else reading


def with_inputs(command: Command) -> Command:
    """Give a command NETWORK and the reading flags. Its first parameter gets what they yield."""
    return _with_flags(command, _inputs)


def _inputs(flags: ReadingFlags) -> Inputs:
    reading = flags.read()
    return Inputs(reading.network, reading.demands, reading.warnings, flags)


def _with_flags(
    command: Command, convert: Callable[[ReadingFlags], object] = ReadingFlags.read
) -> Command:
    network, *flags = signature(ReadingFlags).parameters.values()
    _, *own = signature(command, eval_str=True).parameters.values()
    parameters = [p.replace(kind=Parameter.KEYWORD_ONLY) for p in (network, *own, *flags)]

    @functools.wraps(command)
    def run(**given: Any) -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):  # A code page cannot print every name.
            sys.stdout.reconfigure(errors="backslashreplace")
        chosen = ReadingFlags(**{p.name: given.pop(p.name) for p in (network, *flags)})
        command(convert(chosen), **given)

    run.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in parameters}
    return run


def _link_length(flag: str) -> tuple[str, float]:
    link, _, km = flag.rpartition("=")
    try:
        return link, float(km)
    except ValueError:
        raise InputError(f"--length {quote(flag)} must be LINK=KM, as in L1=120.5") from None


def _read(flags: ReadingFlags, options: ReadOptions) -> Reading:
    choices = [f"--{name}" for name in ("uniform", "demands", "hub") if getattr(flags, name)]
    if len(choices) > 1:
        raise InputError(f"{choices[0]} and {choices[1]} both choose the demands; give one of them")
    if flags.all_hubs and not flags.hub:
        raise InputError("--all-hubs needs the hubs: give --hub NODE for each")
    data, node_list = _network_bytes(flags.network), _bytes(flags.nodes) if flags.nodes else None
    if not choices:
        return formats.read_network(data, options, node_list)
    reading = formats.read_network(data, options, node_list, with_demands=False)
    if flags.hub:
        hubs = "every hub" if flags.all_hubs else "its nearest hub"
        note = f"Demand is one request each way between each node and {hubs}."
        return _with_demands(reading, hub_demands(reading.network, flags.hub, flags.all_hubs), note)
    if not (demands := flags.demands):
        note = "Demand is uniform: one request per ordered pair."
        return _with_demands(reading, uniform_demands(reading.network), note)
    data = _bytes(demands)
    try:
        other = formats.read_demands(data, reading.network, options)
    except InputError as error:
        raise InputError(f"{demands}: {problem}" for problem in error.problems) from None
    return replace(
        other,
        format=reading.format,
        name=reading.name,
        notes=(*reading.notes, f"Demands come from {demands} ({other.format}).", *other.notes),
        warnings=(*reading.warnings, *other.warnings),
    )


def _rounded_up(reading: Reading) -> Reading:
    even = symmetric(reading.demands)
    added = count_requests(even) - count_requests(reading.demands)
    note = f"Making the demands symmetric adds {count(added, 'request')}."
    return _with_demands(reading, even, note)


def _grown(reading: Reading, options: ReadOptions, percent: float) -> Reading:
    known = loads_in(reading, options.capacity)
    loads = grown(reading.demands, known, percent)
    demands = tuple(Demand(*pair, requests_for(load)) for pair, load in loads.items())
    if demands and not known:
        warning = (
            "Only requests are known, so each counts as a full wavelength, and any growth adds "
            "a request. For a closer figure, give a file of traffic and --capacity."
        )
        reading = replace(reading, warnings=(*reading.warnings, warning))
    before, after = (count(count_requests(each), "request") for each in (reading.demands, demands))
    return _with_demands(reading, demands, f"Growth of {percent:+g}% turns {before} into {after}.")


def _with_demands(reading: Reading, demands: tuple[Demand, ...], note: str) -> Reading:
    notes = (*reading.notes, note)
    return replace(reading, traffic=Traffic.of(demands), demands=demands, notes=notes)


def _network_bytes(path: Path) -> bytes:
    entries = {entry.key: entry for entry in catalogue.entries()}
    if str(path) in entries and not path.is_file():
        return entries[str(path)].data
    return _bytes(path, suggestion(str(path), entries, cutoff=0.8))


def _bytes(path: Path, hint: str = "") -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(limits.MAX_FILE_BYTES + 1)  # One byte more, so it is refused.
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}{hint}") from None


@_with_flags
def inspect(
    reading: Reading,
    as_json: Annotated[bool, typer.Option("--json", help="Print the network as JSON.")] = False,
) -> None:
    """Show how a file is read: its nodes, links, requests and warnings."""
    if as_json:
        how = {
            "format": reading.format,
            "reading_notes": reading.notes,
            "warnings": reading.warnings,
        }
        typer.echo(json.dumps(formats.to_json(reading.network, reading.demands) | how, indent=1))
    else:
        typer.echo("\n".join(_summary(reading)))


def _summary(reading: Reading) -> list[str]:
    network, demands = reading.network, reading.demands
    rows = [
        (link.id, f"{link.a} – {link.b}", "unknown" if link.km is None else f"{link.km:,.1f} km")
        for link in network.links
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        f"{reading.name} ({reading.format})" if reading.name else reading.format,
        f"{count(len(network.nodes), 'node')}, {count(len(network.links), 'link')}, "
        f"{count(count_requests(demands), 'request')} on {count(len(demands), 'ordered pair')}",
        "",
        *(f"  {id_:{widths[0]}}  {ends:{widths[1]}}  {km:>{widths[2]}}" for id_, ends, km in rows),
        "",
        *reading.notes,
        *(f"warning: {warning}" for warning in reading.warnings),
    ]
