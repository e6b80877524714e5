"""`dfop equipment`: the splitters, combiners, switches and losses of a design."""

import json
from collections.abc import Iterator, Sequence
from typing import Annotated, Any

import typer

from dfopweb.cli import flags
from dfopweb.cli.console import table
from dfopweb.cli.reading import Inputs, with_inputs
from optimizer.design import Design, Lightpath
from optimizer.document import design_to_document, fibre_values
from optimizer.errors import InputError
from optimizer.formats.shared.wording import quote, suggestion
from optimizer.grid import Grid, choose
from optimizer.planning.equipment import Coupler, Equipment, Roadm, Switch, Wiring, tally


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
    """List the splitters, combiners and switches that a design needs, and its splitting losses."""
    network, frequencies = inputs.network, choose(None, grid)[1]
    if node is not None and node not in network.names:
        raise InputError(f"the network has no node {quote(node)}{suggestion(node, network.names)}")
    chosen = flags.verified_design_in(design, network)
    needs = Equipment(network, chosen)
    wirings = needs.wirings if node is None else needs.at(node)
    roadms = [roadm for roadm in needs.roadms if node in (None, roadm.node)]
    paths = tuple(path for path in chosen.lightpaths if node is None or node in path.route)
    if as_json:
        document = _document(needs, wirings, Design((), paths, chosen.roadms), frequencies)
        typer.echo(json.dumps(document | (_roadm_values(roadms) if chosen.roadms else {})))
    elif lightpaths:
        typer.echo(_lightpath_table(needs, paths, frequencies))
    elif node is not None and roadms:
        typer.echo("\n".join(_switches(roadms[0])))
    elif node is not None:
        typer.echo("\n".join(_ports(wirings)) or f"No subnetwork reaches {node}.")
    else:
        typer.echo("\n".join(_overview(needs)))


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
    header = "node", "subnetwork", "splitters", "combiners", "added", "dropped"
    tables = [table(header, rows, left=4)] if rows else []
    if needs.roadms:
        nodes = [(r.node, r.degree, r.switches, r.added, r.dropped, r.passed) for r in needs.roadms]
        tables.append(
            table(("ROADM node", "links", "switches", "added", "dropped", "passed"), nodes)
        )
    yield "\n\n".join(tables)
    yield f"\nSplitters: {sizes(needs.splitters, '1:{}') or 'none'}"
    yield f"Combiners: {sizes(needs.combiners, '{}:1') or 'none'}"
    if needs.roadms:
        yield f"Wavelength switches: {needs.switches:,}"
    of = " of a segment" if needs.roadms else ""
    yield f"Worst splitting loss{of}: {needs.worst_loss_db:.1f} dB"


def _switches(roadm: Roadm) -> Iterator[str]:
    def line(side: str, switch: Switch, local: str) -> str:
        place = f"link {switch.fibre.link}, subnetwork {switch.subnetwork}"
        return f"  {side} ({place}), switch: pass ({switch.passed}), {local} ({switch.local})"

    yield f"{roadm.node}, ROADM"
    yield from (line(f"from {switch.fibre.tail}", switch, "drop") for switch in roadm.arriving)
    yield from (line(f"to {switch.fibre.head}", switch, "add") for switch in roadm.leaving)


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
            *(path.source, path.target, *((path.request, path.role) if duties else ())),
            *(path.subnetwork, path.wavelength),
            None if thz is None else f"{thz:.3f}",
            None if figures.km is None else f"{figures.km:,.1f}",
            figures.hops,
            " | ".join(f"{loss:.1f}" for loss in needs.segment_losses_db(path)),
        )

    loss = "loss by segment (dB)" if needs.roadms else "loss (dB)"
    duties = ("request", "role") if paths and paths[0].role else ()
    header = "source", "target", *duties, "subnetwork", "wavelength", "THz", "km", "hops", loss
    return table(header, [row(path) for path in paths], left=2)


def _document(
    needs: Equipment, wirings: Sequence[Wiring], shown: Design, grid: Grid
) -> dict[str, Any]:
    def coupler(each: Coupler) -> dict[str, Any]:
        through = [fibre_values(fibre) for fibre in each.through]
        values = {"ports": each.ports, "through": through, "local": each.local}
        return fibre_values(each.fibre) | values

    lightpaths = design_to_document(shown, grid)["lightpaths"]
    for entry, path in zip(lightpaths, shown.lightpaths, strict=True):
        figures = needs.figures(path)
        km = None if figures.km is None else round(figures.km, 3)
        entry.update(km=km, hops=figures.hops, loss_db=round(figures.loss_db, 2))
        if path.role:  # Those at one node may include no backup.
            entry.update(links=list(path.links), request=path.request, role=path.role)
        if shown.roadms:
            entry["segment_losses_db"] = [round(db, 2) for db in needs.segment_losses_db(path)]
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


def _roadm_values(roadms: Sequence[Roadm]) -> dict[str, Any]:
    def switch(each: Switch) -> dict[str, Any]:
        values = {"subnetwork": each.subnetwork, "local": each.local, "passed": each.passed}
        return fibre_values(each.fibre) | values

    nodes = [
        {
            "node": roadm.node,
            "arriving": [switch(each) for each in roadm.arriving],
            "leaving": [switch(each) for each in roadm.leaving],
        }
        for roadm in roadms
    ]
    return {"switches": sum(roadm.switches for roadm in roadms), "roadms": nodes}
