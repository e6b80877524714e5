"""JSON: our own plain shape, networkx's node-link data, and the way in to GNPy's."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from optimizer.demands import Demand
from optimizer.errors import InputError
from optimizer.formats.graphs import items
from optimizer.formats.shared import limits
from optimizer.formats.shared.column_names import classify
from optimizer.formats.shared.draft import DemandEntry, Draft, Value
from optimizer.formats.shared.fields import Item, as_text, as_value, measure_of
from optimizer.formats.shared.json_text import COMMENT_LINE, load_json
from optimizer.formats.shared.names import tidy
from optimizer.formats.shared.quantities import length_unit, on_earth
from optimizer.formats.shared.wording import quote, some
from optimizer.formats.tools import gnpy
from optimizer.network import Network

PLAIN = "plain JSON"
NODE_LINK = "node-link JSON"

Document = dict[str, Any]

_LISTS = ("nodes", "links", "edges", "requests", "demands", "traffic")
_OWN_OUTPUT = ("warnings", "reading_notes")
_OWN_LINK = {"id", "a", "b"}
_START = re.compile(r"\s*(?:\{|\[\s*[\[{\]])")


def recognises(head: str) -> bool:
    return bool(_START.match(COMMENT_LINE.sub("", head)))


def parse(text: str, draft: Draft) -> None:
    document = _load(text, draft)
    if parts := gnpy.find_parts(document):
        lists = {key: list(_items(draft, parts, key)) for key in gnpy.LISTS if key in parts}
        draft.name, sites = as_text(parts.get("network_name")), {}
        if "elements" in lists:
            sites = gnpy.parse_topology(lists["elements"], lists["connections"], draft)
        if "path-request" in lists:
            gnpy.parse_services(lists["path-request"], draft, sites)
    elif "subnetworks" in document:
        raise InputError("this is a design, not a network; use the network file it was made for")
    elif document.keys() & _LISTS:
        _parse_graph(document, draft)
    else:
        keys = some([quote(key) for key in document]) or "no keys"
        raise InputError(
            f"this JSON is no network: it has {keys}, "
            f'but needs "nodes" and "links", or GNPy\'s "elements" and "connections"'
        )


def _load(text: str, draft: Draft) -> Document:
    document = load_json(text, draft)
    if isinstance(document, list):
        return {"demands" if draft.purpose == "demands" else "links": document}
    document = {key.lower(): value for key, value in document.items()}
    for key in ("network", "topology", "graph", "elements"):
        inner = document.get(key)
        if isinstance(inner, dict) and "nodes" in inner and "nodes" not in document:
            del document[key]
            document |= {name.lower(): value for name, value in inner.items()}
    return document


def _items(draft: Draft, document: Document, key: str, *fields: str) -> Iterator[Item]:
    """The objects listed under `key`. A bare value or array stands for the given `fields`."""
    entries = document.get(key)
    if key == "nodes" and isinstance(entries, dict):
        entries = [
            {"id": name, **(rest if isinstance(rest, dict) else {"pos": rest})}
            for name, rest in entries.items()
        ]
    if not isinstance(entries, list):
        if entries is not None:
            draft.fail("", f"{quote(key)} must be a list, not {quote(entries)}")
        return
    limits.check_count(len(entries), limits.MAX_DEMANDS, key)
    for index, entry in enumerate(entries):
        place = f"{key}[{index}]"
        values = entry if isinstance(entry, list) else [entry]
        if isinstance(entry, dict):
            yield Item(place, entry)
        elif 0 < len(values) <= len(fields):
            yield Item(place, dict(zip(fields, values, strict=False)))
        else:
            draft.fail(place, f"{quote(entry)} must be an object")


def _parse_graph(document: Document, draft: Draft) -> None:
    about = document["graph"] if isinstance(document.get("graph"), dict) else {}
    key = "links" if "links" in document else "edges"
    edges = list(_items(draft, document, key, "source", "target", "length"))
    plain = not any("source" in edge.attributes for edge in edges) and "graph" not in document
    draft.format = PLAIN if plain else NODE_LINK
    draft.name = as_text(document.get("name") or about.get("name"))
    if document.get("directed") is True:
        draft.link_lines = "arrows"
    elif "positions" in document and all(edge.attributes.keys() >= _OWN_LINK for edge in edges):
        draft.link_lines = "links"  # Our own export, whose parallel links may run either way.
    if document.get("coordinates") in ("geographic", "plane"):
        draft.axes = "degrees" if document["coordinates"] == "geographic" else "plane"

    draft.links_name_nodes = "nodes" not in document
    items.add_nodes(draft, _nodes(draft, document, edges))
    from_topohub = "stats" in about and "demands" in about
    items.add_edges(draft, edges, "km" if from_topohub else _length_unit(about | document))
    if from_topohub:
        _add_topohub(draft, about["demands"])
    for name in ("demands", "traffic"):
        items.add_demands(draft, _items(draft, document, name, "source", "target", "traffic"))
    items.add_demands(draft, _requests(draft, document))
    read = {*_LISTS, *_OWN_OUTPUT} - ({"links", "edges"} - {key})
    unread = {k: v for k, v in document.items() if k not in read and _holds_entries(v)}
    lists = [quote(name) for name, value in unread.items() if isinstance(value, list)]
    draft.warn_of(lists, "Ignored lists: {some}.")
    draft.ignored_lists = {k: v for k, v in unread.items() if k not in ("graph", "positions")}


def _holds_entries(value: object) -> bool:
    if isinstance(value, dict):
        return any(isinstance(part, dict | list) for part in value.values())
    return isinstance(value, list) and bool(value)


def _length_unit(about: Document) -> str | None:
    """A unit that the file states once for all its links."""
    for key, value in about.items():
        if classify(key).role == "unit" and (unit := length_unit(as_text(value))):
            measure = measure_of(key)
            if measure == "length" or (not measure and value != "M"):
                return unit
    return None


def _nodes(draft: Draft, document: Document, edges: list[Item]) -> list[Item]:
    nodes = list(_items(draft, document, "nodes", "id"))
    by_index = any(isinstance(edge.attributes.get("source"), int) for edge in edges)
    if by_index and not any("id" in map(str.lower, node.attributes) for node in nodes):
        # As in d3, a link refers to a node by its place in the list.
        nodes = [Item(place, {"id": i, **rest}) for i, (place, rest) in enumerate(nodes)]
    positions = document.get("positions") or {}
    if not isinstance(positions, dict):
        draft.fail("", '"positions" must be an object that gives each node its [x, y]')
        return nodes
    positions = {tidy(name): position for name, position in positions.items()}
    placed = [
        Item(place, {"pos": positions.pop(tidy(as_text(rest.get("id"))), None), **rest})
        for place, rest in nodes
    ]
    for name in positions:
        draft.fail("positions", f'{quote(name)} is not among the "nodes"')
    return placed


def _requests(draft: Draft, document: Document) -> Iterator[Item]:
    """Requests are directed, and each entry is one unless it says how many."""
    for place, attributes in _items(draft, document, "requests", "source", "target", "count"):
        draft.directed_demands = True
        ends_only = {name.lower() for name in attributes} <= {"id", "source", "target"}
        yield Item(place, {"count": 1, **attributes} if ends_only else attributes)


def _add_topohub(draft: Draft, demands: object) -> None:
    """topohub takes every position for degrees, so a drawing's lengths there mean nothing."""
    positions = [(n.x.raw, n.y.raw) for n in draft.nodes if n.x and n.y]
    numbers = [(x, y) for x, y in positions if isinstance(x, float) and isinstance(y, float)]
    if not all(map(on_earth, numbers)) and all(v.is_integer() for xy in numbers for v in xy):
        draft.links = [link._replace(spans=()) for link in draft.links]
        draft.warnings.append("Ignored topohub's lengths: it derived them from pixels as degrees.")
    for source, row in demands.items() if isinstance(demands, dict) else ():
        for target, value in row.items() if isinstance(row, dict) else [("", row)]:
            place = f"graph.demands[{quote(source)}][{quote(target)}]"
            amount = as_value(value, place) or Value("", place)
            draft.add_demand(DemandEntry(place, "", source, target, amount))


def to_json(network: Network, demands: Iterable[Demand] = ()) -> dict[str, Any]:
    return {
        "nodes": list(network.names),
        "links": [
            {"id": link.id, "a": link.a, "b": link.b, "km": link.km} for link in network.links
        ],
        "requests": [{"source": d.source, "target": d.target, "count": d.count} for d in demands],
        "coordinates": network.coordinates,
        "positions": {node.name: [node.x, node.y] for node in network.nodes if node.x is not None},
    }
