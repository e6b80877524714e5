"""`dfop equipment`: the splitters, combiners and losses of a design."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Annotated, Any

import typer

from dfopweb.cli import flags
from dfopweb.cli.console import table
from dfopweb.cli.reading import Inputs, with_inputs
from optimizer.demands import Demand
from optimizer.design import Design, Lightpath
from optimizer.document import design_to_document, fibre_values
from optimizer.errors import InputError, first_few
from optimizer.formats.wording import quote, suggestion
from optimizer.network import Network
from optimizer.planning.equipment import Coupler, Equipment, Wiring, tally
from optimizer.planning.grid import Grid, choose
from optimizer.problem import Problem
from optimizer.verify import verify


@with_inputs
def equipment(
    inputs: Inputs,
    design: flags.DesignFile,
    node: Annotated[
        str | None, typer.Option(metavar="NAME", help="Show this node's wiring, port by port.")
    ] = None,
    lightpaths: Annotated[
        bool, typer.Option("--lightpaths", help="List each lightpath's length, hops and loss.")
    ] = False,
    grid: flags.GridKey = None,
    as_json: flags.AsJson = False,
) -> None:
    """List the splitters and combiners that a design needs, and its splitting losses."""
    network, frequencies = inputs.network, choose(None, grid)[1]
    if node is not None and node not in network.names:
        raise InputError(f"the network has no node {quote(node)}{suggestion(node, network.names)}")
    chosen = _verified(network, flags.design_in(design))
    needs = Equipment(network, chosen)
    wirings = needs.wirings if node is None else needs.at(node)
    paths = [path for path in chosen.lightpaths if node is None or node in path.route]
    if as_json:
        typer.echo(json.dumps(_document(needs, wirings, paths, frequencies)))
    elif lightpaths:
        typer.echo(_lightpath_table(needs, paths, frequencies))
    elif node is not None:
        typer.echo("\n".join(_ports(wirings)) or f"No subnetwork reaches {node}.")
    else:
        typer.echo("\n".join(_overview(needs)))


def _verified(network: Network, design: Design) -> Design:
    """The design's own lightpaths stand for the demands."""
    if not design.lightpaths:
        raise InputError("the design has no lightpaths; `dfop solve --fix` adds them")
    pairs = Counter((path.source, path.target) for path in design.lightpaths)
    problem = Problem(network, tuple(Demand(*pair, count) for pair, count in pairs.items()))
    if broken := verify(problem, design).violations:
        raise InputError(first_few([f"the design breaks {rule}" for rule in broken]))
    return design


def _overview(needs: Equipment) -> Iterator[str]:
    def sizes(counts: dict[int, int], form: str) -> str | None:
        return ", ".join(f"{n} × {form.format(ports)}" for ports, n in counts.items()) or None

    rows = [
        (
            wiring.node,
            wiring.subnetwork,
            sizes(tally(wiring.splitters), "1:{}"),
            sizes(tally(wiring.combiners), "{}:1"),
            sum(coupler.local for coupler in wiring.leaving),
            sum(coupler.local for coupler in wiring.arriving),
        )
        for wiring in needs.wirings
    ]
    yield table(("node", "subnetwork", "splitters", "combiners", "added", "dropped"), rows, left=4)
    yield f"\nSplitters: {sizes(needs.splitters, '1:{}') or 'none'}"
    yield f"Combiners: {sizes(needs.combiners, '{}:1') or 'none'}"
    yield f"Worst splitting loss: {needs.worst_loss_db:.1f} dB"


def _ports(wirings: Sequence[Wiring]) -> Iterator[str]:
    for wiring in wirings:
        yield f"{wiring.node}, subnetwork {wiring.subnetwork}"
        for coupler in wiring.arriving:
            ends = [f"to {fibre.head}" for fibre in coupler.through]
            ends += [f"drop ({coupler.local})"] if coupler.local else []
            device = f"1:{coupler.ports} splitter" if coupler.ports > 1 else "direct"
            yield f"  from {coupler.fibre.tail}, {device}: {', '.join(ends) or 'a dead end'}"
        for coupler in wiring.leaving:
            ends = [f"from {fibre.tail}" for fibre in coupler.through]
            ends += [f"add ({coupler.local})"] if coupler.local else []
            device = f"{coupler.ports}:1 combiner" if coupler.ports > 1 else "direct"
            yield f"  to {coupler.fibre.head}, {device}: {', '.join(ends) or 'dark'}"


def _lightpath_table(needs: Equipment, paths: Sequence[Lightpath], grid: Grid) -> str:
    def row(path: Lightpath) -> tuple[object, ...]:
        figures, thz = needs.figures(path), grid.frequency_thz(path.wavelength)
        return (
            *(path.source, path.target, path.subnetwork, path.wavelength),
            None if thz is None else f"{thz:.3f}",
            None if figures.km is None else f"{figures.km:,.1f}",
            *(figures.hops, f"{figures.loss_db:.1f}"),
        )

    header = "source", "target", "subnetwork", "wavelength", "THz", "km", "hops", "loss (dB)"
    return table(header, [row(path) for path in paths], left=2)


def _document(
    needs: Equipment, wirings: Sequence[Wiring], paths: Sequence[Lightpath], grid: Grid
) -> dict[str, Any]:
    def coupler(each: Coupler) -> dict[str, Any]:
        through = [fibre_values(fibre) for fibre in each.through]
        values = {"ports": each.ports, "through": through, "local": each.local}
        return fibre_values(each.fibre) | values

    lightpaths = design_to_document(Design((), tuple(paths)), grid)["lightpaths"]
    for entry, figures in zip(lightpaths, map(needs.figures, paths), strict=True):
        km = None if figures.km is None else round(figures.km, 3)
        entry.update(km=km, hops=figures.hops, loss_db=round(figures.loss_db, 2))
    nodes = [
        {
            "node": wiring.node,
            "subnetwork": wiring.subnetwork,
            "arriving": [coupler(each) for each in wiring.arriving],
            "leaving": [coupler(each) for each in wiring.leaving],
        }
        for wiring in wirings
    ]
    return {
        "splitters": tally(each for wiring in wirings for each in wiring.splitters),
        "combiners": tally(each for wiring in wirings for each in wiring.combiners),
        "nodes": nodes,
        "lightpaths": lightpaths,
    }
