"""`dfop edit`: a copy of a network with other nodes, links or lengths."""

import csv
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from dfopweb.cli import flags
from dfopweb.cli.reading import Inputs, with_inputs
from optimizer import edits
from optimizer.bulk_json import dump
from optimizer.demands import count_requests
from optimizer.document import design_to_document
from optimizer.errors import InputError
from optimizer.formats import to_json
from optimizer.formats.shared.wording import count, quote, some
from optimizer.network import Link, Node
from optimizer.planning.carry import carry as carried_over

Repeated = list[str] | None
_LINK, _NODE, _RENAME = "A,B[,KM]", "NAME[,X,Y]", "OLD,NEW"


def _edit(metavar: str, text: str) -> Any:
    return flags.flag("Edits", metavar, text)


@with_inputs
def edit(
    inputs: Inputs,
    *,
    add_link: Annotated[Repeated, _edit(_LINK, "Without KM, the direct distance.")] = None,
    add_node: Annotated[Repeated, _edit(_NODE, "X and Y may be longitude and latitude.")] = None,
    remove_link: Annotated[Repeated, _edit("ID", "`dfop inspect` lists the ids.")] = None,
    remove_node: Annotated[Repeated, _edit("NAME", "Its links and demands go too.")] = None,
    rename_link: Annotated[Repeated, _edit(_RENAME, "Give a link another id.")] = None,
    rename_node: Annotated[Repeated, _edit(_RENAME, "Its demands follow.")] = None,
    route_factor: Annotated[float | None, _edit("X", "Fibre length over direct distance.")] = None,
    carry: Annotated[Path | None, _edit("DESIGN", "Bring this design over to the copy.")] = None,
    carry_to: Annotated[Path | None, _edit("FILE", "Write what is left of it here.")] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the copy here, not to stdout.")
    ] = None,
) -> None:
    """Write a copy of a network with other nodes, links or lengths, as JSON."""
    if (carry is None) != (carry_to is None):
        raise InputError("--carry DESIGN and --carry-to FILE go together; give both")
    for path in filter(None, (output, carry_to)):
        flags.require_writable(path)
    typed = {flag.rpartition("=")[0] for flag in inputs.flags.length or ()}
    asked = edits.Edits(
        remove_nodes=remove_node or (),
        remove_links=remove_link or (),
        rename_nodes=dict(_rows("--rename-node", _RENAME, rename_node, names=2)),
        rename_links=dict(_rows("--rename-link", _RENAME, rename_link, names=2)),
        add_nodes=[Node(*row) for row in _rows("--add-node", _NODE, add_node, 1, numbers=2)],
        add_links=[Link("", *row) for row in _rows("--add-link", _LINK, add_link, 2, numbers=1)],
        lengths={x.id: x.km for x in inputs.network.links if x.id in typed and x.km is not None},
        route_factor=route_factor,
    )
    copy = edits.edit(
        inputs.network, asked, scale=edits.Scale(km_per_unit=inputs.flags.km_per_unit)
    )
    kept, dropped = copy.relation.demands(inputs.demands)
    notes, warnings = list(copy.notes), [*inputs.warnings, *copy.warnings]
    if dropped:
        pairs = some([f"{demand.source}→{demand.target}" for demand in dropped])
        warnings.append(f"The copy loses {count(count_requests(dropped), 'request')}: {pairs}.")
    if carry and carry_to:
        left = carried_over(flags.verified_design_in(carry, inputs.network), copy.relation)
        flags.write_file(carry_to, dump(design_to_document(left.design)))
        notes += left.left_out
    text = json.dumps(to_json(copy.network, kept), indent=1)
    if output is None:
        typer.echo(text)
    else:
        flags.write_file(output, f"{text}\n".encode())
    size = (
        f"The copy has {count(len(copy.network.nodes), 'node')}, "
        f"{count(len(copy.network.links), 'link')} and {count(count_requests(kept), 'request')}."
    )
    typer.echo("\n".join([size, *notes]), err=output is None)
    for warning in warnings:
        typer.echo(f"warning: {warning}", err=True)


def _rows(
    flag: str, shape: str, given: Sequence[str] | None, names: int, numbers: int = 0
) -> Iterator[Any]:
    """Each text as a row of CSV: so many names, and then so many numbers or none."""
    for text in given or ():
        try:
            [cells] = csv.reader([text], skipinitialspace=True)
            figures = [float(cell) for cell in cells[names:]]
        except (ValueError, csv.Error):
            cells, figures = [], []
        if len(cells) not in (names, names + numbers):
            raise InputError(f"{flag} {quote(text)} must be {shape}")
        yield (*cells[:names], *figures)
