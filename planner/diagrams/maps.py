"""Drawing on a network's layout: the bare topology, or each fibre with a mark of its own."""

import cmath
import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass

from django.utils.safestring import SafeString

from optimizer.network import Fibre, Network
from planner.diagrams.figure import Figure, Key
from planner.diagrams.labels import ARROW_AT, CROWDED_SIZE, NAME_SIZE, NODE_RADIUS, Box
from planner.diagrams.lanes import LANE_OFFSET, Curve
from planner.diagrams.layout import Layout, lay_out, lay_out_counts
from planner.diagrams.svg import FAINT, INK, MUTED, Attributes, picture, shorten, tag
from planner.tables import wording

LINK = Key("Link", "#7d94a8", width=2.2)
UNUSED = Key("Unused fibre", FAINT, width=1.2)
BUSIEST = Key("Busiest fibre", "#ffe066", width=11)
OVERFLOW = Key("Beyond the budget", INK, width=3, dashes="1.2 3")
"""A comb, which no subnetwork's colour can be taken for."""
BAND = Key("", "transparent", width=11)
"""Along the outer side of a fibre, to pick it by and to mark it with."""
ROADM = Key("ROADM node", INK, width=12, dashes="0 4 12 4")
"""Its swatch is one square dash."""
ROADM_SIDE = 2 * NODE_RADIUS + 3

FEW_NODES = 20
"""Up to here, there is room for larger names on a small screen."""

_HALO = {"stroke": "#fff", "stroke_linejoin": "round", "paint_order": "stroke"}


@dataclass(frozen=True, slots=True)
class Mark:
    """How to draw one fibre. `note` completes its tooltip."""

    key: Key
    note: str
    subnetwork: int | None = None
    counts: tuple[int, int] | None = None
    busiest: bool = False
    overflows: bool = False


def topology_map(network: Network) -> Figure:
    layout = lay_out(network)
    links = (
        tag(
            "g",
            tag("title", f"{link.a} – {link.b}, link {link.id}{_length(link.km)}"),
            LINK.stroke(_path(layout.links[link.id]), class_="line"),
            class_="fibre",
            data_fibre=2 * index,
        )
        for index, link in enumerate(network.links)
    )
    label = f"Map of {len(network.nodes)} nodes and {len(network.links)} links"
    return Figure(_sheet(layout, label, links))


def fibre_map(
    network: Network,
    label: str,
    marks: Mapping[Fibre, Mark],
    bands: bool = False,
    roadms: Collection[str] = (),
    links: Mapping[str, Key] | None = None,
) -> SafeString:
    """A fibre's `data-fibre` is its index in `network.fibres`, which is how scripts find it.

    With `bands`, fibres and nodes can be picked. A node's `data-node` is its name. `links` are
    strokes to lay under whole links, by id.
    """
    layout = lay_out(network)
    # Thin lines go under thick ones, and the halo under all that are lit.
    ordered = sorted(
        enumerate(network.fibres),
        key=lambda item: (marks[item[1]].key.width, not marks[item[1]].busiest),
    )
    fibres = (
        tag(
            "g",
            *_fibre(layout, fibre, marks[fibre]),
            class_="fibre",
            data_fibre=index,
            data_subnetwork=marks[fibre].subnetwork,
        )
        for index, fibre in ordered
    )
    texts = {fibre: "{}/{}".format(*mark.counts) for fibre, mark in marks.items() if mark.counts}
    boxes = lay_out_counts(network, tuple(texts.items()))
    counts = (_counts(boxes[f], marks[f], index) for index, f in ordered if f in boxes)
    lettering: Attributes = {"stroke_width": 2, "text_anchor": "middle", **_HALO}
    under = (
        key.stroke(_path(layout.links[link]), class_="edited", stroke_linecap="round")
        for link, key in (links or {}).items()
    )
    drawing = [*under, *fibres, tag("g", *counts, class_="counts", **lettering)]
    drawing = [*_bands(network, layout), *drawing] if bands else drawing
    return _sheet(layout, label, drawing, set(roadms), pickable=bands)


def _bands(network: Network, layout: Layout) -> Iterator[SafeString]:
    for index, fibre in enumerate(network.fibres):
        curve = layout.lanes[fibre].right_lane(BAND.width / 2 - LANE_OFFSET)
        yield BAND.stroke(_path(curve), class_="band", data_fibre=index)


