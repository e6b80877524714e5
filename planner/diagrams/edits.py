"""A copy drawn over its parent, with what differs marked. The editor picks from this map."""

import cmath
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from statistics import StatisticsError, linear_regression

from django.utils.safestring import SafeString

from optimizer.network import Link, Network, Node
from optimizer.planning.relation import Relation
from planner.diagrams.figure import Figure, Key
from planner.diagrams.labels import NAME_SIZE, NODE_RADIUS, Box, Sheet, place_names
from planner.diagrams.lanes import Curve, route_links
from planner.diagrams.layout import lay_out
from planner.diagrams.positions import is_automatic
from planner.diagrams.svg import INK, picture, shorten, tag
from planner.tables.wording import tenths

SAME = Key("Unchanged", "#7d94a8", width=2.2)
ADDED = Key("Added", "#007a58", width=4.5)
REMOVED = Key("Removed", "#c2362b", width=2.6, dashes="3 5")
CHANGED = Key("Other length or name", "#c47f00", width=3.6, dashes="12 3")
REACH = Key("", "transparent", width=16)
"""Around a link, to pick it by."""
MARGIN = 45
"""Leaves room to add a node outside the network."""


@dataclass(frozen=True)
class Projection:
    """A point on the map is about `origin + scale * (coordinate - first)`, along each axis."""

    first: tuple[float, float]
    origin: complex
    scale: tuple[float, float]
    wraps: bool

    @classmethod
    def of(cls, network: Network) -> "Projection | None":
        """Fitted to the layout, which moves crowded nodes apart. None if that is automatic."""
        if is_automatic(network):
            return None
        located = {n.name: (n.x, n.y) for n in network.nodes if n.x is not None and n.y is not None}
        flat = cls(next(iter(located.values())), 0j, (1, 1), network.coordinates == "geographic")
        given = [flat.point(*position) for position in located.values()]
        drawn = [lay_out(network).nodes[name] for name in located]
        across = _slope([p.real for p in given], [p.real for p in drawn])
        down = _slope([p.imag for p in given], [p.imag for p in drawn])
        if not (across or down):
            return None
        scaled = replace(flat, scale=(across or -down, down or -across))
        errors = (p - scaled.point(*at) for p, at in zip(drawn, located.values(), strict=True))
        return replace(scaled, origin=sum(errors) / len(drawn))

    def point(self, x: float, y: float) -> complex:
        east = x - self.first[0]
        east = (east + 180) % 360 - 180 if self.wraps else east
        return self.origin + complex(self.scale[0] * east, self.scale[1] * (y - self.first[1]))

    def __str__(self) -> str:
        """For the editor's script, which turns a click into coordinates."""
        numbers = (*self.first, self.origin.real, self.origin.imag, *self.scale, int(self.wraps))
        return " ".join(map(str, map(float, numbers)))


def difference_map(relation: Relation, clicked: Mapping[str, complex] | None = None) -> Figure:
    """The parent's nodes stay where its own map has them. `clicked` places new ones.

    `data-old` is a node's or link's index in the parent, and `data-new` among the additions.
    """
    both, names = _overlaid(relation)
    places = _places(relation, both, names, clicked or {})
    curves = route_links(both, places)
    labels = {key: relation.nodes.get(key, key).removeprefix("\n") for key in places}
    boxes = place_names(Sheet(places.values(), curves.values()), places)
    drawn = [*places.values(), *(curve.at(0.5) for curve in curves.values())]
    for key, box in boxes.items():
        half = box.width / 2 + 7 * max(0, len(shorten(labels[key])) - len(key))
        drawn += [box.centre - half, box.centre + half]
    xs, ys = [point.real for point in drawn], [point.imag for point in drawn]
    links, nodes = list(_links(relation)), list(_nodes(relation))
    content = tag(
        "g",
        *(_link(i, *each, curves[both.links[i].id]) for i, each in enumerate(links)),
        *(
            _node(labels[key], places[key], boxes[key], *each)
            for key, each in zip(both.names, nodes, strict=True)
        ),
        transform=f"translate({MARGIN - min(xs):.1f},{MARGIN - min(ys):.1f})",
    )
    size = max(xs) - min(xs) + 2 * MARGIN, max(ys) - min(ys) + 2 * MARGIN
    used = {each[0] for each in (*links, *nodes)}
    legend = tuple(key for key in (SAME, ADDED, REMOVED, CHANGED) if key in used)
    return Figure(picture(*size, "Map of the copy, with what differs", content), legend)


def _slope(given: list[float], drawn: list[float]) -> float:
    try:
        return linear_regression(given, drawn).slope
    except StatisticsError:  # All on one meridian or parallel.
        return 0


