"""The geometry of a network's drawings. It ignores designs, so all runs of a network share it."""

from dataclasses import dataclass
from functools import lru_cache

from optimizer.network import Fibre, Network
from planner.diagrams.labels import Box, Sheet, place_counts, place_names
from planner.diagrams.lanes import Curve, fibre_lanes, route_links
from planner.diagrams.positions import place_nodes

MARGIN = 22


@dataclass(frozen=True)
class Layout:
    """Points are complex numbers, x + yj; `corner` is the top left of the drawing."""

    nodes: dict[str, complex]
    names: dict[str, Box]
    links: dict[str, Curve]
    lanes: dict[Fibre, Curve]
    corner: complex
    width: float
    height: float


@lru_cache(maxsize=32)
def lay_out(network: Network) -> Layout:
    points = place_nodes(network)
    nodes = {name: complex(x, y) for name, (x, y) in zip(network.names, points, strict=True)}
    links = route_links(network, nodes)
    lanes = fibre_lanes(network, links)
    names = place_names(Sheet(nodes.values(), lanes.values()), nodes)

    drawn = [*nodes.values(), *(curve.at(0.5) for curve in links.values())] or [0j]
    for box in names.values():
        half = complex(box.width, box.height) / 2
        drawn += [box.centre - half, box.centre + half]
    xs, ys = [point.real for point in drawn], [point.imag for point in drawn]
    corner = complex(min(xs) - MARGIN, min(ys) - MARGIN)
    width, height = max(xs) - min(xs) + 2 * MARGIN, max(ys) - min(ys) + 2 * MARGIN
    return Layout(nodes, names, links, lanes, corner, width, height)


@lru_cache(maxsize=32)
def lay_out_counts(network: Network, texts: tuple[tuple[Fibre, str], ...]) -> dict[Fibre, Box]:
    """Room for a text beside each of these fibres. It may cover the others, which are faint."""
    layout = lay_out(network)
    lanes = {fibre: layout.lanes[fibre] for fibre, _ in texts}
    sheet = Sheet(layout.nodes.values(), lanes.values(), layout.names.values())
    return place_counts(sheet, lanes, dict(texts))