def _sheet(
    layout: Layout,
    label: str,
    drawing: Iterable[SafeString],
    roadms: Collection[str] = (),
    pickable: bool = False,
) -> SafeString:
    nodes = (
        shape
        for name, place in layout.nodes.items()
        for shape in _node(name, place, name in roadms, pickable)
    )
    names = (
        _name(name, layout.nodes[name], box, name in roadms and not pickable)
        for name, box in layout.names.items()
    )
    lettering: Attributes = {"font_size": NAME_SIZE, "stroke_width": 3.5, **_HALO}
    few = " few" * (len(layout.nodes) <= FEW_NODES)
    content = tag(
        "g",
        *drawing,
        tag("g", *nodes, class_="nodes", fill="#fff", stroke=INK, stroke_width=1.8),
        tag("g", *names, class_=f"names{few}", fill=INK, **lettering),
        transform=f"translate({_xy(-layout.corner)})",
    )
    return picture(layout.width, layout.height, label, content)


def _node(name: str, place: complex, is_roadm: bool, pickable: bool) -> Iterator[SafeString]:
    """A ring, or a filled square for a ROADM. A script fills the empty square of a pickable one."""
    if pickable or not is_roadm:
        yield tag("circle", tag("title", name), cx=place.real, cy=place.imag, r=NODE_RADIUS)
    if pickable or is_roadm:
        yield tag(
            "rect",
            tag("title", name if pickable else f"{name}, ROADM"),
            x=place.real - ROADM_SIDE / 2,
            y=place.imag - ROADM_SIDE / 2,
            width=ROADM_SIDE,
            height=ROADM_SIDE,
            rx=1.5,
            fill=ROADM.colour if is_roadm else "none",
            stroke="none",
            class_="roadm" if is_roadm else None,
            data_node=name if pickable else None,
        )


def _name(name: str, node: complex, box: Box, bold: bool) -> SafeString:
    """Anchored at the end nearest its node, so that it stays there in any font and size."""
    side = round(2 * (box.centre - node).real / box.width)
    side = max(-1, min(side, 1))
    return tag(
        "text",
        shorten(name),
        x=box.centre.real - side * (box.width / 2 - 2),
        y=box.centre.imag + 0.35 * NAME_SIZE,
        text_anchor=("end", "middle", "start")[side + 1],
        font_weight="bold" if bold else None,
    )


def _fibre(layout: Layout, fibre: Fibre, mark: Mark) -> Iterator[SafeString]:
    lane = layout.lanes[fibre]
    yield tag("title", f"{fibre.tail} → {fibre.head}, link {fibre.link}: {mark.note}")
    if mark.busiest:
        yield BUSIEST.stroke(_path(lane), class_="halo", stroke_linecap="round")
    if mark.overflows:
        yield OVERFLOW.stroke(_path(lane.right_lane(2.8)), class_="halo")
    yield mark.key.stroke(_path(lane), class_="line")
    # Half an arrowhead, on the outer side, leaves the opposite fibre clear.
    place, heading = lane.at(ARROW_AT), lane.heading(ARROW_AT)
    size = 3 + 1.3 * mark.key.width
    corners = (place + heading * size * step for step in (1.1, -0.7 + 1j, -0.55))
    yield tag("polygon", points=" ".join(map(_xy, corners)), fill=mark.key.colour)


def _counts(box: Box, mark: Mark, index: int) -> SafeString:
    useful, waste = mark.counts or (0, 0)
    upright = box.heading if box.heading.real >= 0 else -box.heading
    return tag(
        "text",
        tag("tspan", str(useful), fill=INK, font_weight="bold"),
        f"/{waste}",
        y=0.35 * box.height,
        font_size=box.height,
        class_="crowded" if box.height == CROWDED_SIZE else None,
        fill=MUTED,
        transform=f"translate({_xy(box.centre)}) rotate({math.degrees(cmath.phase(upright)):.0f})",
        data_fibre=index,
        data_subnetwork=mark.subnetwork,
    )


def _path(curve: Curve) -> str:
    return f"M{_xy(curve.start)}Q{_xy(curve.control)} {_xy(curve.end)}"


def _xy(point: complex) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"


def _length(km: float | None) -> str:
    return "" if km is None else f", {wording.tenths(km)} km"