def _overlaid(relation: Relation) -> tuple[Network, dict[str, str]]:
    """The parent with the additions, and the name in it of each of the copy's nodes.

    An addition's name starts with a line break, which no real name does, so that none collide.
    """
    names = {new: old for old, new in relation.nodes.items()}
    names |= {name: f"\n{name}" for name in relation.added_nodes}
    fresh = set(relation.added_nodes)
    nodes = (replace(n, name=names[n.name]) for n in relation.target.nodes if n.name in fresh)
    links = (Link(f"\n{x.id}", names[x.a], names[x.b]) for x in relation.added_links)
    old = relation.source
    return Network((*old.nodes, *nodes), (*old.links, *links), old.coordinates), names


def _places(
    relation: Relation, both: Network, names: Mapping[str, str], clicked: Mapping[str, complex]
) -> dict[str, complex]:
    layout, projection = lay_out(relation.source), Projection.of(relation.source)
    places, put = dict(layout.nodes), {names.get(name): at for name, at in clicked.items()}
    size = complex(layout.width, layout.height)
    for number, node in enumerate(both.nodes[len(places) :]):
        if projection and node.x is not None and node.y is not None:
            place = projection.point(node.x, node.y)
        elif (place_clicked := put.get(node.name)) is not None:
            place = place_clicked
        else:
            place = _beside_neighbours(node, both, places, layout.corner + size / 2, number)
        # A mistyped coordinate must not shrink the rest of the map to a dot.
        away, most = place - layout.corner - size / 2, 1.5 * abs(size)
        place -= away * max(0, 1 - most / abs(away)) if away else 0
        while any(abs(place - other) < 2 * NODE_RADIUS for other in places.values()):
            place += 3 * NODE_RADIUS
        places[node.name] = place
    return places


def _beside_neighbours(
    node: Node, network: Network, places: Mapping[str, complex], centre: complex, number: int
) -> complex:
    ends = (end for x in network.links if node.name in (x.a, x.b) for end in (x.a, x.b))
    near = [places[end] for end in ends if end in places] or [centre]
    middle = sum(near) / len(near)
    return middle + cmath.rect(70, cmath.phase(middle - centre) + 0.6 + 2.4 * number)


Look = tuple[Key, str, dict[str, int]]
"""How a node or link is drawn, its tooltip, and the attribute that leads to its row."""


def _links(relation: Relation) -> Iterator[Look]:
    now = {link.id: link for link in relation.target.links}
    for index, old in enumerate(relation.source.links):
        if (name := relation.link(old.id)) is None:
            yield REMOVED, f"{_describe(old)}: removed", {"data_old": index}
        elif (now[name].km, name) == (old.km, old.id):
            yield SAME, _describe(now[name]), {"data_old": index}
        else:
            was = f"{old.id}, {tenths(old.km)} km"
            yield CHANGED, f"{_describe(now[name])}: was {was}", {"data_old": index}
    for index, link in enumerate(relation.added_links):
        yield ADDED, f"{_describe(link)}: added", {"data_new": index}


def _nodes(relation: Relation) -> Iterator[Look]:
    for index, old in enumerate(relation.source.names):
        name = relation.node(old)
        key = REMOVED if name is None else SAME if name == old else CHANGED
        title = {REMOVED: f"{old}: removed", SAME: old, CHANGED: f"{name}: was {old}"}[key]
        yield key, title, {"data_old": index}
    for index, name in enumerate(relation.added_nodes):
        yield ADDED, f"{name}: added", {"data_new": index}


def _describe(link: Link) -> str:
    return f"{link.a} – {link.b}, link {link.id}" + f", {tenths(link.km)} km" * bool(link.km)


def _link(index: int, key: Key, title: str, row: dict[str, int], curve: Curve) -> SafeString:
    start, control, end = (
        f"{p.real:.1f},{p.imag:.1f}" for p in (curve.start, curve.control, curve.end)
    )
    path = f"M{start}Q{control} {end}"
    parts = tag("title", title), REACH.stroke(path, class_="reach"), key.stroke(path, class_="line")
    return tag("g", *parts, class_="fibre", data_fibre=index, **row)


def _node(
    name: str, place: complex, box: Box, key: Key, title: str, row: dict[str, int]
) -> SafeString:
    colour, x, y = INK if key == SAME else key.colour, place.real, place.imag
    side = max(-1, min(round(2 * (box.centre - place).real / box.width), 1))
    return tag(
        "g",
        tag("title", title),
        tag("circle", cx=x, cy=y, r=2.6 * NODE_RADIUS, fill="transparent", class_="reach"),
        tag("circle", cx=x, cy=y, r=NODE_RADIUS, fill="#fff", stroke=colour, stroke_width=2.2),
        tag(
            "text",
            shorten(name),
            x=box.centre.real - side * (box.width / 2 - 2),
            y=box.centre.imag + 0.35 * NAME_SIZE,
            text_anchor=("end", "middle", "start")[side + 1],
            text_decoration="line-through" if key == REMOVED else None,
            fill=colour,
            stroke="#fff",
            stroke_width=3.5,
            paint_order="stroke",
        ),
        class_="site",
        font_size=NAME_SIZE,
        data_node=name,
        **row,
    )
