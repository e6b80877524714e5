"""`dfop parts` and `dfop library`: a design's bill of materials, and the library that prices it."""

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from dfopweb.cli import flags
from dfopweb.cli.console import cost, table, unpriced
from dfopweb.cli.reading import Inputs, with_inputs
from optimizer.errors import InputError
from optimizer.formats.library_file import write_library
from optimizer.formats.shared.wording import count
from optimizer.formats.tools.gnpy_modes import read_gnpy_modes
from optimizer.grid import choose
from optimizer.library import DEFAULT_LIBRARY
from optimizer.planning.parts import Bill, Parts


@with_inputs
def parts(
    inputs: Inputs,
    design: flags.DesignFile,
    mode: flags.ModeName = None,
    library: flags.LibraryFile = None,
    grid: Annotated[
        str | None, typer.Option(metavar="NAME", help="The grid that the mode must suit.")
    ] = None,
    by_node: Annotated[
        bool, typer.Option("--by-node", help="List the parts of each node and link.")
    ] = False,
    amplifiers: Annotated[
        bool, typer.Option("--amplifiers", help="List each amplifier's site and gain.")
    ] = False,
    as_json: flags.AsJson = False,
) -> None:
    """List the parts that a design needs and their cost, beside that of ROADMs everywhere."""
    chosen = flags.library_in(library)
    found = Parts(inputs.network, flags.verified_design_in(design, inputs.network), mode, chosen)
    if grid:
        choose(None, grid, found.mode)
    if as_json:
        typer.echo(json.dumps(found.document()))
        return
    tables = [_by_place(found)] if by_node else []
    tables += [_amplifiers(found)] if amplifiers else []
    typer.echo("\n\n".join([*tables, "\n".join(_overview(found))]))


def _overview(found: Parts) -> Iterator[str]:
    bills = found.total, found.all_roadms
    counts = [dict(bill.items) for bill in bills]
    rows: list[tuple[object, ...]] = [
        (
            *(part.name, cost(part.price)),
            *(cell for own in counts for cell in _counted(own.get(part, 0), part.price)),
        )
        for part, _ in Bill.of(item for bill in bills for item in bill.items).items
    ]
    sums = {
        "line system": [bill.line for bill in bills],
        "transceivers": [bill.transceivers for bill in bills],
        "in all": list(bills),
    }
    for name, both in sums.items():
        ours, theirs = (cost(bill.cost, bool(bill.unpriced)) for bill in both)
        rows.append((name, "", "", ours, "", theirs))
    yield table(("part", "price", "count", "cost", "with ROADMs everywhere", "cost"), rows) + "\n"
    if (saving := found.saving) is not None:
        yield f"ROADMs everywhere cost {cost(abs(saving))} {'less' if saving < 0 else 'more'}."
    if names := dict.fromkeys(name for bill in bills for name in bill.unpriced):
        yield unpriced(names)
    yield f"Prices are in {found.library.price_unit} (library: {found.library.name})."


def _counted(number: int, price: float | None) -> tuple[str | None, str | None]:
    if not number:
        return None, None
    return f"{number:,}", cost(None if price is None else number * price)


def _by_place(found: Parts) -> str:
    along = ((f"link {link}", bill) for link, bill in found.by_link.items())
    rows = [
        (place, part.name, *_counted(number, part.price))
        for place, bill in (*found.by_node.items(), *along)
        for part, number in bill.items
    ]
    return table(("where", "part", "count", "cost"), rows, left=2)


def _amplifiers(found: Parts) -> str:
    rows = [(each.fibre, each.role, each.site, f"{each.gain_db:.1f}") for each in found.amplifiers]
    return table(("fibre", "amplifier", "site", "gain (dB)"), rows, left=3)


def library(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A library. Left out: the default.")
    ] = None,
    gnpy: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Add the modes of GNPy's equipment file.")
    ] = None,
    transceiver: Annotated[
        str | None, typer.Option(metavar="NAME", help="Only the modes of this type_variety.")
    ] = None,
    name: Annotated[str | None, typer.Option(metavar="TEXT", help="Rename the library.")] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the library here, not to stdout.")
    ] = None,
) -> None:
    """Print the default equipment library, check your own, or import GNPy's transceiver modes."""
    if transceiver is not None and gnpy is None:
        raise InputError("--transceiver needs --gnpy FILE, the equipment file that has it")
    found = flags.library_in(file) or DEFAULT_LIBRARY
    if gnpy is not None:
        read = partial(read_gnpy_modes, transceiver=transceiver)
        imported = flags.read_file(gnpy, read, "the equipment file")
        found = imported.added_to(found)
        if file is None:  # It is no longer the default, and outputs go by its name.
            found = replace(found, name=f"{found.name} with imported modes")
        typer.echo("\n".join(imported.notes), err=True)
    if name is not None:
        found = replace(found, name=name)
    if output is None:
        typer.echo(write_library(found), nl=False)
    else:
        flags.write_file(output, write_library(found))
    if file or gnpy:
        typer.echo(f"Valid: {found.name}, with {count(len(found.modes), 'mode')}.", err=True)
