"""What a file's coordinates mean, and the lengths that follow from them."""

import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import replace

from optimizer.formats.shared.draft import Draft, NodeEntry
from optimizer.formats.shared.quantities import on_earth
from optimizer.formats.shared.wording import quote, some, suggestion
from optimizer.formats.values import Numbers
from optimizer.network import Coordinates, Link, Network, Node

EARTH_RADIUS_KM = 6371.0

Point = tuple[float, float]
Points = Mapping[str, Point]

_FIBRE_PER_DISTANCE = (0.8, 4.0)
"""A fibre's length over the distance between its ends, with room for rough coordinates."""
_NEAR_ORIGIN_DEGREES = 5

_MEANINGS = {
    "geographic": "Coordinates are longitude and latitude.",
    "plane": "Coordinates are positions in a drawing.",
    "none": "There are no coordinates.",
}


def great_circle_km(a: Point, b: Point) -> float:
    """The haversine distance between two points given as (longitude, latitude)."""
    lon_a, lat_a, lon_b, lat_b = map(math.radians, (*a, *b))
    across = math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    haversine = math.sin((lat_b - lat_a) / 2) ** 2 + across
    return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(min(1.0, haversine)))


def read_points(draft: Draft, nodes: Mapping[str, NodeEntry], numbers: Numbers) -> Points:
    """The position of each node that has one."""
    if draft.options.coordinates == "none":
        return {}
    points = {}
    for name, node in nodes.items():
        title = f"node {quote(name)}"
        if node.x and node.y:
            x = numbers.coordinate(node.x, f"the longitude or x of {title}", "EW")
            y = numbers.coordinate(node.y, f"the latitude or y of {title}", "NS")
            if x is None or y is None:
                continue
            points[name] = x, y
            if draft.options.coordinates == "geographic" and not on_earth((x, y)):
                draft.fail(node.place, f"{title} at ({x:g}, {y:g}) is no longitude and latitude")
        elif node.x or node.y:
            draft.fail(node.place, f"{title} has only one of its two coordinates")
    return points


def locate(draft: Draft, names: Sequence[str], points: Points, links: Sequence[Link]) -> Network:
    """The network, with its kind of coordinates settled and every length that can be known."""
    points = _without_placeholders(draft, points)
    if draft.axes == "unordered":
        points = _in_fitting_order(draft, points, links)
    kind = _kind(draft, points, links)
    draft.notes.append(_MEANINGS[kind])
    missing = [name for name in names if points and name not in points]
    draft.warn_of(missing, "No coordinates for {count}: {some}.", "node")
    if kind == "geographic":
        _report_implausible_lengths(draft, points, links)
    nodes = tuple(Node(name, *points.get(name, (None, None))) for name in names)
    return Network(nodes, _with_lengths(draft, kind, points, links), kind)


def check_given_lengths(draft: Draft, links: Sequence[Link]) -> None:
    ids = {link.id for link in links}
    for number, unknown in enumerate(key for key in draft.options.lengths if key not in ids):
        hint = suggestion(unknown, ids) if number < 5 else ""
        draft.fail("", f"lengths names the unknown link {quote(unknown)}{hint}")


def _without_placeholders(draft: Draft, points: Points) -> Points:
    """Tools write (0, 0) for "unknown". It is a place only for one node of a grid or drawing."""
    zeros = [name for name, point in points.items() if point == (0, 0)]
    others = {name: point for name, point in points.items() if point != (0, 0)}
    drawing = "plane" in (draft.axes, draft.options.coordinates) or any(
        0 in point or math.hypot(*point) < _NEAR_ORIGIN_DEGREES or not on_earth(point)
        for point in others.values()
    )
    if not zeros or (len(zeros) == 1 and drawing):
        return points
    draft.warnings.append(f"The position (0, 0) is read as unknown: {some(zeros)}.")
    return others


def _in_fitting_order(draft: Draft, points: Points, links: Sequence[Link]) -> Points:
    """With the two coordinates swapped, if the links' lengths agree far better with that."""
    swapped = {name: (y, x) for name, (x, y) in points.items()}
    if draft.options.coordinates == "plane" or not all(map(on_earth, swapped.values())):
        return points
    if 2 * _misfit(swapped, links) < _misfit(points, links):
        draft.warnings.append("The lengths show that the node list gives the latitude first.")
        return swapped
    return points


