"""`dfop cuts`: what the cut of each link, or the failure of each node, does to a design."""

import json
from collections.abc import Iterator
from typing import Annotated

import typer

from dfopweb.cli import flags
from dfopweb.cli.console import table, worst_cut
from dfopweb.cli.reading import Inputs, with_inputs
from optimizer.errors import InputError
from optimizer.formats.shared.wording import count, quote, suggestion
from optimizer.network import Network
from optimizer.planning.cuts import Cuts, Kind

_FATES = "lost", "switched to the backup", "starts or ends here"


@with_inputs
def cuts(
    inputs: Inputs,
    design: flags.DesignFile,
    link: Annotated[
        str | None, typer.Option(metavar="ID", help="List the requests that this cut affects.")
    ] = None,
    node: Annotated[
        str | None, typer.Option(metavar="NAME", help="The same for this node's failure.")
    ] = None,
    by_node: Annotated[
        bool, typer.Option("--by-node", help="Rank the failures of nodes, not of links.")
    ] = False,
    as_json: flags.AsJson = False,
) -> None:
    """Rank the links by the requests that a cut loses, and those that switch to a backup."""
    network = inputs.network
    kind: Kind = "node" if by_node or node is not None else "link"
    if kind == "node" and link is not None:
        raise InputError("--link does not combine with --node or --by-node; give one of them")
    only = node if kind == "node" else link
    known = network.names if kind == "node" else [each.id for each in network.links]
    if only is not None and only not in known:
        raise InputError(f"the network has no {kind} {quote(only)}{suggestion(only, known)}")
    found = Cuts(network, flags.verified_design_in(design, network))
    if as_json:
        typer.echo(json.dumps(found.document(kind, only)))
    elif only is not None:
        typer.echo("\n".join(_requests(found, kind, only)))
    elif kind == "node":
        rows = [(cut.place, cut.lost, cut.switched, cut.ending) for cut in found.nodes]
        typer.echo(table(("node", "lost", "switched", "start or end here"), rows))
    else:
        typer.echo(f"{_link_table(network, found)}\n\n{worst_cut(found.worst)}")


def _link_table(network: Network, found: Cuts) -> str:
    ends = {link.id: f"{link.a} – {link.b}" for link in network.links}
    rows = [(cut.place, ends[cut.place], cut.lost, cut.switched) for cut in found.links]
    return table(("link", "between", "lost", "switched"), rows, left=2)


def _requests(found: Cuts, kind: Kind, place: str) -> Iterator[str]:
    affected = found.affected(kind, place)
    rows = [
        (pair.source, pair.target, fate, pair.count)
        for fate, requests in zip(_FATES, affected, strict=True)
        for pair in found.pairs(requests)
    ]
    if rows:
        yield table(("source", "target", "fate", "requests"), rows, left=3) + "\n"
    ending = f", and {len(affected.ending):,} starting or ending there" if kind == "node" else ""
    yield (
        f"Without {kind} {place}: {count(len(affected.lost), 'request')} lost, "
        f"{len(affected.switched):,} switched{ending}."
    )