def _misfit(points: Points, links: Sequence[Link]) -> float:
    ratios = [ratio for ratio in _length_ratios(points, links).values() if 0 < ratio < math.inf]
    if len(ratios) < 3 or not _plausible(statistics.median(ratios)):
        return math.inf
    return statistics.pstdev(map(math.log, ratios))


def _kind(draft: Draft, points: Points, links: Sequence[Link]) -> Coordinates:
    if not points:
        return "none"
    if draft.options.coordinates != "auto":
        return draft.options.coordinates
    if draft.axes == "plane" or draft.options.km_per_unit:
        return "plane"
    if outside := [name for name, point in points.items() if not on_earth(point)]:
        if draft.axes == "degrees":
            x, y = points[outside[0]]
            swapped = all(on_earth((b, a)) for a, b in points.values())
            draft.warnings.append(
                f"Coordinates are read as pixels, since {outside[0]} at ({x:g}, {y:g}) is no "
                f"longitude and latitude.{' Are the two swapped?' if swapped else ''}"
            )
        return "plane"
    if draft.axes != "degrees":
        ratios = _length_ratios(points, links).values()
        if ratios and _plausible(statistics.median(ratios)):
            return "geographic"
        draft.warnings.append(
            "The file does not say what its coordinates are, so they are read as a drawing. "
            'If they are longitude and latitude, set coordinates to "geographic".'
        )
        return "plane"
    if all(float(value).is_integer() for point in points.values() for value in point):
        draft.warnings.append(
            "Coordinates are read as longitude and latitude, but all are whole numbers. "
            'If they are a grid or pixels, set coordinates to "plane".'
        )
    return "geographic"


def _length_ratios(points: Points, links: Sequence[Link]) -> dict[str, float]:
    """Stated length over great-circle distance, for the links whose ends are well apart."""
    return {
        link.id: link.km / distance
        for link in links
        if link.km is not None and link.a in points and link.b in points
        if (distance := great_circle_km(points[link.a], points[link.b])) > 5
    }


def _plausible(ratio: float) -> bool:
    return _FIBRE_PER_DISTANCE[0] <= ratio <= _FIBRE_PER_DISTANCE[1]


def _report_implausible_lengths(draft: Draft, points: Points, links: Sequence[Link]) -> None:
    stated = [link for link in links if link.id not in draft.options.lengths]
    ratios = _length_ratios(points, stated)
    draft.warn_of(
        [f"{link} ({r:.3g} times)" for link, r in ratios.items() if not _plausible(r)],
        "Lengths are used as given, but some are far from the distance between their ends: "
        "{some}. Check their unit and the coordinates.",
    )


def _with_lengths(
    draft: Draft, kind: Coordinates, points: Points, links: Sequence[Link]
) -> tuple[Link, ...]:
    scale = draft.options.km_per_unit
    if scale and kind != "plane":
        draft.warnings.append("Km per unit is not used: it is for plane coordinates.")

    def measure(link: Link) -> tuple[str, float | None]:
        if link.id in draft.options.lengths:
            return "as corrected", float(draft.options.lengths[link.id])
        if link.km is not None:
            return "from the file", link.km
        if link.a in points and link.b in points:
            if kind == "geographic":
                return "by great circle", great_circle_km(points[link.a], points[link.b])
            if scale:
                return "by straight line", scale * math.dist(points[link.a], points[link.b])
        return "unknown", None

    origins: dict[str, list[str]] = {}
    measured = []
    for link in links:
        origin, km = measure(link)
        origins.setdefault(origin, []).append(link.id)
        measured.append(replace(link, km=km))
    summary = ", ".join(f"{len(ids):,} {origin}" for origin, ids in origins.items())
    draft.notes.append(f"Link lengths: {summary}.")
    if unknown := origins.get("unknown"):
        which = "any link" if len(unknown) == len(links) else some(unknown)
        draft.warnings.append(f"No length is known for {which}. A reach needs every length.")
    derived = origins.get("by great circle", []) if "from the file" in origins else []
    draft.warn_of(derived, "The file gives no length for {some}; used the great circle.")
    return tuple(measured)
